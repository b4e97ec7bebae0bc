package instrument

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"
)

// maxKeptBuffer keeps one huge event from holding its memory for good.
const maxKeptBuffer = 64 << 10

var errLoggedTwice = errors.New("an event was logged twice")

// draft holds the encoded parts of an event until it is logged.
type draft struct {
	ctx                   context.Context
	desc, traceID, spanID string
	err                   error
	timing                timing

	step, instance, bindings encoder
	bound                    []string
	variables                []draftVariable
}

type draftVariable struct {
	name    string
	updates encoder
}

var drafts = sync.Pool{New: func() any { return new(draft) }}

func newDraft() *draft {
	d := drafts.Get().(*draft)
	d.ctx = context.Background()
	return d
}

func (d *draft) release() {
	d.ctx, d.desc, d.traceID, d.spanID, d.err = nil, "", "", "", nil
	d.timing = timing{}
	d.step.reset()
	d.instance.reset()
	d.bindings.reset()
	for i := range d.variables {
		d.variables[i].updates.reset()
	}
	d.bound, d.variables = d.bound[:0], d.variables[:0]
	drafts.Put(d)
}

func (d *draft) fail(err error) {
	if d.err == nil {
		d.err = err
	}
}

func (d *draft) check(part *encoder, what, name string) {
	if part.err != nil {
		d.fail(fmt.Errorf("%s%s: %w", what, name, part.err))
	}
}

func (d *draft) action(name string, args []any) {
	if name != "" {
		d.step.raw(`,"event":`)
		d.step.text(name)
	}
	d.step.arguments(`,"event_args":[`, args)
	d.check(&d.step, "action ", name)
}

func (d *draft) bind(name string, value any) {
	if slices.Contains(d.bound, name) {
		d.fail(fmt.Errorf("%s is bound twice", name))
	}
	d.bindings.separate(len(d.bound))
	d.bound = append(d.bound, name)
	d.bindings.text(name)
	d.bindings.raw(":")
	d.bindings.argument(value)
	d.check(&d.bindings, "binding ", name)
}

// variable returns the updates of a variable, which start empty.
func (d *draft) variable(name string) *encoder {
	for i := range d.variables {
		if d.variables[i].name == name {
			return &d.variables[i].updates
		}
	}
	if name == "" || !utf8.ValidString(name) {
		d.fail(fmt.Errorf("%q cannot name a variable", name))
	}
	n := len(d.variables)
	d.variables = slices.Grow(d.variables, 1)[:n+1] // keeps an earlier event's buffer
	d.variables[n].name = name
	return &d.variables[n].updates
}

func (d *draft) update(op, variable string, path, args []any) {
	e := d.variable(variable)
	e.separate(len(e.buf))
	e.raw(`{"op":"`)
	e.raw(op)
	// The path is written even when empty, because TLC's trace specs read it.
	if e.raw(`"`); len(path) == 0 {
		e.raw(`,"path":[]`)
	}
	if e.arguments(`,"path":[`, path); len(args) == 0 {
		e.raw(`,"args":[]`)
	}
	e.arguments(`,"args":[`, args)
	e.raw("}")
	d.check(e, "variable ", variable)
}

// appendTo adds the event's keys to a line that already has one.
func (d *draft) appendTo(b []byte) []byte {
	if len(d.instance.buf) > 0 {
		b = append(append(b, `,"instance":`...), d.instance.buf...)
	}
	b = append(d.timing.appendTo(b), d.step.buf...)
	if len(d.bound) > 0 {
		b = append(append(append(b, `,"bind":{`...), d.bindings.buf...), '}')
	}
	var clashing []byte
	for i := range d.variables {
		if v := &d.variables[i]; isFormatKey(v.name) || d.timing.id != 0 && (v.name == "start" || v.name == "end") {
			clashing = v.appendTo(clashing)
		} else {
			b = v.appendTo(b)
		}
	}
	if clashing != nil {
		b = append(append(append(b, `,"#vars":{`...), clashing[1:]...), '}')
	}
	b = appendRemark(b, `,"desc":`, d.desc)
	b = appendRemark(b, `,"trace_id":`, d.traceID)
	return appendRemark(b, `,"span_id":`, d.spanID)
}

func (v *draftVariable) appendTo(b []byte) []byte {
	b = append(appendQuoted(append(b, ','), v.name), ":["...)
	return append(append(b, v.updates.buf...), ']')
}

func appendRemark(b []byte, key, text string) []byte {
	if text == "" {
		return b
	}
	return appendQuoted(append(b, key...), text)
}

func isFormatKey(name string) bool {
	switch name {
	case "event", "event_args", "bind", "clock", "vclock", "logger", "seq", "instance",
		"desc", "source", "trace_id", "span_id":
		return true
	}
	return strings.HasPrefix(name, "#")
}
