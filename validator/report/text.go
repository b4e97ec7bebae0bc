package report

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/validator"
)

// Style adjusts [Text].
type Style struct {
	// Color adds terminal colours.
	Color bool
	// Coverage adds a table of how often each action and branch ran.
	Coverage bool
	// GitHub adds a workflow command for each failure, which GitHub Actions
	// shows as an annotation.
	GitHub bool
}

// Text writes results for people. Several are followed by a summary.
func Text(w io.Writer, style Style, results ...*validator.Result) error {
	p := &page{Style: style}
	for i, r := range results {
		if i > 0 && (r.Verdict != validator.Accepted || results[i-1].Verdict != validator.Accepted) {
			p.line("")
		}
		p.result(r, len(results) == 1)
	}
	if len(results) > 1 {
		p.summary(results)
	}
	if style.Coverage {
		p.coverageTables(results)
	}
	_, err := io.WriteString(w, p.String())
	return err
}

// page builds terminal text. Every string that is given to line as an argument
// is escaped, unless it is of type marked.
type page struct {
	strings.Builder
	Style
}

// marked is text that is escaped already, and may hold colours.
type marked string

const (
	red, green, yellow, dim, inverse = "1;31", "1;32", "1;33", "2", "7"
)

func (p *page) paint(colour, text string) marked {
	if text = diag.Printable(text); !p.Color || text == "" {
		return marked(text)
	}
	return marked("\x1b[" + colour + "m" + text + "\x1b[0m")
}

func (p *page) line(format string, args ...any) {
	for i, arg := range args {
		if text, ok := arg.(string); ok {
			args[i] = diag.Printable(text)
		}
	}
	p.WriteString(strings.TrimRight(fmt.Sprintf(format, args...), " ") + "\n")
}

// cited writes a line with a place in the spec at its right.
func (p *page) cited(lead marked, width int, text, file string, line int) {
	const column = 66
	gap := strings.Repeat(" ", max(2, column-width-utf8.RuneCountInString(text)))
	p.line("%s%s%s%s", lead, text, gap, p.paint(dim, place(file, line)))
}

func place(file string, line int) string { return diag.Pos{File: file, Line: line}.String() }

func (p *page) result(r *validator.Result, alone bool) {
	switch r.Verdict {
	case validator.Accepted:
		p.line("%s  %s  %s", p.paint(green, "ACCEPTED"), r.Trace, extent(r))
		if alone {
			p.checked(r)
		}
	case validator.Rejected:
		p.rejection(r)
	case validator.Inconclusive:
		p.line("%s  %s  %s", p.paint(yellow, "INCONCLUSIVE"), r.Trace, r.Cutoff.Reason)
		if r.Cutoff.Line > 0 {
			p.line("  reached  %s  (event %d)", place(r.Cutoff.File, r.Cutoff.Line), r.Cutoff.Event)
		} else if r.States != nil {
			p.line("  reached  %s", extent(r))
		}
		p.fact("advice", r.Cutoff.Advice)
	default:
		p.line("%s  %s", p.paint(red, "ERROR"), r.Error.Error())
	}
	var kinds []string
	for _, kind := range slices.Sorted(maps.Keys(r.Unmatched)) {
		kinds = append(kinds, fmt.Sprintf("%s (%d)", kind, r.Unmatched[kind]))
	}
	p.fact("lines that no rule took", kinds...)
	for _, warning := range r.Warnings {
		if strings.Contains(warning, "not checked") {
			p.fact("note", warning)
		}
	}
	p.annotate(r)
}

func extent(r *validator.Result) string {
	if r.States != nil {
		return fmt.Sprintf("%s, depth %d", diag.Count(*r.States, "distinct state"), *r.Depth)
	}
	text := diag.Count(r.Events, "event")
	if r.Instances > 1 {
		text += fmt.Sprintf(" in %d instances", r.Instances)
	}
	return text + " of " + r.Spec
}

func (p *page) fact(label string, items ...string) {
	if text := strings.Join(items, ", "); text != "" {
		p.line("  %-14s %s", label, text)
	}
}

// checked says how much an acceptance is worth.
func (p *page) checked(r *validator.Result) {
	p.fact("properties", cmp.Or(strings.Join(r.Checked, ", "), "none were checked"))
	p.fact("not judged", r.NotJudged...)
	c := r.Coverage
	if c == nil {
		return
	}
	p.fact("never ran", c.NeverRan()...)
	p.fact("never logged", c.Unlogged...)
	if c.Stutters > 0 {
		p.fact("stuttering", diag.Count(c.Stutters, "event"))
	}
	const most = 20
	for _, h := range c.Hidden[:min(len(c.Hidden), most)] {
		p.fact("hidden step", h.Call+" before "+place(h.File, h.Line))
	}
	if c.HiddenSteps > most {
		p.fact("hidden steps", fmt.Sprintf("%d in all", c.HiddenSteps))
	}
}

// headline says in a few words what a failure is.
func headline(r *validator.Result) string {
	switch f := r.Failure; f.Kind {
	case "step":
		return "refines no action of " + r.Spec
	case "deadlock":
		return "deadlock"
	case "invariant":
		return "breaks the invariant " + f.Property
	case "refinement", "liveness":
		return "breaks the " + f.Kind + " property " + f.Property
	default:
		return strings.TrimSpace("breaks the " + f.Kind + " " + f.Property)
	}
}

// annotate writes the forms that editors and GitHub pick up.
func (p *page) annotate(r *validator.Result) {
	file, line, message := "", 0, ""
	if f := r.Failure; f != nil {
		file, line, message = f.File, f.Line, cmp.Or(f.Action, "the step")+" "+headline(r)
		if r.States != nil {
			message = headline(r)
		}
		if f.Guard != "" {
			message += ": " + f.Guard
		}
		p.line("")
		if p.line("%s: %s", place(file, line), message); f.Source != "" {
			p.line("%s: logged here", f.Source)
		}
	} else if r.Error != nil {
		file, line, message = r.Error.File, r.Error.Line, r.Error.Message
	}
	if p.GitHub && file != "" {
		escape := strings.NewReplacer("%", "%25", ":", "%3A", ",", "%2C")
		p.line("::error file=%s,line=%d::%s", escape.Replace(file), max(line, 1), strings.ReplaceAll(message, "%", "%25"))
	}
}
