package event

import (
	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input/merge"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// FactsOf returns what an event says of its place in the run.
func FactsOf(e *tracefmt.Event) merge.Facts {
	return merge.Facts{
		At: diag.Pos{File: e.File, Line: e.Line}, Logger: e.Logger, Seq: e.Seq, MidRun: e.Starts == tracefmt.MidRun,
		Clock: e.Clock, HasClock: e.HasClock, VClock: e.VClock,
		Timed: e.Timed, Endless: e.Outcome == tracefmt.Unknown, Written: e.Written, Begin: &e.Begin, End: &e.End,
	}
}
