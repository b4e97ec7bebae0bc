package report

import (
	"cmp"
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/validator"
)

// probed writes a row for each group of alterations of which some were not caught.
func (p *page) probed(r *validator.Result) {
	const mostRows, widestName = 40, 50
	probe := r.Probe
	p.line("%s  %s  caught %d of %s", p.paint(green, "PROBED"), r.Trace, probe.Caught,
		diag.Count(probe.Tried, "alteration"))
	groups := slices.DeleteFunc(slices.Clone(probe.Groups), func(g validator.ProbedGroup) bool {
		return g.Caught == g.Tried
	})
	var rows [][4]string
	var widths [3]int
	for _, g := range groups[:min(len(groups), mostRows)] {
		row := probedRow(g, r.Trace)
		for i := range widths {
			widths[i] = max(widths[i], min(utf8.RuneCountInString(diag.Printable(row[i])), widestName))
		}
		rows = append(rows, row)
	}
	for _, row := range rows {
		p.line("  %-*s   %*s   %-*s   %s",
			widths[0], row[0], widths[1], row[1], widths[2], row[2], p.paint(dim, row[3]))
	}
	if more := len(groups) - len(rows); more > 0 {
		p.line("  and %d more, which --format json lists", more)
	}
	if probe.Undecided > 0 {
		p.fact("undecided", fmt.Sprintf("%d ran out of states; see --max-states", probe.Undecided))
	}
}

// probedRow returns a group's name, its count, what slipped through, and the rule.
func probedRow(g validator.ProbedGroup, trace string) [4]string {
	name, example, rule := g.Kind+"."+g.Field, "undecided", ""
	if g.Field == "" {
		name = g.Kind + " (" + g.Alteration + ")"
	}
	if m := g.Missed; m != nil {
		if example = "not caught at " + place(m.File, m.Line); m.File == trace {
			example = fmt.Sprint("not caught at line ", m.Line)
		}
		if m.To != "" {
			example += fmt.Sprintf(": %.24s to %.24s", m.From, m.To)
		}
		if m.RuleLine > 0 {
			rule = place(m.RuleFile, m.RuleLine)
		}
	}
	return [4]string{name, fmt.Sprintf("%d of %d", g.Caught, g.Tried), cmp.Or(g.Note, example), rule}
}
