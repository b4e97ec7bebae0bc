package validator

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input"
	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
)

// verdict completes the result, once the whole trace is checked.
func (v *validation) verdict(s *input.Session) error {
	r, in := v.result, v.first
	r.Coverage, r.Unmatched = v.tally.finish(s.Machine), s.Unmatched()
	if r.Events == 0 && v.options.Shard == nil {
		return fmt.Errorf("the trace has no events of the instance %q", v.options.Instance)
	}
	if r.Verdict = Accepted; in == nil {
		return nil
	}
	if stop := in.stop; stop.Unlisted != "" && stop.UnlistedHidden {
		return stop.UnlistedAt.Pos().Errorf("in a hidden step before this line %s ranges over an infinite set, "+
			"and no step that was tried explains the trace past %s; "+
			"name the actions that may be hidden, or bound the set", stop.Unlisted, stop.Event.Pos())
	} else if stop.Unlisted != "" {
		return stop.UnlistedAt.Pos().Errorf("%s ranges over an infinite set and is not logged here, "+
			"and no value that the event mentions explains the trace past %s; "+
			"log %[1]s, or bound the set (for a built-in spec, with MaxBallot)", stop.Unlisted, stop.Event.Pos())
	}
	r.Verdict, r.Failure = Rejected, in.failure
	if in.linear != nil && in.stop.Event.HasClock && in.stop.Broken == nil {
		r.Failure.Hints = append(r.Failure.Hints, v.swapHints(in)...)
	}
	return nil
}

// settleWarnings puts the warnings in the result. Under Options.Strict one of them undoes the verdict.
func (v *validation) settleWarnings() {
	var err error
	r := v.result
	if r.Warnings, err = v.warnings.Settle(v.options.strict() && r.Verdict != Errored); err != nil {
		r.stop(err)
	}
}

// placeCutoff says how far an interrupted search got. A failure that was found
// before then stands.
func (v *validation) placeCutoff() {
	r := v.result
	if r.Cutoff == nil || v.event == nil {
		return
	}
	in := v.first
	if in != nil && in.failure != nil && in.linear != nil &&
		in.stop.Unlisted == "" && in.stop.Event.Number <= v.event.Number {
		v.warnings.Add(diag.Pos{}.Notef("the rest of the trace was not checked: %s", r.Cutoff.Reason))
		r.Verdict, r.Failure, r.Cutoff = Rejected, in.failure, nil
		return
	}
	e := v.event
	if v.current.ordered != nil {
		e = cmp.Or(v.current.ordered.Stop.Event, v.search.Taking, e)
	}
	r.Cutoff.File, r.Cutoff.Line, r.Cutoff.Event, r.Cutoff.Advice = e.File, e.Line, e.Number, v.advice(e)
}

// advice says what to log, for a search that stopped at e.
func (v *validation) advice(e *event.Event) string {
	var advice []string
	most := func(counts []int) (int, bool) {
		top := slices.Max(append(slices.Clone(counts), 0))
		return slices.Index(counts, top), top > 0
	}
	if i, some := most(v.search.VarChoices); some {
		advice = append(advice, "the variable "+v.info.Vars[i])
	}
	if i, some := most(v.search.ArgChoices); some {
		a := v.info.Actions[i]
		advice = append(advice, fmt.Sprintf("the arguments of %s (%s)", a.Name, strings.Join(a.Params, ", ")))
	}
	if v.search.NameChoices > 0 {
		advice = append(advice, "each event's name")
	}
	switch {
	case advice != nil:
		return "logging " + strings.Join(advice, ", or ") + " would cut the search most"
	case v.search.Hidden > 0:
		return "logging the hidden actions would cut the search most"
	case v.current.ordered != nil:
		return "logging every variable, and bind for each message received, would show which events commute"
	}
	// No finished event left a choice, so only the unfinished one can be to blame.
	part := e.Ways[0][0]
	if part.Action == machine.AnyAction ||
		part.Action >= 0 && len(part.Args) < len(v.info.Actions[part.Action].Params) {
		return "logging this event's name and arguments would cut the search most"
	}
	return "no choice was left open before this event; raise the limit, or log its bind and updates"
}
