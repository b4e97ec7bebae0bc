// Package input opens a trace and its spec together: it applies the mapping,
// settles the constants, and looks up each event's names.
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
	"github.com/tlatrace/tlatrace/internal/event"
	"github.com/tlatrace/tlatrace/internal/input/mapping"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// Trace is the events of one run.
type Trace struct {
	*tracefmt.Reader
	Name   string
	Mapper *mapping.Mapper // nil without a mapping

	ahead []*tracefmt.Event
}

// OpenTrace opens the files of one run. The path "-" stands for stdin.
func OpenTrace(paths []string, stdin io.Reader, m *specmap.Mapping, timed bool) (t *Trace, err error) {
	t = &Trace{Name: strings.Join(paths, " ")}
	options := tracefmt.Options{Timed: timed}
	if m != nil {
		if t.Mapper, err = mapping.New(m); err != nil {
			return nil, err
		}
		options.Convert = t.Mapper.Convert
	}
	if t.Reader, err = Read(paths, stdin, options); err != nil {
		return nil, err
	}
	return t, nil
}

// Read is tracefmt.Open, with the path "-" for stdin.
func Read(paths []string, stdin io.Reader, options tracefmt.Options) (*tracefmt.Reader, error) {
	if len(paths) == 1 && paths[0] == "-" && stdin != nil {
		return tracefmt.NewReader("-", stdin, options)
	}
	return tracefmt.Open(paths, options)
}

// Header returns the trace's header with what the mapping adds.
func (t *Trace) Header() tracefmt.Header {
	h := t.Reader.Header()
	if m := t.Mapper; m != nil {
		if h.Line == 0 && (m.Complete != nil || m.Constants != nil) {
			h.File, h.Line = m.Pos(0).File, max(m.Line, 1)
		}
		constants := map[string]value.Value{}
		maps.Copy(constants, h.Constants)
		maps.Copy(constants, m.Constants)
		h.Constants, h.Complete = constants, slices.Concat(h.Complete, m.Complete)
	}
	return h
}

// ReadAhead returns all the events that are left, without taking them.
func (t *Trace) ReadAhead() (events []*tracefmt.Event, err error) {
	for e, err := t.Next(); !errors.Is(err, io.EOF); e, err = t.Next() {
		if err != nil {
			return nil, err
		}
		events = append(events, e)
	}
	t.ahead = events
	return events, nil
}

// Spec returns the spec that the header names.
func (t *Trace) Spec(lookup func(string) (specmap.Spec, error)) (specmap.Spec, error) {
	name := t.Header().Spec
	if name == "" || lookup == nil {
		return nil, t.headerPos().Errorf("no spec is named: give --spec, or a header with \"spec\"")
	}
	// A header's module is looked for from here, and then beside the trace.
	if beside := filepath.Join(filepath.Dir(t.headerPos().File), name); strings.HasSuffix(name, ".tla") && !exists(name) && exists(beside) {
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

// Next returns the next event, or io.EOF.
func (t *Trace) Next() (*tracefmt.Event, error) {
	if len(t.ahead) > 0 {
		e := t.ahead[0]
		t.ahead = t.ahead[1:]
		return e, nil
	}
	for {
		e, err := t.Reader.Next()
		if err != nil || t.Mapper == nil {
			return e, err
		}
		if e, err = t.Mapper.Join(e); e != nil || err != nil {
			return e, err
		}
	}
}

// Warnings says, once the trace is read, what of it was not checked.
func (t *Trace) Warnings() (warnings []string) {
	for _, name := range t.Skipped() {
		warnings = append(warnings, name+": not read as part of this run")
	}
	for _, place := range t.Unchecked() {
		warnings = append(warnings, place+": the last line is cut short, and was not checked")
	}
	if t.Mapper != nil {
		for _, place := range t.Mapper.Leftovers() {
			warnings = append(warnings, place+": the line is held for an event that never came, and was not checked")
		}
	}
	return warnings
}

// Unmatched counts, by kind, the lines that no rule of the mapping took.
func (t *Trace) Unmatched() map[string]int {
	if t.Mapper == nil {
		return nil
	}
	return t.Mapper.Unmatched
}

// Empty is the error for a trace that turned out to have no events.
func (t *Trace) Empty() error {
	at := diag.Pos{File: t.Name}
	if m := t.Mapper; m != nil && (m.Dropped > 0 || len(m.Unmatched) > 0) {
		kinds := strings.Join(slices.Sorted(maps.Keys(m.Unmatched)), ", ")
		return at.Errorf("the trace has no events: the mapping dropped %s, and no rule took these kinds: %s", diag.Count(m.Dropped, "line"), cmp.Or(kinds, "none"))
	}
	return at.Errorf("the trace has no events")
}

// Session is a trace with its spec.
type Session struct {
	*Trace
	Machine   machine.Machine
	Names     *event.Names
	Hidden    int
	HiddenAre []int
	Count     int // events read so far

	statesNothing []string // the keys of the first event, while none has said anything
}

// Open opens the spec for a trace. If spec is nil, lookup finds the one that
// the header names.
func Open(ctx context.Context, t *Trace, spec machine.Spec, lookup func(string) (specmap.Spec, error), setup machine.Setup, hidden int) (s *Session, err error) {
	header, at := t.Header(), t.headerPos()
	if spec == nil {
		if spec, err = t.Spec(lookup); err != nil {
			return nil, err
		}
	}
	constants := map[string]machine.Constant{}
	for name, v := range header.Constants {
		constants[name] = machine.Constant{Value: v, From: at}
	}
	maps.Copy(constants, setup.Constants)
	setup.Constants = constants
	s = &Session{Trace: t, Hidden: hidden}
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
		s.Hidden = cmp.Or(hidden, m.Hidden.Max, min(len(m.Hidden.Actions), 1))
		for _, name := range m.Hidden.Actions {
			if i := slices.Index(info.ActionNames(), name); i >= 0 {
				s.HiddenAre = append(s.HiddenAre, i)
			}
		}
	}
	s.Names, err = event.NewNames(info, header)
	return s, err
}

// Next returns the next event. At the end it returns io.EOF, or an error if
// the trace gave nothing to check.
func (s *Session) Next() (*event.Event, error) {
	raw, err := s.Trace.Next()
	switch {
	case err == nil:
	case !errors.Is(err, io.EOF):
		return nil, err
	case s.Count == 0:
		return nil, s.Empty()
	case s.statesNothing != nil:
		return nil, diag.Pos{File: s.Name}.Errorf("no line names an action or updates a variable, so there is nothing to check; "+
			"a log with keys such as %q needs --map", s.statesNothing[0])
	default:
		return nil, err
	}
	s.Count++
	e, err := s.Names.Look(raw, s.Count)
	if err != nil {
		return nil, err
	}
	if s.Count == 1 {
		s.statesNothing = raw.Ignored
	}
	if s.statesNothing != nil && (raw.Name != "" || raw.Ways != nil || len(raw.Args) > 0 || len(raw.Vars) > 0 && namesVariable(raw, s.Machine.Info())) {
		s.statesNothing = nil
	}
	return e, nil
}

func namesVariable(e *tracefmt.Event, info *machine.Info) bool {
	return slices.ContainsFunc(e.Vars, func(v tracefmt.Var) bool { return slices.Contains(info.Vars, v.Name) })
}
