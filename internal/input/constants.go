package input

import (
	"errors"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/jsonval"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/textfile"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Constants gathers the constants of a file, if one is named, and those given
// directly, which beat them.
func Constants(file string, given map[string]value.Value) (map[string]machine.Constant, error) {
	all := map[string]machine.Constant{}
	if file != "" {
		text, err := textfile.Read(file)
		if err != nil {
			return nil, err
		}
		if err := readConstants(file, text, all); err != nil {
			return nil, err
		}
	}
	for name, v := range given {
		all[name] = machine.Constant{Value: v}
	}
	return all, nil
}

func readConstants(file, text string, into map[string]machine.Constant) error {
	at := func(offset int) diag.Pos {
		return diag.Pos{File: file, Line: 1 + strings.Count(text[:min(offset, len(text))], "\n")}
	}
	var s jsonval.Scanner
	object := func() {
		for more := s.Open('{'); more; more = s.More('{') {
			from, name := at(s.Offset()), s.Key()
			if _, twice := into[name]; twice {
				s.Fail("the constant %s is given twice", name)
			}
			into[name] = machine.Constant{Value: s.Value(), From: from, Spare: true}
		}
	}
	err := s.Run(text, func() {
		if s.Peek() == '[' {
			for more := s.Open('['); more; more = s.More('[') {
				object()
			}
			return
		}
		for object(); s.Peek() != 0; {
			object()
		}
	})
	if broken, ok := errors.AsType[*jsonval.Error](err); ok {
		return at(broken.Offset).Wrap(err)
	}
	return nil
}
