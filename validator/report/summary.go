package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/validator"
)

// summary counts the verdicts, and groups failures by action and guard.
func (p *page) summary(results []*validator.Result) {
	verdicts := map[validator.Verdict]int{}
	groups := map[string][]string{}
	for _, r := range results {
		verdicts[r.Verdict]++
		if f := r.Failure; f != nil {
			cause := cmp.Or(f.Property, f.Guard, "the updates")
			if f.Property == "" && f.Guard == "" && (len(f.Reasons) == 0 || len(f.Reasons[0].Diffs) == 0) {
				cause = "no such step"
			}
			group := cmp.Or(f.Action, "(any action)") + ": " + cause
			groups[group] = append(groups[group], place(f.File, f.Line))
		}
	}
	var counts []string
	for _, v := range []validator.Verdict{validator.Accepted, validator.Rejected, validator.Inconclusive, validator.Errored} {
		if verdicts[v] > 0 {
			counts = append(counts, fmt.Sprintf("%d %s", verdicts[v], v))
		}
	}
	p.line("")
	p.line("%s: %s", diag.Count(len(results), "trace"), strings.Join(counts, ", "))
	names := slices.Sorted(maps.Keys(groups))
	slices.SortStableFunc(names, func(a, b string) int { return len(groups[b]) - len(groups[a]) })
	for _, name := range names {
		p.line("  %4d  %s  (first at %s)", len(groups[name]), name, groups[name][0])
	}
	totals := CoverageBySpec(results...)
	for _, spec := range slices.Sorted(maps.Keys(totals)) {
		if c := totals[spec]; len(c.NeverRan())+len(c.Unlogged)+c.HiddenSteps > 0 {
			p.line("%s:", spec)
			p.fact("never ran", c.NeverRan()...)
			p.fact("never logged", c.Unlogged...)
			if c.HiddenSteps > 0 {
				p.fact("hidden steps", fmt.Sprint(c.HiddenSteps))
			}
		}
	}
}

// CoverageBySpec sums the coverage of results, for each spec.
func CoverageBySpec(results ...*validator.Result) map[string]*validator.Coverage {
	totals := map[string]*validator.Coverage{}
	for _, r := range results {
		if r.Coverage != nil {
			totals[r.Spec] = cmp.Or(totals[r.Spec], &validator.Coverage{})
			totals[r.Spec].Add(r.Coverage)
		}
	}
	return totals
}

func (p *page) coverageTables(results []*validator.Result) {
	row := func(indent string, c validator.Count) {
		if c.Count == 0 {
			p.line("  %s  %s%s", p.paint(yellow, "    never"), indent, c.Name)
		} else {
			p.line("  %9d  %s%s", c.Count, indent, c.Name)
		}
	}
	totals := CoverageBySpec(results...)
	for _, spec := range slices.Sorted(maps.Keys(totals)) {
		p.line("")
		p.line("Coverage of %s", spec)
		for _, action := range totals[spec].Actions {
			row("", action)
			for _, branch := range action.Branches {
				row("    ", branch)
			}
		}
		p.fact("never logged", totals[spec].Unlogged...)
	}
}
