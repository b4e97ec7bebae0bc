package validator

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/input"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/validator/internal/alter"
	"github.com/tlatrace/tlatrace/validator/internal/budget"
)

// Sampling chooses the alterations that [Probe] tries.
type Sampling struct {
	// Samples is the most to try; 500 if zero.
	Samples int
	Seed    uint64
}

// Probed says how many altered copies of a run were caught. One that was not caught is no bug by
// itself: it may be another behaviour of the spec.
type Probed struct {
	Tried  int `json:"tried"`
	Caught int `json:"caught"`
	// Undecided counts the copies whose search ran out of states. They are among those not caught.
	Undecided int    `json:"undecided,omitempty"`
	Seed      uint64 `json:"seed"`
	// Groups has those with the smallest share caught first.
	Groups []ProbedGroup `json:"groups"`
}

// ProbedGroup is the alterations of one field, or in one other way, of one kind of line.
type ProbedGroup struct {
	Kind string `json:"kind"`
	// Alteration is changed, dropped, doubled or swapped. Field is set for the first.
	Alteration string `json:"alteration"`
	Field      string `json:"field,omitempty"`
	Tried      int    `json:"tried"`
	Caught     int    `json:"caught"`
	// Note says why none was caught, if the input shows it.
	Note string `json:"note,omitempty"`
	// Missed is the first alteration that was not caught.
	Missed *Missed `json:"missed,omitempty"`
}

// Missed is an alteration that was not caught.
type Missed struct {
	File string `json:"file"`
	Line int    `json:"line"`
	// From and To are the JSON of a changed field.
	From string `json:"from,omitempty"`
	To   string `json:"to,omitempty"`
	// RuleFile and RuleLine place the mapping's rule for the line.
	RuleFile string `json:"rule_file,omitempty"`
	RuleLine int    `json:"rule_line,omitempty"`
}

// Probe validates a run as [Validate] does. If it is accepted, Probe alters it in one place at a time,
// validates each copy, and sets [Result.Probe]. A copy is caught if it is rejected, or is an error.
//
// If ctx or Options.Timeout ends the work, the verdict is inconclusive, and Result.Probe has what was
// tried until then. Options.MaxStates applies to each copy. Options.Shard does not apply.
func Probe(ctx context.Context, spec specmap.Spec, paths []string, sampling Sampling, options Options) *Result {
	ctx, cancel := budget.Watch(ctx, options.Timeout, options.MaxMemory)
	defer cancel()
	progress := options.Progress
	options.Shard, options.Output, options.Progress = nil, nil, nil // a spec would print for every copy
	v := &validation{ctx: ctx, options: options, result: &Result{Trace: strings.Join(paths, " ")}}
	v.options.recording = &input.Recording{}
	run, err := v.load(spec, paths)
	if err != nil {
		v.result.stop(err)
		v.settleWarnings()
		return v.result
	}
	whole := run.check(ctx, options, run.events)
	v.result, whole.result.Unmatched = whole.result, maps.Clone(run.session.Unmatched())
	if v.settleWarnings(); v.result.Verdict != Accepted {
		return v.result
	}
	v.result.Probe = &Probed{Seed: sampling.Seed, Groups: []ProbedGroup{}}
	if err := machine.Try(func() { v.probe(run, whole.search.States, sampling, progress) }); err != nil {
		v.result.stop(err)
	}
	v.result.Probe.sort()
	return v.result
}

func (v *validation) probe(run *loaded, states int, sampling Sampling, progress func(Progress)) {
	const usualSamples, leastStates, moreStates = 500, 100_000, 10
	options, lines := v.options, alter.NewRun(run.session.Trace, v.options.recording, run.events)
	options.Record = false
	// An altered copy can cost far more than the run, since all explanations must be ruled out.
	options.MaxStates = cmp.Or(options.MaxStates, max(leastStates, moreStates*states))
	copies, index := newResumer(v.ctx, run, options), map[*alter.Group]int{}
	plan := lines.Plan(cmp.Or(max(sampling.Samples, 0), usualSamples), sampling.Seed, options.Instance)
	for done, a := range plan {
		verdict := Errored
		if altered, err := lines.Apply(a); err == nil {
			verdict = copies.check(altered)
		}
		if v.ctx.Err() != nil {
			panic(&machine.Interrupted{Cause: context.Cause(v.ctx)})
		}
		p := v.result.Probe
		if _, known := index[a.Group]; !known {
			index[a.Group] = len(p.Groups)
			p.Groups = append(p.Groups, ProbedGroup{
				Kind: a.Kind, Alteration: string(a.Op), Field: a.Field, Note: v.whyUnread(a.Group),
			})
		}
		p.count(&p.Groups[index[a.Group]], verdict, v.missed(lines, a))
		if progress != nil {
			progress(Progress{Events: p.Tried, Fraction: float64(done+1) / float64(len(plan))})
		}
	}
}

func (v *validation) whyUnread(g *alter.Group) string {
	switch {
	case !g.Taken:
		return "no rule takes the line"
	case g.Read:
		return ""
	case v.options.Mapping == nil:
		return "no key of the trace format"
	}
	return "no rule reads it"
}

func (v *validation) missed(lines *alter.Run, a alter.Alteration) *Missed {
	m := &Missed{From: a.From, To: a.To}
	if m.File, m.Line = lines.Place(a.Line); a.Rule != nil {
		m.RuleFile, m.RuleLine = v.options.Mapping.File, a.Rule.Line
	}
	return m
}

func (p *Probed) count(g *ProbedGroup, verdict Verdict, missed *Missed) {
	p.Tried, g.Tried = p.Tried+1, g.Tried+1
	switch verdict {
	case Rejected, Errored:
		p.Caught, g.Caught, g.Note = p.Caught+1, g.Caught+1, ""
	case Inconclusive:
		p.Undecided++
	default:
		g.Missed = cmp.Or(g.Missed, missed)
	}
}

func (p *Probed) sort() {
	slices.SortFunc(p.Groups, func(a, b ProbedGroup) int {
		return cmp.Or(a.Caught*b.Tried-b.Caught*a.Tried, min(len(b.Note), 1)-min(len(a.Note), 1),
			cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Alteration, b.Alteration), cmp.Compare(a.Field, b.Field))
	})
}
