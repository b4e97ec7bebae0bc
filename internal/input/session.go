package input

import (
	"cmp"
	"context"
	"errors"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/input/mapping"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/specmap"
)

// Lookup finds a spec by the name that a header gives.
type Lookup = func(name string) (specmap.Spec, error)

// Spec returns the spec that the mapping names, or else the header.
func (t *Trace) Spec(lookup Lookup) (specmap.Spec, error) {
	if m := t.Mapper; m != nil && m.Spec != "" && lookup != nil {
		spec, err := lookup(mapping.Beside(m.Mapping, m.Spec))
		if err != nil {
			return nil, m.Pos(cmp.Or(m.KeyLines["spec"], m.Line)).Wrap(err)
		}
		return spec, nil
	}
	name := t.Header().Spec
	if name == "" || lookup == nil {
		return nil, t.headerPos().Errorf("no spec is named: give --spec, or a header or mapping with \"spec\"")
	}
	// A header's module is looked for from here, and then beside the trace.
	beside := filepath.Join(filepath.Dir(t.headerPos().File), name)
	if strings.HasSuffix(name, ".tla") && !exists(name) && exists(beside) {
		name = beside
	}
	spec, err := lookup(name)
	if err != nil {
		return nil, t.headerPos().Wrap(err)
	}
	return spec, nil
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func (t *Trace) headerPos() diag.Pos {
	header := t.Header()
	return diag.Pos{File: cmp.Or(header.File, t.Name), Line: header.Line}
}

// Session is a trace with its spec.
type Session struct {
	*Trace
	Machine   machine.Machine
	Names     *event.Names
	Hidden    int
	HiddenAre []int
	pending   pending
	Count     int // events read so far

	audit *audit
}

// Open opens the spec for a trace. If spec is nil, find gives the one that
// the header names.
func Open(
	ctx context.Context, t *Trace, spec machine.Spec, find Lookup, setup machine.Setup, hidden int,
) (*Session, error) {
	var err error
	header, at := t.Header(), t.headerPos()
	if spec == nil {
		if spec, err = t.Spec(find); err != nil {
			return nil, err
		}
	}
	constants := map[string]machine.Constant{}
	for name, v := range header.Constants {
		constants[name] = machine.Constant{Value: v, From: at, Logged: true}
	}
	maps.Copy(constants, setup.Constants)
	if setup.Constants = constants; t.Mapper != nil {
		t.Mapper.Configure(&setup)
	}
	s := &Session{Trace: t, Hidden: hidden}
	if s.Machine, err = spec.Open(ctx, setup); err != nil {
		if _, interrupted := errors.AsType[*machine.Interrupted](err); interrupted {
			return nil, err
		}
		return nil, at.Wrap(err)
	}
	info := s.Machine.Info()
	if len(info.Actions) == 0 {
		return nil, at.Errorf("%s has no actions; name its next-state relation with --next", info.Name)
	}
	if m := t.Mapper; m != nil {
		if err := m.Check(info); err != nil {
			return nil, err
		}
		if err := m.CheckExpressions(s.Machine); err != nil {
			return nil, err
		}
		s.Hidden = m.HiddenBound(hidden)
		for _, name := range m.Hidden.Actions {
			if i := slices.Index(info.ActionNames(), name); i >= 0 {
				s.HiddenAre = append(s.HiddenAre, i)
			}
		}
	}
	if s.Names, err = event.NewNames(info, header); err != nil {
		return nil, err
	}
	s.Names.Warn, s.audit = t.Warn, newAudit(info.Vars, t.Warn)
	return s, nil
}

// Next returns the next event. At the end it returns io.EOF, or an error if
// the trace gave nothing to check.
func (s *Session) Next() (*event.Event, error) {
	raw, err := s.pending.next(s.Trace)
	switch {
	case err == nil:
	case !errors.Is(err, io.EOF):
		return nil, err
	case s.Count == 0:
		return nil, s.Empty()
	default:
		return nil, cmp.Or(s.audit.finish(diag.Pos{File: s.Name}, s.Mapper != nil), err)
	}
	s.Count++
	e, err := s.Names.Look(raw, s.Count)
	if err != nil {
		return nil, err
	}
	return e, s.audit.see(e)
}
