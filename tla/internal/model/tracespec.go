package model

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/machine"
)

func (w *worker) LinesRead() bool { return w.m.world.HasLines() }

func (w *worker) LineIn(s machine.State) (diag.Pos, int) {
	m := w.m
	reached := w.steps.FirstStep(s, &machine.Query{Action: machine.AnyAction, Matcher: &m.info.Matcher})
	for _, x := range slices.Concat(m.stepConstraints, m.constraints) {
		if reached != nil && w.Located.Line == 0 {
			w.Begin(s, reached)
			w.Quiet = true
			w.Locate(x)
		}
	}
	return w.Located, w.Position
}
