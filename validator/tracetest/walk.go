package tracetest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"runtime/debug"
	"slices"

	"github.com/tlatrace/tlatrace/instrument"
	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
	"github.com/tlatrace/tlatrace/validator/internal/search"
)

// mostStates bounds the states that a system may be in, for all that it has shown.
const mostStates = 10_000

// system is one that New has made. Its functions may be nil.
type system struct {
	value reflect.Value
	state func(*instrument.Event)
	stop  func()
}

// walk is the life of one system. A fault of the test's own, such as an argument
// of the wrong type, is a panic like one of the spec's.
type walk struct {
	*driver
	system  system
	initial machine.State
	traced  bool
	log     recorder // of the system's tracers
	shown   recorder // of State
	tracer  *instrument.Tracer

	search *search.Context
	// names reads events as the system's tracers mean them, and bare with no variable complete.
	names, bare *event.Names
	complete    []string
	newest      *event.Event
	// states has every state that the system may be in. A step is asked for only
	// if all of them allow it, so no outcome that the spec allows can fail later.
	states []*search.Node
	// onStep, if set, is told of each step that leaves no doubt.
	onStep func(*search.Node)

	calls    []*tracefmt.Event // what the system was asked
	events   []*tracefmt.Event // what it did
	rejected bool              // at the last of them
	fault    error             // of the system's own
}

func whole(op string, v value.Value) []tracefmt.Update {
	return []tracefmt.Update{{Op: op, Args: []value.Value{v}}}
}

func must[T any](result T, err error) T {
	if err != nil {
		panic(diag.Pos{}.Wrap(err))
	}
	return result
}

func (d *driver) newWalk(initial machine.State) *walk {
	w := &walk{driver: d, initial: initial}
	w.bare = must(event.NewNames(d.info, tracefmt.Header{}))
	w.names = w.bare
	w.search = search.NewContext(context.Background(), d.judge, search.Config{
		Info: d.info, Record: true, LoggedValues: func() (values []value.Value) {
			w.newest.Mentions(func(v value.Value) { values = append(values, v) })
			return values
		},
	})
	return w
}

// walk takes steps with a fresh system, and keeps the walk if it fails.
func (d *driver) walk(initial machine.State, steps func(*walk)) {
	w, ended, hadFailed := d.newWalk(initial), false, d.t.Failed()
	d.Walks++
	defer func() {
		if !ended && !hadFailed && d.t.Failed() && !isFuzzWorker() { // as when a function calls t.Fatal
			d.t.Log(d.describeFailure(w, true))
		}
	}()
	defer w.stop()
	if w.begin(); !w.isOver() {
		steps(w)
	}
	if w.end(); w.isOver() {
		d.failed = w
	}
	ended = true
}

func (w *walk) isOver() bool { return w.rejected || w.fault != nil }

// protect runs the user's code. A panic there fails the walk.
func (w *walk) protect(what string, f func()) {
	defer func() {
		if cause := recover(); cause != nil {
			w.fault = cmp.Or(w.fault, fmt.Errorf("%s panicked: %v\n%s", what, cause, ownFrames(debug.Stack())))
		}
	}()
	f()
}

// usersFrames are those between a panic and the driver's call.
var usersFrames = regexp.MustCompile(`(?s)\npanic\([^\n]*\n[^\n]*\n(.+?)\n(reflect\.Value\.call|\S*/tracetest\.)`)

func ownFrames(stack []byte) []byte {
	if found := usersFrames.FindSubmatch(stack); found != nil {
		return found[1]
	}
	return stack
}

func (w *walk) begin() {
	var err error
	start := &Start{w: w}
	if w.protect("New", func() { w.system, err = w.newSystem(start) }); err != nil {
		w.fault = fmt.Errorf("making a system: %w", err)
	}
	if must(0, start.misuse); w.fault != nil {
		return
	}
	if !w.traced && w.system.state == nil {
		panic(diag.Pos{}.Errorf("nothing would be compared: give State, or have New give Start.Trace to a tracer"))
	}
	first, logged := &tracefmt.Event{Starts: tracefmt.Initial}, w.ownEvents()
	if len(logged) == 0 {
		first.Vars = w.observe()
	}
	start.require(first)
	if w.take(first); len(logged) > 0 {
		w.follow(logged, w.observe())
	}
}

func (w *walk) stop() {
	if stop := w.system.stop; stop != nil {
		w.system.stop = nil
		w.protect("Stop", stop)
	}
}

// end stops the system, and takes what it has logged since its last step.
func (w *walk) end() {
	if w.stop(); !w.isOver() && w.states != nil {
		w.follow(w.ownEvents(), nil)
	}
}

func (w *walk) ownEvents() []*tracefmt.Event {
	events := must(w.log.take(w.warn))
	if len(events) > 0 && w.names == w.bare {
		header := w.log.decoder.Header()
		w.names, w.complete = must(event.NewNames(w.info, header)), header.Complete
		for _, name := range w.complete {
			w.logged[name] = true
		}
	}
	return w.note(events)
}

func (w *walk) note(events []*tracefmt.Event) []*tracefmt.Event {
	for _, e := range events {
		for _, v := range e.Vars {
			w.logged[v.Name] = true
		}
	}
	return events
}

// observe returns what State says.
func (w *walk) observe() []tracefmt.Var {
	if w.system.state == nil {
		return nil
	}
	if w.tracer == nil {
		w.tracer = must(instrument.New("State", instrument.Config{Writer: &w.shown}))
	}
	e := w.tracer.Action("")
	w.protect("State", func() { w.system.state(e) })
	if len(must(w.shown.take(w.warn))) > 0 {
		panic(diag.Pos{}.Errorf("State must not call Log"))
	}
	e.Log()
	must(0, w.tracer.Err())
	return w.note(must(w.shown.take(w.warn)))[0].Vars
}

func (w *walk) after(from []*search.Node, names *event.Names, e *tracefmt.Event) ([]*search.Node, *search.Stop) {
	w.newest = must(names.Look(e, len(w.events)+1))
	return w.search.All(from, w.newest)
}

// take checks an event, and moves on by it.
func (w *walk) take(e *tracefmt.Event) {
	if w.isOver() {
		return
	}
	before := w.states
	w.states, _ = w.after(before, w.names, e)
	w.events, w.rejected = append(w.events, e), len(w.states) == 0
	if len(w.states) > mostStates {
		panic(diag.Pos{}.Errorf("the system may be in any of %d states; show more of it, or Get its first state",
			len(w.states)))
	}
	for _, n := range w.states {
		if n.Action >= 0 {
			w.taken[w.info.Actions[n.Action].Name] = true
		}
	}
	if len(before) == 1 && len(w.states) == 1 && w.onStep != nil {
		w.onStep(w.states[0])
	}
}

func stutter(vars []tracefmt.Var) *tracefmt.Event {
	return &tracefmt.Event{Step: tracefmt.Step{Name: tracefmt.Stuttering}, Vars: vars}
}

// follow takes the system's own events, and then what State says, which must not be news.
func (w *walk) follow(logged []*tracefmt.Event, shown []tracefmt.Var) {
	for _, e := range logged {
		w.take(e)
	}
	if len(shown) > 0 {
		w.take(stutter(shown))
	}
}

// standing is whether the states that the system may be in allow a call.
type standing int

const (
	forbidden standing = iota
	doubtful
	allowed
)

func (w *walk) standingOf(call tracefmt.Step) standing {
	allowing := 0
	for i := range w.states {
		next, stop := w.after(w.states[i:i+1], w.bare, &tracefmt.Event{Step: call})
		if len(next) > 0 || stop.Broken != nil || stop.Unlisted != "" {
			allowing++
		}
	}
	switch allowing {
	case 0:
		return forbidden
	case len(w.states):
		return allowed
	}
	return doubtful
}

// ask performs a call if it can be judged, and reports whether the system took it up.
func (w *walk) ask(call tracefmt.Step) bool {
	s := w.standingOf(call)
	if s == doubtful || s == forbidden && !w.actions[call.Name].guarded {
		if w.Skipped++; s == doubtful {
			w.due[call.Name] = cmp.Or(w.due[call.Name], "the system showed too little for the driver to know that "+
				"it was enabled; show more of the state")
		}
		return false
	}
	return w.perform(call, s == allowed)
}

// perform calls an action's function, and checks what came of it.
func (w *walk) perform(call tracefmt.Step, isAllowed bool) bool {
	if w.actions[call.Name].isAbsent() {
		w.Skipped++
		return false
	}
	in, asked := must(w.arguments(w.system.value, call)), &tracefmt.Event{Step: call}
	if !isAllowed {
		asked.Outcome = tracefmt.Failed
		w.refusals++
	}
	w.calls = append(w.calls, asked)
	w.Steps++
	var err error
	w.protect(showCall(call), func() {
		if out := w.actions[call.Name].function.Call(in); len(out) > 0 {
			err, _ = out[0].Interface().(error)
		}
	})
	if isAllowed && errors.Is(err, ErrSkip) {
		asked.Outcome = tracefmt.Failed
		w.due[call.Name] = "its function returned ErrSkip each time; if the system has no such step, give nil for it"
		w.Skipped++
	} else if isAllowed && err != nil {
		w.fault = fmt.Errorf("%s failed: %w", showCall(call), err)
	}
	if w.fault != nil {
		return false
	}
	isStep := asked.Outcome == tracefmt.Done
	if isStep {
		w.called[call.Name] = true
	}
	w.check(call, isStep, isAllowed)
	return isStep
}

// holdTo returns an error if the system logged the action of a call, but only with other values.
// An event that must be the call's gets the values that it leaves out, so that they are checked too.
func (w *walk) holdTo(call tracefmt.Step, logged []*tracefmt.Event) error {
	same := slices.DeleteFunc(slices.Clone(logged), func(e *tracefmt.Event) bool {
		return e.Name != call.Name || e.Outcome != tracefmt.Done
	})
	fits := slices.ContainsFunc(same, func(e *tracefmt.Event) bool { return w.agrees(e.Step, call) })
	if fits && len(same) == 1 {
		e := same[0]
		e.Args = append(e.Args, call.Args[min(len(e.Args), len(call.Args)):]...)
		for _, b := range call.Bind {
			if !slices.ContainsFunc(e.Bind, func(own tracefmt.Binding) bool { return own.Name == b.Name }) {
				e.Bind = append(e.Bind, b)
			}
		}
	}
	if fits || len(same) == 0 {
		return nil
	}
	return fmt.Errorf("the system was asked for %s, but logged %s; "+
		"if that is its own choice, the function should not take the value", showCall(call), showCall(same[0].Step))
}

// check compares the system with the spec after a call, which must be a step or else change nothing.
func (w *walk) check(call tracefmt.Step, isStep, isAllowed bool) {
	logged, shown := w.ownEvents(), w.observe()
	if len(logged)+len(shown) > 0 || w.traced && !isAllowed { // a tracer's silence shows a refusal
		w.compared = true
	} else if w.system.state != nil && (isStep || !w.traced) {
		w.blind++
	}
	switch {
	case len(logged) > 0:
		var other error
		if isStep {
			other = w.holdTo(call, logged)
		}
		if w.follow(logged, shown); !w.isOver() {
			w.fault = other
		}
	case isStep && w.system.state == nil:
		next, _ := w.after(w.states, w.bare, &tracefmt.Event{Step: call})
		if slices.ContainsFunc(next, func(n *search.Node) bool { return n.State.Equal(n.Parent.State) }) {
			w.taken[call.Name] = true // a step that changes nothing need not be logged
		} else {
			w.fault = fmt.Errorf("the spec allows %s, but the system logged no step; "+
				"if it need not take this one, return ErrSkip", showCall(call))
		}
	case isStep:
		w.take(&tracefmt.Event{Step: call, Vars: shown})
	case len(shown) > 0:
		e := stutter(shown)
		e.Desc = showCall(call) + " must change nothing here"
		if w.take(e); w.rejected && !isAllowed {
			e.Step = call // so that the report shows the guard that the system passed over
		}
	}
}
