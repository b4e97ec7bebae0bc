package search

import (
	"errors"
	"slices"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/terms"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// Walk is one explanation going through one way of an event. It says what each step asks of the
// spec, and judges the mapping's conditions, for the search and for an account of its failure alike.
type Walk struct {
	Way []event.Part

	c      *Context
	event  *event.Event
	base   *Node           // the event's updates apply to its state
	starts []machine.State // the state in which each step so far began
}

// Unmet is an expression of the mapping that stops a Walk: it is false, or else has a Fault.
type Unmet struct {
	Key   string // when, after, until or pick; empty for one that gives a value
	Expr  *terms.Expr
	Scene machine.Scene
	Fault *diag.Error
}

// Walk returns a walk from base.
func (c *Context) Walk(base *Node, e *event.Event, way []event.Part) *Walk {
	return &Walk{Way: way, c: c, event: e, base: base}
}

// Begin starts step i in s, and returns the condition that forbids it, if one does.
func (w *Walk) Begin(i int, s machine.State) *Unmet {
	if w.starts = append(w.starts[:i], s); w.Way[i].Terms != nil {
		for _, when := range w.Way[i].Terms.When {
			if unmet := w.c.judge("when", when, w.event.Scene(s, nil)); unmet != nil {
				return unmet
			}
		}
	}
	return nil
}

// Until returns the condition for which step i, having reached s, must be repeated.
func (w *Walk) Until(i int, s machine.State) *Unmet {
	if t := w.Way[i].Terms; t != nil && t.Until != nil {
		return w.c.judge("until", t.Until, w.event.Scene(w.starts[i], s))
	}
	return nil
}

// After returns the condition that forbids step i to end in s, if one does.
func (w *Walk) After(i int, s machine.State) *Unmet {
	if t := w.Way[i].Terms; t != nil {
		for _, after := range t.After {
			if unmet := w.c.judge("after", after.Expr, w.event.Scene(w.starts[i-after.Earlier], s)); unmet != nil {
				return unmet
			}
		}
	}
	return nil
}

// Queries returns what step i asks of the spec in s: one query for each choice of the picked
// arguments. The event's updates bind only the last step.
func (w *Walk) Queries(i int, s machine.State) (queries []machine.Query, unmet *Unmet) {
	q := w.c.queryOf(w.Way[i])
	if i == len(w.Way)-1 {
		q.Base, q.Initial = w.base.State, *w.base.initial
		if q.Logs, unmet = w.c.logsOf(w.event, w.base.State); unmet != nil {
			return nil, unmet
		}
	}
	if queries = []machine.Query{q}; w.Way[i].Terms == nil {
		return queries, nil
	}
	for k, arg := range w.Way[i].Terms.Args {
		if arg == (terms.Arg{}) {
			continue
		}
		choices, unmet := w.c.choices(arg, w.event.Scene(s, nil))
		if unmet != nil {
			return nil, unmet
		}
		var wider []machine.Query
		for _, q := range queries {
			for _, choice := range choices {
				if len(choices) > 1 {
					w.c.spend()
				}
				q.Args = slices.Clone(q.Args)
				q.Args[k] = choice
				wider = append(wider, q)
			}
		}
		queries = wider
	}
	return queries, nil
}

func (c *Context) queryOf(part event.Part) machine.Query {
	return machine.Query{
		Action: part.Action, Args: part.Args, Bind: part.Bind, Matcher: &c.Info.Matcher,
		WantArgs: c.Record || part.Terms != nil && part.Terms.Args != nil,
	}
}

// evaluate turns an error into an Unmet, since another way or another state may yet fit.
func (c *Context) evaluate(x *terms.Expr, at machine.Scene) (v value.Value, unmet *Unmet) {
	err := machine.Try(func() { v = c.Worker.(machine.Evaluator).Evaluate(x, at) })
	if interrupted, ok := errors.AsType[*machine.Interrupted](err); ok {
		panic(interrupted)
	} else if err != nil {
		return v, &Unmet{Expr: x, Scene: at, Fault: x.Pos.Wrap(err)}
	}
	return v, nil
}

func (c *Context) judge(key string, x *terms.Expr, at machine.Scene) *Unmet {
	v, unmet := c.evaluate(x, at)
	switch {
	case unmet != nil:
		return unmet
	case v.Kind() != value.KindBool:
		fault := x.Pos.Errorf("%s needs TRUE or FALSE, and this is %s", key, v.Brief(60))
		return &Unmet{Expr: x, Scene: at, Fault: fault}
	case !v.Bool():
		return &Unmet{Key: key, Expr: x, Scene: at}
	}
	return nil
}

func (c *Context) choices(arg terms.Arg, at machine.Scene) ([]value.Value, *Unmet) {
	if arg.Value != nil {
		v, unmet := c.evaluate(arg.Value, at)
		return []value.Value{v}, unmet
	}
	set, unmet := c.evaluate(arg.Set, at)
	switch {
	case unmet != nil:
		return nil, unmet
	case set.Kind() != value.KindSet:
		fault := arg.Set.Pos.Errorf("pick needs a set that can be listed, not %s", set.Brief(60))
		return nil, &Unmet{Expr: arg.Set, Scene: at, Fault: fault}
	case set.Len() == 0:
		return nil, &Unmet{Key: "pick", Expr: arg.Exists, Scene: at}
	}
	return set.Sorted(), nil
}

// logsOf returns what e logs, with the updates that depend on the state s before it.
func (c *Context) logsOf(e *event.Event, s machine.State) (logs []machine.Log, unmet *Unmet) {
	if e.Computed == nil {
		return e.Logs, nil
	}
	values := func(operands []terms.Operand) (all []value.Value) {
		for _, operand := range operands {
			if operand.Expr != nil && unmet == nil {
				operand.Value, unmet = c.evaluate(operand.Expr, e.Scene(s, nil))
			}
			all = append(all, operand.Value)
		}
		return all
	}
	logs = slices.Clone(e.Logs)
	for _, u := range e.Computed {
		log := &logs[slices.Index(c.Info.Vars, u.Var)]
		update := tracefmt.Update{Op: u.Op, Path: values(u.Path), Args: values(u.Args)}
		log.Known, log.Updates = true, append(slices.Clip(log.Updates), update)
	}
	return logs, unmet
}

// FirstLogs returns what an event that gives a first state logs. No state comes before it.
func (c *Context) FirstLogs(e *event.Event) []machine.Log {
	logs, unmet := c.logsOf(e, nil)
	if unmet != nil {
		panic(unmet.Fault)
	}
	return logs
}
