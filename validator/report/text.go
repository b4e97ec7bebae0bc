package report

import (
	"cmp"
	"fmt"
	"io"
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
	line := strings.TrimRight(fmt.Sprintf(format, args...), " ")
	if p.GitHub {
		line = defuse(line)
	}
	p.WriteString(line + "\n")
}

// cited writes a line with a place in the spec at its right.
func (p *page) cited(lead marked, width int, text, file string, line int) {
	const column = 66
	gap := strings.Repeat(" ", max(2, column-width-utf8.RuneCountInString(text)))
	p.line("%s%s%s%s", lead, text, gap, p.paint(dim, place(file, line)))
}

func (p *page) result(r *validator.Result, alone bool) {
	if r.Probe != nil {
		if p.probed(r); r.Verdict == validator.Accepted {
			return
		}
	}
	if r.Shrunk != nil {
		p.story(r)
	}
	colour := cmp.Or(map[validator.Verdict]string{validator.Accepted: green, validator.Inconclusive: yellow}[r.Verdict],
		red)
	p.line("%s  %s", p.paint(colour, strings.ToUpper(string(r.Verdict))), oneLine(r))
	if r.Failure != nil {
		p.rejection(r)
	}
	if alone {
		p.facts(worth(r))
	}
	p.facts(caveats(r))
	for _, e := range r.LastEvents {
		p.fact("last event", lastEvent(e))
	}
	if r.Hunt != nil && r.Failure != nil {
		p.line("")
	}
	p.facts(hunted(r))
	p.locate(r)
}

func lastEvent(e validator.LastEvent) string {
	text := place(e.File, e.Line) + "  " + cmp.Or(e.Action, "a step")
	if e.Logger != "" {
		text += ", by " + e.Logger
	}
	if e.Source != "" {
		text += ", logged at " + e.Source
	}
	return text
}

func (p *page) facts(list facts) {
	for _, f := range list {
		p.fact(f.Label, f.Text)
	}
}

func (p *page) fact(label string, items ...string) {
	if text := strings.Join(items, ", "); text != "" {
		p.line("  %-14s %s", label, text)
	}
}

// locate writes the forms that editors and GitHub pick up.
func (p *page) locate(r *validator.Result) {
	switch f := r.Failure; {
	case f != nil:
		message := headline(r)
		if r.States == nil {
			message = cmp.Or(f.Action, "the step") + " " + message
		}
		if r.States != nil && f.Action != "" {
			message += ": " + f.Action + " is not enabled"
		}
		if f.Guard != "" {
			message += ": " + f.Guard
		}
		p.line("")
		if p.line("%s: %s", place(f.File, f.Line), message); f.Source != "" {
			p.line("%s: logged here", f.Source)
		}
		p.annotate(f.File, f.Line, message)
	case r.Error != nil:
		p.annotate(cmp.Or(r.Error.File, r.Trace), r.Error.Line, r.Error.Message)
	case r.Cutoff != nil:
		p.annotate(cmp.Or(r.Cutoff.File, r.Trace), r.Cutoff.Line, "inconclusive: "+r.Cutoff.Reason)
	}
}

func (p *page) annotate(file string, line int, message string) {
	if p.GitHub {
		file = strings.NewReplacer("%", "%25", ":", "%3A", ",", "%2C").Replace(diag.Printable(file))
		message = strings.ReplaceAll(diag.Printable(message), "%", "%25")
		fmt.Fprintf(&p.Builder, "::error file=%s,line=%d::%s\n", file, max(line, 1), message)
	}
}

// defuse spoils the two forms in which GitHub Actions reads a line as a command.
func defuse(line string) string {
	if strings.HasPrefix(strings.TrimSpace(line), "::") {
		line = strings.Replace(line, "::", `\x3a:`, 1)
	}
	return strings.ReplaceAll(line, "##[", `##\x5b`)
}
