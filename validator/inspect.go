package validator

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/jsonval"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/terms"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Question is what to ask about one state of a recorded run.
type Question struct {
	// At is the number of the event after which the state is looked at. 0 is the
	// initial state, and a negative number the last event that is explained.
	At int
	// State asks for the variables.
	State bool
	// Eval holds TLA+ expressions, which may use any definition of the spec. One
	// with primes is evaluated on the step that the run takes next. In a mapped
	// log, line is that of the next event, as for its rule's when.
	Eval []string
	// Enabled asks for up to this many of the calls that the spec allows.
	Enabled int
}

// Answer is the answer to a [Question].
type Answer struct {
	Spec string `json:"spec"`
	// Event, File, Line and Call are of the step that led to the state.
	Event    int    `json:"event"`
	File     string `json:"file,omitempty"`
	Line     int    `json:"line,omitempty"`
	Call     string `json:"call"`
	Instance string `json:"instance,omitempty"`

	State   []Evaluation `json:"state,omitzero"`
	Eval    []Evaluation `json:"eval,omitzero"`
	Enabled []Call       `json:"enabled,omitzero"`
	// Partial says why Enabled may lack some calls.
	Partial string `json:"enabled_partial,omitempty"`
}

// Evaluation is a variable or an expression with its value.
type Evaluation struct {
	Expr  string      `json:"expr"`
	Value value.Value `json:"-"`
	// Text is the whole value in TLA+, and JSON is as a trace would log it, unless it cannot be listed.
	Text string          `json:"value"`
	JSON json.RawMessage `json:"json,omitempty"`
	// Why explains an expression that is FALSE.
	Why []Guard `json:"why,omitempty"`
}

// Call is an action with its arguments.
type Call struct {
	Text   string `json:"call"`
	Action string `json:"action"`
	// Args are as a trace would log them.
	Args []json.RawMessage `json:"args"`

	action int
	args   value.Value
}

// Inspect answers a question about a run that was validated with Options.Record.
// Where the trace leaves choices, the state is that of the explanation that was found.
func (r *Result) Inspect(ctx context.Context, q Question) (_ *Answer, err error) {
	i, err := r.stepAt(q.At)
	if err != nil {
		return nil, err
	}
	s := r.Steps[i]
	a := &Answer{Spec: r.Spec, Event: s.Number, Call: s.Call, Instance: s.Instance}
	if s.Event != nil {
		a.File, a.Line = s.Event.File, s.Event.Line
	}
	defer machine.Catch(&err)
	if q.State {
		for k, name := range r.Vars {
			a.State = append(a.State, evaluation(name, s.State[k]))
		}
	}
	for _, text := range q.Eval {
		e, err := r.evaluate(ctx, i, text)
		if err != nil {
			return nil, err
		}
		a.Eval = append(a.Eval, e)
	}
	if q.Enabled > 0 {
		a.Enabled, a.Partial = r.enabled(ctx, s.State, q.Enabled)
	}
	return a, nil
}

// stepAt returns the index in Steps of the state after an event.
func (r *Result) stepAt(number int) (int, error) {
	found := -1
	for i, s := range r.Steps {
		if s.State != nil && !s.Hidden && (number < 0 || s.Number == number && (number > 0 || found < 0)) {
			found = i
		}
	}
	switch {
	case found >= 0 && r.machine != nil:
		return found, nil
	case r.Steps == nil:
		return 0, errors.New("the result holds no states; validate with Options.Record")
	case number > 0 && number <= r.Events:
		return 0, fmt.Errorf("event %d is not explained, so there is no state after it", number)
	}
	return 0, fmt.Errorf("there is no state after event %d; the trace has %s", number, diag.Count(r.Events, "event"))
}

func evaluation(text string, v value.Value) Evaluation {
	e := Evaluation{Expr: text, Value: v, Text: v.String()}
	if v.Kind() != value.KindRule {
		e.JSON = jsonval.Append(nil, v)
	}
	return e
}

// evaluate evaluates an expression in the state after step i.
func (r *Result) evaluate(ctx context.Context, i int, text string) (Evaluation, error) {
	evaluator, ok := r.machine.NewWorker(ctx).(machine.Evaluator)
	if !ok {
		return Evaluation{}, fmt.Errorf("an expression needs a .tla spec; for the built-in %s use --engine tla", r.Spec)
	}
	scene, err := r.sceneAfter(i)
	if err != nil {
		return Evaluation{}, err
	}
	at := diag.Pos{File: "the expression", Line: 1, Col: 1}
	x := &terms.Expr{Text: text, Pos: at, Primes: true, NamesModels: true}
	checker, unprimed := r.machine.(machine.ExprChecker), &terms.Expr{Text: text, Pos: at, NamesModels: true}
	if scene.Next == nil && checker.CheckExpr(x) == nil && checker.CheckExpr(unprimed) != nil {
		return Evaluation{}, fmt.Errorf("%s is an action, and no step follows this state; ask ENABLED (%[1]s)", text)
	}
	e := evaluation(text, evaluator.Evaluate(x, scene))
	if e.Value == value.Bool(false) {
		e.Why = publish("", evaluator.ExplainFalse(x, scene), func(p *machine.Place) *Origin {
			return r.lastChange(i, p)
		}).Guards
	}
	return e, nil
}

// sceneAfter returns the state after step i, with the state and the line that follow it in its instance.
func (r *Result) sceneAfter(i int) (scene machine.Scene, err error) {
	s := r.Steps[i]
	scene = machine.Scene{Now: s.State, Line: value.Tuple(), Previous: value.Tuple()}
	k := slices.IndexFunc(r.Steps[i+1:], func(next Step) bool { return next.Instance == s.Instance })
	if k < 0 {
		return scene, nil
	}
	next := r.Steps[i+1+k]
	if scene.Next = next.State; next.Event != nil && next.Event.Terms != nil {
		scene.Line, scene.Previous, err = event.ReadLines(&jsonval.Scanner{}, next.Event.Terms)
	}
	return scene, err
}

// lastChange finds the step, up to step i, that last changed a place.
func (r *Result) lastChange(i int, p *machine.Place) *Origin {
	if p == nil {
		return nil
	}
	latest := r.Steps[i]
	for _, s := range slices.Backward(r.Steps[:i]) {
		if s.Instance != latest.Instance || s.State == nil {
			continue
		}
		if !p.In(s.State).Equal(p.In(latest.State)) {
			break
		}
		latest = s
	}
	if latest.Event == nil {
		return &Origin{Call: "the initial state"}
	}
	return &Origin{latest.Event.File, latest.Event.Line, latest.Number, latest.Call}
}

// enabled lists the calls that the spec allows in s, and says why there may be more.
func (r *Result) enabled(ctx context.Context, s machine.State, most int) (calls []Call, partial string) {
	info, seen := r.machine.Info(), map[string]bool{}
	q := &machine.Query{Action: machine.AnyAction, Matcher: &info.Matcher, WantArgs: true, Hints: nearIntegers(s)}
	calls = []Call{}
	r.machine.NewWorker(ctx).Next(s, q, func(step *machine.Step) bool {
		name := info.Actions[step.Action].Name
		key := name + value.Tuple(step.Args...).String()
		if seen[key] {
			return true
		}
		if seen[key] = true; len(calls) == most {
			partial = fmt.Sprintf("only the first %d are listed", most)
			return false
		}
		call := Call{Text: formatCall(name, nil, step.Args), Action: name, Args: []json.RawMessage{}}
		call.action, call.args = step.Action, value.Tuple(slices.Clone(step.Args)...)
		for _, arg := range step.Args {
			call.Args = append(call.Args, jsonval.Append(nil, arg))
		}
		calls = append(calls, call)
		return true
	})
	slices.SortFunc(calls, func(a, b Call) int { return cmp.Or(a.action-b.action, value.Compare(a.args, b.args)) })
	if partial == "" && q.Unlisted != "" {
		partial = q.Unlisted + " ranges over an infinite set; only values near those in the state were tried"
	}
	return calls, partial
}

// Enabled lists up to most calls that the spec allows in the state after a step.
// Arguments from infinite sets are drawn from the values in that state.
func (r *Result) Enabled(ctx context.Context, after Step, most int) (calls []string, err error) {
	defer machine.Catch(&err)
	found, _ := r.enabled(ctx, after.State, max(most, 1))
	for _, call := range found {
		calls = append(calls, call.Text)
	}
	return calls, nil
}
