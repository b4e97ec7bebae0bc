package validator

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tracefmt"
	"github.com/tlatrace/tlatrace/validator/internal/budget"
	"github.com/tlatrace/tlatrace/validator/internal/explore"
)

// Check explores every reachable state of a small model, or of a trace spec, as
// TLC does. A rejection has its shortest counterexample in [Result.Steps].
func Check(ctx context.Context, spec specmap.Spec, options Options) *Result {
	ctx, cancel := budget.Watch(ctx, options.Timeout, options.MaxMemory)
	defer cancel()
	r := &Result{Trace: spec.SpecName(), States: new(0), Depth: new(0)}
	if err := r.check(ctx, spec, options); err != nil {
		r.stop(err)
	}
	return r
}

// openModel opens a spec to be explored by itself.
func (r *Result) openModel(ctx context.Context, spec specmap.Spec, options *Options) (*machine.Run, error) {
	warn := func(warning error) { r.Warnings = append(r.Warnings, warning.Error()) }
	setup, err := options.setup(machine.Checking, warn)
	if err != nil {
		return nil, err
	}
	m, err := spec.Open(ctx, setup)
	if err != nil {
		return nil, err
	}
	r.describe(m)
	r.header = tracefmt.Header{Spec: spec.SpecName(), Constants: m.Info().Given, Complete: m.Info().Vars}
	return setup.Run, nil
}

func (r *Result) check(ctx context.Context, spec specmap.Spec, options Options) error {
	run, err := r.openModel(ctx, spec, &options)
	if err != nil {
		return err
	}
	exploring := explore.Options{
		DepthFirst: options.DepthFirst, NoDeadlock: options.NoDeadlock, Workers: options.Workers, MaxStates: options.MaxStates, Run: run,
	}
	if options.Progress != nil {
		exploring.Progress = func(states, waiting int) { options.Progress(Progress{States: states, Open: waiting}) }
	}
	out, err := explore.Check(ctx, r.machine, exploring)
	*r.States, *r.Depth = out.States, out.Depth
	if err != nil {
		return err
	}
	r.NotJudged = slices.Concat(r.NotJudged, out.Undecided)
	r.Checked = slices.DeleteFunc(r.Checked, func(name string) bool { return slices.Contains(out.Undecided, name) })
	switch {
	case out.Broken != nil:
		c := &counterexample{Result: r, out: out, info: r.machine.Info(), worker: r.machine.NewWorker(ctx), run: run}
		r.Verdict, r.Failure = Rejected, c.failure()
	case out.NoInit:
		return diag.Pos{}.Errorf("the spec has no initial state, so nothing was checked")
	case r.checkUnreduced(ctx, options):
	case len(r.NotJudged) > 0 && !options.NoLiveness:
		r.Verdict = Inconclusive
		r.Cutoff = &Cutoff{
			Reason: fmt.Sprintf("no safety property is broken, but %s cannot be decided (%s)", strings.Join(r.NotJudged, ", "), cmp.Or(out.Why, r.machine.Info().WhyUndecided)),
			Advice: "--no-liveness skips such properties",
		}
	default:
		r.Verdict = Accepted
	}
	return nil
}

// counterexample explains a failed check.
type counterexample struct {
	*Result
	out    *explore.Outcome
	info   *machine.Info
	worker machine.Worker
	run    *machine.Run
}

func (c *counterexample) failure() *Failure {
	broken := c.out.Broken
	f := &Failure{Kind: broken.Kind, Property: broken.Name, File: c.Trace}
	if err := machine.Try(func() { c.explain(f) }); err != nil {
		f.Hints = append(f.Hints, "the explanation could not be finished: "+err.Error())
	}
	f.nameGuard()
	return f
}

func (c *counterexample) explain(f *Failure) {
	path, broken := c.out.Path, c.out.Broken
	c.run.Level, c.run.Path = len(path), func() []machine.State { return path }
	switch broken.Kind {
	case explore.Assumption, explore.Postcondition:
		f.Reasons = []Reason{publish("the "+broken.Kind+" is false", *c.out.Reason, nil)}
	case explore.Deadlock:
		f.Reasons = []Reason{{Title: "no step is possible from the last state"}}
	default:
		var from machine.State
		if len(path) > 1 {
			from = path[len(path)-2]
		}
		f.Reasons = explainBroken(c.worker, broken, from, path[len(path)-1], nil)
	}
	if first := f.Reasons[0]; first.File != "" {
		f.File, f.Line = first.File, first.Line
	}
	if broken.Kind == machine.Liveness {
		if c.out.Loop == len(path)-1 {
			f.Hints = append(f.Hints, "the behaviour then stays in its last state for ever")
		} else {
			f.Hints = append(f.Hints, fmt.Sprintf("the behaviour then goes back to state %d, and repeats for ever", c.out.Loop+1))
		}
	}
	c.explainTraceSpec(f)
	c.replay(c.out.Path)
}

// replay finds the action that takes each step of path.
func (c *counterexample) replay(path []machine.State) {
	modeler, _ := c.worker.(machine.Modeler)
	for i, s := range path {
		step := Step{Call: "Init", State: s}
		if c.run.Level = i; i > 0 {
			q := &machine.Query{Action: machine.AnyAction, Matcher: &c.info.Matcher, WantArgs: true}
			c.worker.Next(path[i-1], q, func(next *machine.Step) bool {
				step.takeFrom(c.info, next)
				return !next.Next.Equal(s)
			})
		}
		if c.run.Level = i + 1; modeler != nil {
			// As in TLC, an alias that cannot be evaluated here is left out.
			_ = machine.Try(func() { step.Shown = modeler.Alias(s, path[min(i+1, len(path)-1)]) })
		}
		c.Steps = append(c.Steps, step)
	}
}

// explainTraceSpec says, for a spec that reads a trace, at which line it stops
// and which conjunct stops it.
func (c *counterexample) explainTraceSpec(f *Failure) {
	modeler, ok := c.worker.(machine.Modeler)
	if !ok || !modeler.LinesRead() || f.Kind == explore.Assumption {
		return
	}
	path, stuck := c.out.Path, c.out.Stuck
	switch f.Kind {
	case machine.Invariant, machine.Refinement:
		if c.run.Level = len(path) - 1; len(path) > 1 {
			if at, _ := modeler.LineIn(path[len(path)-2]); at.Line > 0 {
				f.File, f.Line = at.File, at.Line
			}
		}
		return
	case explore.Deadlock:
		stuck = []explore.Reached{{State: path[len(path)-1], Level: len(path)}}
	}
	var furthest []explore.Reached
	var line diag.Pos
	position := -1
	for _, s := range stuck {
		c.run.Level = s.Level
		at, p := modeler.LineIn(s.State)
		if at.Line > 0 && p > position {
			line, position, furthest = at, p, nil
		}
		if at == line && p == position {
			furthest = append(furthest, s)
		}
	}
	if furthest == nil { // the spec has rebuilt its lines, so only the depth tells
		if f.Kind == explore.Deadlock || len(stuck) == 0 {
			return
		}
		furthest = stuck[:1]
	} else {
		f.File, f.Line, f.Explanations = line.File, line.Line, len(furthest)
	}
	x := &explainer{}
	for _, s := range furthest[:min(len(furthest), 16)] {
		c.run.Level = s.Level
		c.explainStuck(x, modeler, s.State)
	}
	reasons := x.nearest()
	f.Reasons = append(reasons[:min(len(reasons), 3)], f.Reasons...)
	c.out.Path = nil // the line says more than thousands of states would
}

func (c *counterexample) explainStuck(x *explainer, modeler machine.Modeler, s machine.State) {
	var blocked []machine.State
	c.worker.Explain(s, &machine.Query{Action: machine.AnyAction, Matcher: &c.info.Matcher}, func(a *machine.Attempt) bool {
		if a.Failed == "" {
			blocked = append(blocked, slices.Clone(a.Next))
		} else {
			x.offer(a.Failed, score{0, 0, a.Held}, func() Reason {
				r := a.Reason()
				return publish(formatCall(r.Name, nil, r.Args)+" is not enabled", r, nil)
			})
		}
		x.attempts++
		return x.attempts < mostAttempts
	})
	for _, t := range blocked {
		if r := modeler.ExplainAllows(s, t); r != nil {
			last := r.Guards[len(r.Guards)-1]
			x.offer(last.Pos.String(), score{0, 1, len(r.Guards)}, func() Reason { return publish(r.Name+" rules out the step", *r, nil) })
		}
	}
}
