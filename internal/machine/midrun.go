package machine

import (
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/value"
)

// ReadMidrun returns the state that logs give for the middle of a run, and what
// is known of the state in which the run began. It panics as a Worker does.
func ReadMidrun(w Worker, info *Info, logs []Log, at diag.Pos) (state, initial State) {
	r := midrun{w, info, logs, at}
	initial = r.commonInitial()
	readings := make([][]value.Value, len(initial))
	for i := range readings {
		readings[i] = r.readVariable(i, initial[i])
	}
	return r.onlyReading(readings), initial
}

type midrun struct {
	worker Worker
	info   *Info
	logs   []Log
	at     diag.Pos
}

// commonInitial returns what all the initial states share. Nothing says from
// which of them the run came, and the ops Init and InitRec can rely on no more.
func (r midrun) commonInitial() State {
	const most = 1000
	q := &Query{Matcher: &r.info.Matcher}
	(&Query{Logs: r.logs}).Mentions(func(v value.Value) { q.Hints = append(q.Hints, v) })
	var common State
	seen := 0
	r.worker.Init(q, func(s State) bool {
		if seen++; common == nil {
			common = slices.Clone(s)
		}
		for i := range s {
			common[i] = match.Common(common[i], s[i])
		}
		return seen < most && q.Unlisted == ""
	})
	switch {
	case common == nil && q.Unlisted == "":
		panic(r.at.Errorf("%s has no initial state with these constants", r.info.Name))
	case common == nil:
		common = make(State, len(r.info.Vars))
	case seen < most && q.Unlisted == "":
		return common
	}
	for i := range common {
		common[i] = match.Outline(common[i])
	}
	return common
}

// readVariable returns the values that the log may give a variable, going by the
// kinds of value that the spec keeps in it.
func (r midrun) readVariable(variable int, initial value.Value) []value.Value {
	m, name, updates := &r.info.Matcher, r.info.Vars[variable], r.logs[variable].Updates
	if path, some := m.Unstated(updates, initial); some {
		panic(r.at.Errorf("a run that starts midway must log all of every variable, and %s%s is not logged",
			name, match.Subscripts(path)))
	}
	var found []value.Value
	err := Try(func() {
		patterns, misfit := m.Patterns(updates, match.Sides{Initial: initial, Current: initial})
		if misfit != nil {
			panic(r.at.Errorf("%s%v", name, misfit))
		}
		found = slices.DeleteFunc(m.ReadVariable(variable, initial, patterns), func(v value.Value) bool {
			return !m.Fits(updates, match.Sides{Initial: initial, Current: initial, Next: v})
		})
	})
	if fault, isOurs := err.(*value.Error); isOurs {
		panic(r.at.Errorf("%s: %v", name, fault))
	} else if err != nil {
		panic(err)
	}
	if len(found) == 0 {
		panic(r.at.Errorf("the updates of %s contradict one another", name))
	}
	return found
}

// onlyReading returns the one state, of those that readings allow, that the spec
// can be evaluated in. If there are several it asks for a tag.
func (r midrun) onlyReading(readings [][]value.Value) State {
	const most = 64
	states := []State{nil}
	for i, options := range readings {
		if len(states)*len(options) > most {
			r.askForTag(i, options[0], options[1])
		}
		var longer []State
		for _, s := range states {
			for _, v := range options {
				longer = append(longer, append(slices.Clip(s), v))
			}
		}
		states = longer
	}
	if len(states) > 1 {
		if usable := slices.DeleteFunc(slices.Clone(states), r.failsIn); len(usable) > 0 {
			states = usable
		}
	}
	for _, other := range states[1:] {
		for i, v := range states[0] {
			if !v.Equal(other[i]) {
				r.askForTag(i, v, other[i])
			}
		}
	}
	return states[0]
}

// failsIn reports whether an invariant or an action uses a part of s as another kind of value.
func (r midrun) failsIn(s State) bool {
	const most = 100
	fails := func(evaluate func()) bool {
		err := Try(evaluate)
		if stopped, is := err.(*Interrupted); is {
			panic(stopped)
		}
		return err != nil && strings.Contains(err.Error(), "expected ")
	}
	if fails(func() { r.worker.Check(nil, s, States) }) {
		return true
	}
	for action := range r.info.Actions {
		steps, q := 0, &Query{Action: action, Matcher: &r.info.Matcher}
		if fails(func() { r.worker.Next(s, q, func(*Step) bool { steps++; return steps < most }) }) {
			return true
		}
	}
	return false
}

func (r midrun) askForTag(variable int, a, b value.Value) {
	panic(r.at.Wrap(match.AskForTag(r.info.Vars[variable], a, b)))
}
