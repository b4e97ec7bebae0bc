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

// countVerdicts words how many results have each verdict.
func countVerdicts(results []*validator.Result) string {
	verdicts := map[validator.Verdict]int{}
	for _, r := range results {
		verdicts[r.Verdict]++
	}
	var counts []string
	for _, v := range []validator.Verdict{
		validator.Accepted, validator.Rejected, validator.Inconclusive, validator.Errored,
	} {
		if verdicts[v] > 0 {
			counts = append(counts, fmt.Sprintf("%d %s", verdicts[v], v))
		}
	}
	return diag.Count(len(results), "trace") + ": " + strings.Join(counts, ", ")
}

// failureGroup is the results that fail at one action for one cause.
type failureGroup struct {
	Name    string `json:"name"`
	Results []int  `json:"runs"`
}

// groupFailures returns the largest group first.
func groupFailures(results []*validator.Result) (groups []failureGroup) {
	members := map[string][]int{}
	for i, r := range results {
		if f := r.Failure; f != nil {
			cause := "no such step"
			if len(f.Reasons) > 0 && len(f.Reasons[0].Diffs) > 0 {
				cause = "wrong updates"
			}
			name := cmp.Or(f.Action, "(any action)") + ": " + cmp.Or(f.Property, f.Guard, cause)
			members[name] = append(members[name], i)
		}
	}
	for name, indexes := range members {
		groups = append(groups, failureGroup{name, indexes})
	}
	slices.SortFunc(groups, func(a, b failureGroup) int {
		return cmp.Or(len(b.Results)-len(a.Results), strings.Compare(a.Name, b.Name))
	})
	return groups
}

func (p *page) summary(results []*validator.Result) {
	p.line("")
	p.line("%s", countVerdicts(results))
	for _, group := range groupFailures(results) {
		first := results[group.Results[0]].Failure
		p.line("  %4d  %s  (first at %s)", len(group.Results), group.Name, place(first.File, first.Line))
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
