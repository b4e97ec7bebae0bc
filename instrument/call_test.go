package instrument_test

import (
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/instrument"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/validator"
)

var register = &specmap.Encoding{Name: "register", Build: func(m *specmap.Model) {
	x, v := specmap.NewVar[int](m, "x", value.Int(0)), specmap.Arg[int]{Name: "v", In: value.Range(0, 9)}
	specmap.Action1(m, "Write", v, func(s *specmap.State, v int) { x.Set(s, v) })
	specmap.Action1(m, "Read", v, func(s *specmap.State, v int) { s.Require("x is v", x.Get(s) == v) })
}}

func TestCalls(t *testing.T) {
	read := func(tr *instrument.Tracer, v int) { tr.Action("Read").Instance("k").Begin().Done(tr.Action("Read", v)) }
	write := func(tr *instrument.Tracer) *instrument.Call { return tr.Action("Write", 1).Instance("k").Begin() }
	for name, c := range map[string]struct {
		log  func(*instrument.Tracer)
		want validator.Verdict
	}{
		"done":            {func(tr *instrument.Tracer) { write(tr).Done(nil); read(tr, 1) }, validator.Accepted},
		"a stale read":    {func(tr *instrument.Tracer) { write(tr).Done(nil); read(tr, 0) }, validator.Rejected},
		"failed":          {func(tr *instrument.Tracer) { write(tr).Failed(); read(tr, 0) }, validator.Accepted},
		"failed, but met": {func(tr *instrument.Tracer) { write(tr).Failed(); read(tr, 1) }, validator.Rejected},
		"unknown": {func(tr *instrument.Tracer) {
			write(tr).Unknown()
			read(tr, 0)
			read(tr, 1)
		}, validator.Accepted},
		"overlapping": {func(tr *instrument.Tracer) {
			call := write(tr)
			read(tr, 1)
			call.Done(nil)
		}, validator.Accepted},
		"never ended":       {func(tr *instrument.Tracer) { write(tr); read(tr, 1) }, validator.Accepted},
		"met before it ran": {func(tr *instrument.Tracer) { read(tr, 1); write(tr) }, validator.Rejected},
	} {
		trace, err := record(t, c.log)
		options := validator.Options{Stdin: strings.NewReader(trace)}
		r := validator.Validate(t.Context(), register, []string{"-"}, options)
		if err != nil || r.Verdict != c.want || r.Instances != 1 {
			t.Errorf("%s: got %s, %v and %v, for\n%s", name, r.Verdict, r.Error, err, trace)
		}
		if strings.Count(trace, "call_test.go:") != strings.Count(trace, "\n")-1 {
			t.Errorf("%s: a line does not cite its caller:\n%s", name, trace)
		}
	}
}

func TestMisusedCalls(t *testing.T) {
	_, err := record(t, func(tr *instrument.Tracer) {
		call := tr.Action("Write", 1).Begin()
		call.Failed()
		call.Done(tr.Action("Write", 1))
	})
	wantError(t, err, "ended twice")

	tracer := newTracer(t, "n", instrument.Config{Writer: &strings.Builder{}, VectorClock: true})
	tracer.Action("Write", 1).Begin()
	wantError(t, tracer.Err(), "vector clock")

	var off *instrument.Tracer
	off.Action("Write", 1).Begin().Done(off.Action("Write", 1))
}
