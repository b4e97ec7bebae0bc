package specmap_test

import (
	"testing"

	"github.com/tlatrace/tlatrace/internal/builtin"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
)

// A mid-run state in plain JSON must be readable for each built-in spec: every
// value that its small model reaches has one reading.
func TestKindsCoverWhatTheBuiltInSpecsReach(t *testing.T) {
	for _, e := range builtin.All {
		m, err := e.Open(t.Context(), machine.Setup{Purpose: machine.Checking})
		if err != nil {
			t.Fatal(err)
		}
		info, w := m.Info(), m.NewWorker(t.Context())
		q := &machine.Query{Action: machine.AnyAction, Matcher: &info.Matcher}
		var seen machine.StateSet
		var open []machine.State
		reach := func(s machine.State) bool {
			if s = append(machine.State{}, s...); seen.Index(s) < 0 {
				seen.Add(s)
				open = append(open, s)
			}
			return true
		}
		w.Init(q, reach)
		for tried := 0; tried < 300 && len(open) > 0; tried++ {
			s := open[len(open)-1]
			open = open[:len(open)-1]
			for i, v := range s {
				if found := info.Matcher.Readings(plain(v), info.Matcher.Kinds()[i]); len(found) != 1 ||
					!found[0].Equal(v) {
					t.Fatalf("%s: %s = %s is read as %v", e.Name, info.Vars[i], v, found)
				}
			}
			w.Next(s, q, func(step *machine.Step) bool { return reach(step.Next) })
		}
	}
}

func plain(v value.Value) value.Value {
	switch v.Kind() {
	case value.KindModel:
		return value.String(v.Text())
	case value.KindSet, value.KindFunction:
		var parts []value.Value
		for _, part := range v.Elems() {
			parts = append(parts, plain(part))
		}
		if v.Kind() == value.KindSet || v.IsSequence() {
			return value.Array(parts...)
		}
		return value.Function(v.Domain(), parts...)
	}
	return v
}
