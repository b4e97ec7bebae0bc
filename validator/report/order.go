package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/validator"
)

// order writes how the longest order ends, and what stops each event that could follow it.
func (p *page) order(f *validator.Failure) {
	const mostLast, mostNext = 6, 8
	o := f.Order
	if o == nil || o.Length == 0 && len(o.Next) < 2 {
		return
	}
	p.line("")
	if o.Length > 0 {
		p.line("  The longest order that was found takes %s, and ends:", diag.Count(o.Length, "event"))
	}
	// An operation that failed changed nothing, and would crowd out those that explain the state.
	last := slices.DeleteFunc(slices.Clone(o.Last), func(op validator.Operation) bool { return op.Outcome == "failed" })
	if len(last) == 0 {
		last = o.Last
	}
	for _, op := range last[max(0, len(last)-mostLast):] {
		p.line("    %s", operation(op))
	}
	if len(o.Next) > 0 {
		p.line("  These could come next:")
	}
	for _, op := range o.Next[:min(len(o.Next), mostNext)] {
		p.line("    %s", operation(op))
		if op.Reason == nil {
			p.line("      %s", p.paint(dim, "fits, but leads to no order that gets further"))
		} else {
			p.line("      %s  %s", p.paint(red, "FAIL"), obstacle(op.Reason))
		}
	}
	if more := len(o.Next) - mostNext; more > 0 {
		p.line("    ... and %d more", more)
	}
}

func operation(op validator.Operation) string {
	text := place(op.File, op.Line) + "  " + strings.TrimSpace(op.Logger+"  "+op.Call)
	if op.Outcome != "" {
		text += "  (" + op.Outcome + ")"
	}
	return text
}

// obstacle puts a reason on one line: its failed guard, with what that read.
func obstacle(r *validator.Reason) string {
	const mostReads = 3
	i := slices.IndexFunc(r.Guards, func(g validator.Guard) bool { return !g.Holds })
	if i < 0 {
		return r.Title
	}
	text, joint := strings.Join(strings.Fields(r.Guards[i].Text), " "), ", where "
	for _, read := range r.Guards[i].Reads[:min(len(r.Guards[i].Reads), mostReads)] {
		text, joint = fmt.Sprintf("%s%s%s = %s", text, joint, read.Text, read.Value), ", "
	}
	return text
}
