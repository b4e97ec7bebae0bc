package specmap

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Refinement says how a spec implements a more abstract one.
type Refinement struct {
	Name      string
	Spec      *Encoding
	Constants map[string]value.Value
	// Vars gives each of Spec's variables as a function of the state.
	Vars map[string]func(s *State) value.Value
	// Witnesses is needed if Spec draws a value from an infinite set. Given the
	// states before and after a step, it returns values that contain every one
	// worth drawing.
	Witnesses func(before, after map[string]value.Value) []value.Value
}

type refinement struct {
	Refinement
	abstract *compiled
}

// Refines requires the first state to map to an initial state of r.Spec, and
// each step to one of its steps or to no change.
func (m *Model) Refines(r Refinement) {
	if m.c.setup.NoInvariants {
		m.c.info.Optional = append(m.c.info.Optional, r.Name)
		return
	}
	setup := machine.Setup{Constants: map[string]machine.Constant{}, NoInvariants: true}
	for name, v := range r.Constants {
		setup.Constants[name] = machine.Constant{Value: v}
	}
	abstract, err := r.Spec.open(setup)
	if err != nil {
		m.Failf("%s: %v", r.Name, err)
	}
	for _, name := range abstract.info.Vars {
		if r.Vars[name] == nil || len(r.Vars) != len(abstract.info.Vars) {
			m.Failf("%s must map exactly the variables %v", r.Name, abstract.info.Vars)
		}
	}
	m.c.refinements = append(m.c.refinements, &refinement{r, abstract})
	m.c.info.Refines = append(m.c.info.Refines, r.Name)
}

func (w *worker) mapState(r *refinement, concrete machine.State) (mapped machine.State) {
	w.inspect(concrete, func(s *State) {
		for _, name := range r.abstract.info.Vars {
			mapped = append(mapped, r.Vars[name](s))
		}
	})
	return mapped
}

func (r *refinement) query(before, after machine.State) *machine.Query {
	q := &machine.Query{Action: machine.AnyAction, Matcher: &r.abstract.info.Matcher}
	if r.Witnesses != nil && before != nil {
		named := func(s machine.State) map[string]value.Value {
			vars := map[string]value.Value{}
			for i, name := range r.abstract.info.Vars {
				vars[name] = s[i]
			}
			return vars
		}
		q.Hints = r.Witnesses(named(before), named(after))
	}
	return q
}

func (w *worker) refines(which int, from, to machine.State) (found bool) {
	r := w.s.c.refinements[which]
	after := w.mapState(r, to)
	matches := func(s machine.State) bool { found = s.Equal(after); return !found }
	q := r.query(nil, after)
	if from == nil {
		w.abstract[which].Init(q, matches)
	} else if before := w.mapState(r, from); matches(before) {
		q = r.query(before, after)
		w.abstract[which].Next(before, q, func(step *machine.Step) bool { return matches(step.Next) })
	}
	if !found && q.Unlisted != "" && q.Hints == nil {
		panic(diag.Pos{}.Errorf("%s: %s ranges over an infinite set, so the refinement needs Witnesses",
			r.Name, q.Unlisted))
	}
	return found
}

// explainRefinement shows the abstract step, and then the abstract action that
// would have taken it but for a guard.
func (w *worker) explainRefinement(which int, from, to machine.State) []machine.Reason {
	r, abstract := w.s.c.refinements[which], w.abstract[which]
	after := w.mapState(r, to)
	step := machine.Guard{Text: "the first state is an initial state of " + r.Spec.Name}
	if from == nil {
		for i, name := range r.abstract.info.Vars {
			step.Reads = append(step.Reads, machine.Read{Text: name, Value: after[i]})
		}
		return []machine.Reason{{Name: r.Name, Guards: []machine.Guard{step}}}
	}
	before := w.mapState(r, from)
	step.Text = "the step is one of " + r.Spec.Name
	var changed []value.Value
	for i, name := range r.abstract.info.Vars {
		for _, u := range match.Diff(before[i], after[i]) {
			place := machine.Place{Var: i, Path: u.Path}
			text := name + match.Subscripts(u.Path)
			step.Reads = append(step.Reads, machine.Read{Text: text, Value: place.In(before)},
				machine.Read{Text: text + "'", Value: place.In(after)})
			mentioned := value.Tuple(slices.Concat(u.Path, u.Args)...)
			match.Walk(mentioned, func(v value.Value) { changed = append(changed, v) })
		}
	}
	var nearest machine.Reason
	var best [3]int
	abstract.Explain(before, r.query(before, after), func(a *machine.Attempt) bool {
		reason := a.Reason()
		score := [3]int{0, a.Held, -len(value.Tuple(reason.Args...).String())} // of equals, the simplest
		for _, arg := range reason.Args {
			if !slices.ContainsFunc(changed, arg.Equal) {
				return true
			}
			score[0]++
		}
		if a.Failed != "" && slices.Compare(score[:], best[:]) > 0 {
			best, nearest = score, reason
		}
		return true
	})
	reasons := []machine.Reason{{Name: r.Name, Pos: w.s.c.cite(r.Name, ""), Guards: []machine.Guard{step}}}
	if nearest.Name == "" {
		return reasons
	}
	reads := nearest.Guards[len(nearest.Guards)-1].Reads
	for i := range reads {
		reads[i].Place = nil // these are places in the abstract state
	}
	return append(reasons, nearest)
}
