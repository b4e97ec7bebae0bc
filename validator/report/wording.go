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

// This file holds what every format says alike.

func place(file string, line int) string { return diag.Pos{File: file, Line: line}.String() }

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

// position says where in the run its failure lies.
func position(r *validator.Result) string {
	f, where := r.Failure, extent(r)
	if f.Event > 0 {
		if where = fmt.Sprintf("event %d", f.Event); r.Shard == nil {
			where += fmt.Sprintf(" of %d", r.Events)
		}
	}
	if f.Clock != nil {
		where += fmt.Sprintf(", clock %d", *f.Clock)
	}
	if f.Instance != "" {
		where += ", instance " + f.Instance
	}
	return where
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

// oneLine is what follows a result's verdict.
func oneLine(r *validator.Result) string {
	switch r.Verdict {
	case validator.Accepted:
		return r.Trace + "  " + extent(r)
	case validator.Rejected:
		return fmt.Sprintf("%s  (%s)  %s", place(r.Failure.File, r.Failure.Line), position(r), headline(r))
	case validator.Inconclusive:
		return r.Trace + "  " + r.Cutoff.Reason
	}
	return r.Error.Error()
}

// fact is a labelled line under a verdict.
type fact struct {
	Label string `json:"label"`
	Text  string `json:"text"`
}

type facts []fact

// add leaves out a fact with nothing to say.
func (f *facts) add(label string, items ...string) {
	if text := strings.Join(items, ", "); text != "" {
		*f = append(*f, fact{label, text})
	}
}

// worth says how much an acceptance is worth.
func worth(r *validator.Result) (list facts) {
	if r.Verdict != validator.Accepted {
		return nil
	}
	list.add("properties", cmp.Or(strings.Join(r.Checked, ", "), "none were checked"))
	list.add("not judged", r.NotJudged...)
	c := r.Coverage
	if c == nil {
		return list
	}
	list.add("never ran", c.NeverRan()...)
	list.add("never logged", c.Unlogged...)
	if c.Stutters > 0 {
		list.add("stuttering", diag.Count(c.Stutters, "event"))
	}
	const most = 20
	for _, h := range c.Hidden[:min(len(c.Hidden), most)] {
		list.add("hidden step", h.Call+" before "+place(h.File, h.Line))
	}
	if c.HiddenSteps > most {
		list.add("hidden steps", fmt.Sprintf("%d in all", c.HiddenSteps))
	}
	return list
}

// caveats says what part of the input was not checked.
func caveats(r *validator.Result) (list facts) {
	if c := r.Cutoff; c != nil {
		if c.Line > 0 {
			list.add("reached", fmt.Sprintf("%s  (event %d)", place(c.File, c.Line), c.Event))
		} else if r.States != nil {
			list.add("reached", extent(r))
		}
		list.add("advice", c.Advice)
	}
	if t := r.Tests; t != nil {
		list.add("tests", fmt.Sprintf("%s, in %s with %s",
			diag.Count(t.Transitions, "transition"), diag.Count(t.Files, "file"), diag.Count(t.Steps, "step")))
		list.add("never enabled", t.Never...)
	}
	var kinds []string
	for _, kind := range slices.Sorted(maps.Keys(r.Unmatched)) {
		kinds = append(kinds, fmt.Sprintf("%s (%d)", kind, r.Unmatched[kind]))
	}
	list.add("lines that no rule took", kinds...)
	for _, warning := range r.Warnings {
		if isCaveat(warning) {
			list.add("note", warning)
		}
	}
	return list
}

func isCaveat(warning string) bool { return strings.Contains(warning, "not checked") }

// otherWarnings lists the warnings that caveats does not. Beside a text report they go to standard error.
func otherWarnings(r *validator.Result) (list facts) {
	for _, warning := range r.Warnings {
		if !isCaveat(warning) {
			list.add("warning", warning)
		}
	}
	return list
}
