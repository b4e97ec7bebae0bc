// Package runs keeps account of a program's runs, for "tlatrace run" and package
// tracetest: each in a folder with its notes, and all of them in a sum.
package runs

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/tlatrace/tlatrace/validator"
)

// Seed returns the value of TLATRACE_SEED, or 0 if it has none.
func Seed() (uint64, error) {
	text := os.Getenv("TLATRACE_SEED")
	if text == "" {
		return 0, nil
	}
	seed, err := strconv.ParseUint(text, 10, 63)
	if err != nil || seed == 0 {
		return 0, fmt.Errorf("TLATRACE_SEED must be a number from 1 on, not %q", text)
	}
	return seed, nil
}

// Sum adds up runs, given in the order of their seeds. It keeps one result for
// each spec, so a hunt of any length needs little memory.
type Sum struct {
	Runs   int
	GrewAt int // the last run that took a new action or branch

	first, last uint64
	missing     []string // the seeds between those two that were not added
	totals      []*validator.Result
}

// Add counts one run, which has a result for each of its traces.
func (s *Sum) Add(seed uint64, results ...*validator.Result) {
	s.Runs++
	for gap := s.last + 1; s.last > 0 && gap < seed; gap++ {
		s.missing = append(s.missing, fmt.Sprint(gap))
	}
	s.first, s.last = cmp.Or(s.first, seed), seed
	for _, r := range results {
		if r.Coverage == nil {
			continue
		}
		total := s.total(r.Spec)
		if total == nil {
			total = &validator.Result{
				Spec: r.Spec, Verdict: validator.Accepted, Checked: r.Checked, NotJudged: r.NotJudged,
				Coverage: &validator.Coverage{}, Unmatched: map[string]int{},
			}
			s.totals = append(s.totals, total)
		}
		before := reached(total.Coverage.Actions)
		if total.Coverage.Add(r.Coverage); reached(total.Coverage.Actions) > before {
			s.GrewAt = s.Runs
		}
		total.Events += r.Events
		total.Checked = slices.DeleteFunc(slices.Clone(total.Checked), func(property string) bool {
			return !slices.Contains(r.Checked, property)
		})
		for kind, count := range r.Unmatched {
			total.Unmatched[kind] += count
		}
		const mostWarnings = 20
		for _, warning := range r.Warnings {
			if len(total.Warnings) < mostWarnings && !slices.Contains(total.Warnings, warning) {
				total.Warnings = append(total.Warnings, warning)
			}
		}
	}
}

func (s *Sum) total(spec string) *validator.Result {
	if i := slices.IndexFunc(s.totals, func(r *validator.Result) bool { return r.Spec == spec }); i >= 0 {
		return s.totals[i]
	}
	return nil
}

func reached(counts []validator.Count) (n int) {
	for _, c := range counts {
		n += min(c.Count, 1) + reached(c.Branches)
	}
	return n
}

// Passed returns one result for each spec, for when every run was accepted.
func (s *Sum) Passed() []*validator.Result {
	for _, r := range s.totals {
		r.Hunt = &validator.Hunt{Runs: s.Runs, GrewAt: s.GrewAt}
		if r.Trace = fmt.Sprint("seed ", s.first); s.last > s.first {
			r.Trace = fmt.Sprintf("seeds %d to %d", s.first, s.last)
		}
		if s.missing != nil {
			r.Trace += " but " + strings.Join(s.missing, ", ")
		}
	}
	return s.totals
}

// Failed marks the results of a run that went wrong, and that has been added,
// with its seed and the command that repeats it. Together they get the coverage
// of all the runs.
func (s *Sum) Failed(seed uint64, command string, results ...*validator.Result) {
	worst := max(
		0,
		slices.IndexFunc(results, func(r *validator.Result) bool { return r.Verdict != validator.Accepted }),
	)
	results[worst].Hunt = &validator.Hunt{
		Runs: s.Runs, GrewAt: s.GrewAt, Seed: seed, Command: fmt.Sprintf("TLATRACE_SEED=%d %s", seed, command),
	}
	given := map[string]bool{}
	for i := range results {
		r := results[(worst+i)%len(results)]
		if total := s.total(r.Spec); given[r.Spec] {
			r.Coverage = nil
		} else if total != nil {
			r.Coverage, given[r.Spec] = total.Coverage, true
		}
	}
}
