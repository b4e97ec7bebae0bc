package instrument

import (
	"context"
	"fmt"
)

// Event is one step of the spec, being described. Its methods capture their
// arguments at once and return the event; nothing is written until [Event.Log].
// An Event belongs to one goroutine. A nil *Event does nothing.
//
// A path leads to a part of a variable: function keys, record fields, and
// sequence positions counted from 1. Updates of one variable apply in order.
type Event struct {
	tracer *Tracer
	draft  *draft // nil once logged
}

// Each exported method is a nil check small enough to be inlined, which is all
// that a program pays while tracing is off. The noinline directives keep it so.

// Action starts an event for the spec's action of that name. With no arguments
// the validator searches for them, and with an empty name for the action too.
func (t *Tracer) Action(name string, args ...any) *Event {
	if t == nil {
		return nil
	}
	return t.begin(name, args)
}

// Instance says which independent copy of the spec the event belongs to, such
// as a key or a shard.
func (e *Event) Instance(key any) *Event {
	if e != nil {
		e.instance(key)
	}
	return e
}

// Bind gives the value of a name that the action picks with \E, such as the
// message that it receives.
func (e *Event) Bind(name string, value any) *Event {
	if e != nil {
		e.bind(name, value)
	}
	return e
}

// Desc adds a remark, which reports show and nothing checks.
func (e *Event) Desc(text string) *Event {
	if e != nil {
		e.desc(text)
	}
	return e
}

// Context gives the context for [Config.SpanIDs] and [Config.Emit].
func (e *Event) Context(ctx context.Context) *Event {
	if e != nil && e.draft != nil && ctx != nil {
		e.draft.ctx = ctx
	}
	return e
}

// Update says that the part of variable at path becomes value.
func (e *Event) Update(variable string, value any, path ...any) *Event {
	if e != nil {
		e.unary("Update", variable, value, path)
	}
	return e
}

// Observe says that the part of variable at path is value after the step.
// Unlike Update, it says nothing of the variable's other parts.
func (e *Event) Observe(variable string, value any, path ...any) *Event {
	if e != nil {
		e.unary("Observe", variable, value, path)
	}
	return e
}

// AddElement adds an element to the set at path.
func (e *Event) AddElement(variable string, element any, path ...any) *Event {
	if e != nil {
		e.unary("AddElement", variable, element, path)
	}
	return e
}

// RemoveElement removes an element from the set at path.
func (e *Event) RemoveElement(variable string, element any, path ...any) *Event {
	if e != nil {
		e.unary("RemoveElement", variable, element, path)
	}
	return e
}

// AppendElement appends an element to the sequence at path.
func (e *Event) AppendElement(variable string, element any, path ...any) *Event {
	if e != nil {
		e.unary("AppendElement", variable, element, path)
	}
	return e
}

// Apply logs any op of the trace format, by its name there:
//
//	Apply("Put", "store", nil, key, value)
//	Apply("PopFront", "queue", []any{node})
func (e *Event) Apply(op, variable string, path []any, args ...any) *Event {
	if e != nil {
		e.apply(op, variable, path, args)
	}
	return e
}

// Unchanged says that the step leaves these variables as they are.
func (e *Event) Unchanged(variables ...string) *Event {
	if e != nil {
		e.unchanged(variables)
	}
	return e
}

// Log writes the event, and returns once the operating system has it. A failure
// is kept for [Tracer.Err]. The event must not be used again.
func (e *Event) Log() {
	if e != nil {
		e.log()
	}
}

func (t *Tracer) begin(name string, args []any) *Event {
	if t.jitter != nil {
		t.jitter.pause()
	}
	d := newDraft()
	d.action(name, args)
	return &Event{t, d}
}

func (e *Event) instance(key any) {
	if d := e.draft; d != nil {
		d.instance.reset()
		d.instance.argument(key)
		d.check(&d.instance, "the instance", "")
	}
}

//go:noinline
func (e *Event) bind(name string, value any) {
	if e.draft != nil {
		e.draft.bind(name, value)
	}
}

func (e *Event) desc(text string) {
	if e.draft != nil {
		e.draft.desc = text
	}
}

//go:noinline
func (e *Event) unary(op, variable string, value any, path []any) {
	if e.draft != nil {
		e.draft.update(op, variable, path, []any{value})
	}
}

func (e *Event) apply(op, variable string, path, args []any) {
	switch want, known := arity[op]; {
	case e.draft == nil:
	case !known:
		e.draft.fail(fmt.Errorf("variable %s: unknown op %q", variable, op))
	case len(args) != want:
		e.draft.fail(fmt.Errorf("variable %s: op %s has %d arguments, and takes %d", variable, op, len(args), want))
	default:
		e.draft.update(op, variable, path, args)
	}
}

func (e *Event) unchanged(variables []string) {
	if e.draft != nil {
		for _, name := range variables {
			e.draft.variable(name)
		}
	}
}

// take returns the finished draft. The event cannot be used again.
func (e *Event) take() *draft {
	d := e.draft
	if e.draft = nil; d == nil {
		d = newDraft()
		d.fail(errLoggedTwice)
	}
	if e.tracer.spanIDs != nil {
		d.traceID, d.spanID = e.tracer.spanIDs(d.ctx)
	}
	return d
}

func (e *Event) log() {
	d := e.take()
	e.tracer.commit(d, callerOfLog())
	d.release()
	if e.tracer.jitter != nil {
		e.tracer.jitter.pause()
	}
}

// arity is the number of arguments of each op of the trace format.
var arity = map[string]int{
	"Update": 1, "Init": 0, "Unchanged": 0, "Observe": 1,
	"AddElement": 1, "AddElements": 1, "RemoveElement": 1, "Clear": 0,
	"AddToBag": 1, "RemoveFromBag": 1, "ClearBag": 0, "AddElementToBag": 1, "RemoveElementFromBag": 1,
	"AppendElement": 1, "PopFront": 0, "Truncate": 1,
	"SetKey": 2, "ResetKey": 1, "UpdateRec": 1, "InitRec": 0, "Put": 2, "Delete": 1,
	"Add": 1, "Sub": 1,
}
