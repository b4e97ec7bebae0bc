package report

import (
	"strings"

	"github.com/sergi/go-diff/diffmatchpatch"

	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/validator"
)

func (p *page) rejection(r *validator.Result) {
	f := r.Failure
	if f.Call != "" {
		p.line("")
		p.line("  %s", strings.TrimSpace(f.Logger+"  "+f.Call))
	}
	p.fact("logged at", f.Source)
	p.fact("desc", f.Desc)
	p.fact("trace_id", f.TraceID)
	p.fact("span_id", f.SpanID)
	if f.Explanations > 1 {
		p.line("")
		p.line("  %d explanations reach this event, and all stop at it. The nearest miss comes first.", f.Explanations)
	}
	for _, reason := range f.Reasons {
		p.line("")
		p.reason(reason)
	}
	p.order(f)
	if len(f.WouldFit)+len(f.Hints) > 0 {
		p.line("")
	}
	for _, call := range f.WouldFit {
		p.line("  Would fit   %s", call)
	}
	for _, hint := range f.Hints {
		p.line("  Hint        %s", hint)
	}
	if r.States != nil {
		p.behaviour(r)
	}
}

func (p *page) reason(r validator.Reason) {
	p.cited("  ", 2, r.Title, r.File, r.Line)
	p.guards(r.Guards)
	for _, d := range r.Diffs {
		spec, logged := p.highlight(d.Spec, d.Logged)
		p.line("    %s", d.Path)
		p.line("      - spec    %s", spec)
		p.line("      + logged  %s", logged)
	}
}

func (p *page) guards(guards []validator.Guard) {
	for _, g := range guards {
		indent := strings.Repeat("  ", 2+g.Depth)
		mark := p.paint(green, "ok") + "    "
		if !g.Holds {
			mark = p.paint(red, "FAIL") + "  "
		}
		if g.Holds {
			g.File, g.Line = "", 0
		}
		p.cited(marked(indent)+mark, len(indent)+6, g.Text, g.File, g.Line)
		for i, read := range g.Reads {
			p.line("%s        %s = %s", indent, read.Text, read.Value)
			// Neighbours that one event set share a line.
			if by := read.SetBy; by != nil &&
				(i+1 == len(g.Reads) || g.Reads[i+1].SetBy == nil || *g.Reads[i+1].SetBy != *by) {
				p.line("%s          %s", indent,
					p.paint(dim, "set by "+strings.TrimSpace(place(by.File, by.Line)+"  "+by.Call)))
			}
		}
	}
}

// highlight marks where two long values differ.
func (p *page) highlight(spec, logged string) (ours, theirs marked) {
	differ := diffmatchpatch.New()
	for _, d := range differ.DiffCleanupSemantic(differ.DiffMain(spec, logged, false)) {
		switch d.Type {
		case diffmatchpatch.DiffDelete:
			ours += p.paint(inverse, d.Text)
		case diffmatchpatch.DiffInsert:
			theirs += p.paint(inverse, d.Text)
		default:
			same := p.paint("0", d.Text)
			ours, theirs = ours+same, theirs+same
		}
	}
	return ours, theirs
}

// behaviour writes a counterexample: its first state, and what each step changes.
func (p *page) behaviour(r *validator.Result) {
	const head, tail = 5, 95
	for i, step := range r.Steps {
		if i >= head && i < len(r.Steps)-tail {
			if i == head {
				p.line("  ... %d more steps", len(r.Steps)-head-tail)
			}
			continue
		}
		if i == 0 {
			p.line("")
		}
		p.line("  %d  %s", i+1, step.Call)
		if step.Shown.IsValid() {
			p.line("       %s", step.Shown.Brief(2000))
			continue
		}
		for v, name := range r.Vars {
			if i == 0 {
				p.line("       %s = %s", name, step.State[v].Brief(400))
			} else {
				p.changes(name, r.Steps[i-1].State[v], step.State[v])
			}
		}
	}
}

func (p *page) changes(name string, before, after value.Value) {
	verbs := map[string]string{
		"Update":        "=",
		"AddElement":    "gains",
		"RemoveElement": "loses",
		"AppendElement": "gains",
		"Delete":        "loses the key",
	}
	for _, u := range match.Diff(before, after) {
		if u.Op == "Put" {
			u.Op, u.Path, u.Args = "Update", append(u.Path, u.Args[0]), u.Args[1:]
		}
		p.line("       %s%s %s %s", name, match.Subscripts(u.Path), verbs[u.Op], u.Args[0].Brief(400))
	}
}
