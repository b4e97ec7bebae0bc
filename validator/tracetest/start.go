package tracetest

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/terms"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// Start is what [Driver.New] is told of the walk that begins.
type Start struct {
	w      *walk
	given  []tracefmt.Var // the parts of the initial state that New got
	misuse error          // the first Get that failed
}

// Get sets what into points to from a constant, or from a variable of the initial
// state, in which the system must then start. Variables that New does not get are
// the system's choice. An unknown name, or a value that does not fit, fails the test.
func (s *Start) Get(name string, into any) {
	if err := s.get(name, reflect.ValueOf(into)); err != nil {
		s.misuse = cmp.Or(s.misuse, fmt.Errorf("Start.Get(%q): %w", name, err))
	}
}

// Trace returns the instrument.Config.Writer for the system's own tracers. What
// they log is then validated, in the order of writing, and says where the walk is.
func (s *Start) Trace() io.Writer {
	s.w.traced = true
	return &s.w.log
}

func (s *Start) get(name string, to reflect.Value) (err error) {
	defer machine.Catch(&err)
	w := s.w
	var v value.Value
	if i := slices.Index(w.info.Vars, name); i >= 0 {
		v = w.initial[i]
		s.given = append(s.given, tracefmt.Var{Name: name, Updates: whole("Observe", v)})
	} else if v, err = w.constant(name); err != nil {
		return err
	}
	if to.Kind() != reflect.Pointer || to.IsNil() {
		return errors.New("it needs a pointer to set")
	}
	to.Elem().SetZero()
	return w.values.Decode(v, to.Elem())
}

// constant returns a constant's value. That of a module may come from its .cfg, so it is evaluated.
func (d *driver) constant(name string) (value.Value, error) {
	if !slices.Contains(d.info.Constants, name) {
		return value.Value{}, fmt.Errorf("%s has no such variable or constant%s",
			d.info.Name, diag.Suggest(name, slices.Concat(d.info.Vars, d.info.Constants)))
	}
	if v, ok := d.constants[name]; ok {
		return v, nil
	}
	v := d.info.Given[name]
	if evaluator, ok := d.judge.(machine.Evaluator); ok {
		v = evaluator.Evaluate(&terms.Expr{Text: name, Stateless: true}, machine.Scene{})
	}
	if !v.IsValid() {
		return v, errors.New("the constant has its default; give it a value in Options.Constants")
	}
	d.constants[name] = v
	return v, nil
}

// require adds to a first state what New got of it.
func (s *Start) require(first *tracefmt.Event) {
	var got []string
	for _, v := range s.given {
		if i := slices.IndexFunc(first.Vars, func(u tracefmt.Var) bool { return u.Name == v.Name }); i >= 0 {
			first.Vars[i].Updates = append(first.Vars[i].Updates, v.Updates...)
		} else {
			first.Vars = append(first.Vars, v)
		}
		got = append(got, v.Name+" = "+v.Updates[0].Args[0].Brief(120))
	}
	if got != nil {
		first.Desc = "the system must start as New was told: " + strings.Join(got, ", ")
	}
}
