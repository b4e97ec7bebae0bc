package validator

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/validator/internal/explore"
)

// traceSpec explains the outcome of a check in terms of the trace file that the spec reads.
type traceSpec struct {
	*counterexample
	reader machine.TraceReader
}

// traceSpec returns nil for a spec that reads none.
func (c *counterexample) traceSpec() *traceSpec {
	if reader, ok := c.worker.(machine.TraceReader); ok && reader.LinesRead() {
		return &traceSpec{c, reader}
	}
	return nil
}

// lineAt returns the line that the steps from the i-th state of the path look at.
func (t *traceSpec) lineAt(i int) machine.Line {
	return t.lineIn(explore.Reached{State: t.out.Path[i], Level: i + 1})
}

func (t *traceSpec) lineIn(s explore.Reached) machine.Line {
	t.run.Level = s.Level
	return t.reader.LineIn(s.State)
}

// explain says at which line the spec stops, and which conjunct stops it.
func (t *traceSpec) explain(f *Failure) {
	path, stuck := t.out.Path, t.out.Stuck
	isWritten := t.reader.LinesAreWritten()
	switch {
	case f.Kind == explore.Assumption:
		return
	case f.Kind == explore.Deadlock && t.readAll():
		f.Hints = append(f.Hints, "every line of the trace was matched, and the spec has no step after the last; "+
			"give --no-deadlock, or CHECK_DEADLOCK FALSE")
		return
	case f.Kind == explore.Deadlock, f.Kind == machine.Invariant && t.demandsStep(f):
		// Another way through the trace may have got further, but the search ended here.
		stuck = []explore.Reached{{State: path[len(path)-1], Level: len(path)}}
	case f.Kind == machine.Invariant || f.Kind == machine.Refinement:
		if len(path) > 1 && !isWritten && t.lineAt(len(path)-2).Line > 0 {
			at := t.lineAt(len(path) - 2)
			f.File, f.Line = at.File, at.Line
		}
		return
	}
	furthest, line := t.furthest(stuck)
	var obstacles []machine.Obstacle
	x, ofDeepest := &explainer{}, 0
	for i, s := range furthest[:min(len(furthest), 16)] {
		t.run.Level = s.Level
		found := t.reader.Obstacles(s.State)
		goesOn := f.Kind == machine.Liveness && found.Passed != nil
		if line.Line == 0 && (isWritten || goesOn) || isWritten && goesOn {
			return // nothing shows that the records are a trace, or that the spec stops in it
		}
		if obstacles = append(obstacles, found.Failed...); i == 0 {
			ofDeepest = len(obstacles)
		}
		t.offerConstraints(x, s.State, found.Passed)
	}
	nearest, several := nearestObstacles(slices.Clone(obstacles))
	if several { // the other states may be waiting at lines that this one has taken
		nearest, several = nearestObstacles(obstacles[:ofDeepest])
		furthest = furthest[:1]
	}
	if len(nearest) > 0 && nearest[0].Line.Line > 0 {
		line = nearest[0].Line
	}
	if line.Line > 0 {
		f.File, f.Line, f.Explanations = line.File, line.Line, len(furthest)
	} else if f.Kind == explore.Deadlock || len(furthest) == 0 {
		return
	}
	reasons := x.nearest()
	reasons = reasons[:min(len(reasons), mostObstacles)]
	if len(nearest) == 1 && nearest[0].Unknown != "" {
		reasons = nil
	}
	if len(nearest) > 0 && (reasons == nil || nearest[0].Fit > machine.Silent) {
		if nearest[0].Unknown == "" {
			f.Action = nearest[0].Reason.Name
		}
		reasons = append(publishObstacles(nearest, several), reasons...)
	}
	if f.Kind == machine.Invariant { // its own explanation would repeat one of these
		f.Reasons[0].Guards = nil
	}
	f.Reasons = append(reasons, f.Reasons...)
	if !isWritten {
		t.out.Path = nil // the line says more than thousands of states would
	}
}

// demandsStep reports whether the broken invariant says that the next line can be taken.
func (t *traceSpec) demandsStep(f *Failure) bool {
	last := len(t.out.Path) - 1
	if !t.reader.AsksEnabled(t.out.Broken) || t.lineAt(last).Line == 0 {
		return false
	}
	isDisabled := func(g Guard) bool { return !g.Holds && strings.HasPrefix(g.Text, "ENABLED") }
	return slices.ContainsFunc(f.Reasons[0].Guards, isDisabled) || t.reader.Obstacles(t.out.Path[last]).Passed == nil
}

// warnOfShortfall speaks up for a spec that passes though it never gets to the end of its
// trace, as does one that states acceptance by an invariant which a good trace breaks.
func (c *counterexample) warnOfShortfall() {
	t := c.traceSpec()
	if t == nil || c.out.Exited || t.reader.LinesAreWritten() {
		return
	}
	_ = machine.Try(func() { // what cannot be worked out is not said
		for _, s := range c.out.Stuck {
			if line := t.lineIn(s); line.Line == 0 || line.Last {
				return
			}
		}
		furthest, line := t.furthest(c.out.Stuck)
		if len(furthest) == 0 || line == t.lineIn(explore.Reached{State: c.out.First, Level: 1}) {
			return // what never moves on may be a table, and no trace
		}
		if c.run.Level = furthest[0].Level; t.reader.Obstacles(furthest[0].State).Passed == nil {
			c.Warnings = append(c.Warnings,
				fmt.Sprintf("%s: the spec takes no step for this line, and no property is broken by that", line.Pos))
		}
	})
}

// readAll reports whether the path ends with no line to look at, having looked at the last.
func (t *traceSpec) readAll() bool {
	for i := len(t.out.Path) - 1; i >= 0; i-- {
		if line := t.lineAt(i); line.Line > 0 {
			return line.Last && i < len(t.out.Path)-1
		}
	}
	return false
}

// furthest returns those of some states, the deepest first, that got furthest in the trace.
func (t *traceSpec) furthest(stuck []explore.Reached) (furthest []explore.Reached, line machine.Line) {
	if len(stuck) > 1 && !t.hasThreads() {
		for _, s := range stuck {
			at := t.lineIn(s)
			if at.Line > 0 && (line.Line == 0 || at.Index > line.Index) {
				line, furthest = at, nil
			}
			if at.Line > 0 && at == line {
				furthest = append(furthest, s)
			}
		}
	}
	if furthest != nil || len(stuck) == 0 {
		return furthest, line
	}
	// With several cursors, or with lines that the spec has rebuilt, only the depth tells.
	return stuck[:1], t.lineIn(stuck[0])
}

// hasThreads reports whether the first steps look at several lines, as with a cursor for each thread.
func (t *traceSpec) hasThreads() bool {
	t.run.Level = 1
	return t.out.First != nil && len(t.reader.Obstacles(t.out.First).Lines) > 1
}

func (t *traceSpec) offerConstraints(x *explainer, s machine.State, passed []machine.State) {
	modeler, ok := t.worker.(machine.Modeler)
	for i := 0; ok && i < len(passed); i++ {
		if r := modeler.ExplainAllows(s, passed[i]); r != nil {
			held := 0
			for _, g := range r.Guards {
				if g.Holds {
					held++
				}
			}
			x.offer(r.Guards[len(r.Guards)-1].Pos.String(), score{held, len(r.Guards)}, func() Reason {
				r.Guards = unwrapped(r.Guards)
				return publish(r.Name+" rules out the step", *r, nil)
			})
		}
	}
}

// unwrapped leaves out a guard that only holds all the others, as a constraint's whole body does.
func unwrapped(guards []machine.Guard) []machine.Guard {
	isOuter := func(g machine.Guard) bool { return g.Depth == 0 }
	if len(guards) < 2 || guards[0].Reads != nil || slices.ContainsFunc(guards[1:], isOuter) {
		return guards
	}
	inner := slices.Clone(guards[1:])
	for i := range inner {
		inner[i].Depth--
	}
	return inner
}

const mostObstacles = 3

// nearestObstacles returns the best few, and whether they are of several lines: then the best for each.
func nearestObstacles(all []machine.Obstacle) (nearest []machine.Obstacle, several bool) {
	const mostThreads = 12
	slices.SortStableFunc(all, func(a, b machine.Obstacle) int {
		return cmp.Or(cmp.Compare(b.Fit, a.Fit), b.Held-a.Held)
	})
	var each []machine.Obstacle
	for _, o := range all {
		if o.Line.Line > 0 &&
			!slices.ContainsFunc(each, func(known machine.Obstacle) bool { return known.Line == o.Line }) {
			each = append(each, o)
		}
	}
	if len(each) > 1 {
		return each[:min(len(each), mostThreads)], true
	}
	if len(each) == 1 && each[0].Fit == machine.OtherEvent {
		return each, false
	}
	if i := slices.IndexFunc(all, func(o machine.Obstacle) bool { return o.Unknown != "" }); i >= 0 {
		return all[i : i+1], false
	}
	for _, o := range all {
		isNew := !slices.ContainsFunc(nearest, func(known machine.Obstacle) bool {
			return known.Reason.Name == o.Reason.Name
		})
		if isNew && len(nearest) < mostObstacles && o.Fit >= min(all[0].Fit, machine.Silent) {
			nearest = append(nearest, o)
		}
	}
	return nearest, false
}

func publishObstacles(obstacles []machine.Obstacle, withLines bool) (reasons []Reason) {
	for _, o := range obstacles {
		call := formatCall(o.Reason.Name, nil, o.Reason.Args)
		reason := publish(call+" is not enabled", o.Reason, nil)
		if o.Unknown != "" {
			reason = Reason{Title: o.Unknown}
		} else if o.Fit == machine.Silent {
			reason.Title = call + ", which takes no line, is not enabled"
		}
		if withLines {
			reason.Title = o.Line.String() + ": " + reason.Title
		}
		reasons = append(reasons, reason)
	}
	return reasons
}

// stopped records the error that ended a check. For a trace spec it adds the line
// that was being read, or the steps that went on while the trace stood still.
func (c *counterexample) stopped(err error) {
	c.stop(err)
	t := c.traceSpec()
	if t == nil || len(c.out.Path) == 0 {
		return
	}
	c.run.Path = func() []machine.State { return c.out.Path }
	_ = machine.Try(func() { // what cannot be worked out is not said
		if c.Cutoff != nil {
			c.Cutoff.Advice = t.runaway()
			return
		}
		last := len(c.out.Path) - 1
		c.run.Level = last + 1
		line := t.reader.LineAtFault(c.out.Path[last])
		if line.Line == 0 && last > 0 { // a property fails in the state that the line before led to
			line = t.lineAt(last - 1)
		}
		isNamed := line.File == c.Error.File && !t.reader.LinesAreWritten()
		if line.Line > 0 && !isNamed && !strings.Contains(c.Error.Message, line.File+":") {
			c.Error.Message += fmt.Sprintf(" (while reading %s)", line.Pos)
		}
	})
}

// runaway names the actions that the path ends with, if it repeats them at one line.
func (t *traceSpec) runaway() string {
	const fewest, most = 4, 50
	path, counts := t.out.Path, map[string]int{}
	line, steps := t.lineAt(len(path)-1), 0
	for i := len(path) - 2; i >= 0 && steps < most && t.lineAt(i) == line; i-- {
		counts[t.stepTo(path[i], path[i+1]).step.Name]++
		steps++
	}
	maps.DeleteFunc(counts, func(_ string, count int) bool { return count < 2 })
	names := strings.Join(slices.Sorted(maps.Keys(counts)), ", ")
	switch {
	case steps >= fewest && names != "" && line.Line > 0:
		return fmt.Sprintf("the trace stands still at %s while the spec repeats %s; bound that, as with a CONSTRAINT",
			line.Pos, names)
	case steps >= fewest && names != "" && !t.reader.LinesAreWritten():
		return fmt.Sprintf("the spec repeats %s and reads no line; bound that, as with a CONSTRAINT", names)
	case line.Line > 0:
		return "the search got as far as " + line.String()
	}
	return ""
}
