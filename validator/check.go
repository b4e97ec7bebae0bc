package validator

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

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

func (o *Options) exploring(run *machine.Run) explore.Options {
	exploring := explore.Options{
		DepthFirst: o.DepthFirst, NoDeadlock: o.NoDeadlock, Workers: o.Workers, MaxStates: o.MaxStates, Run: run,
	}
	if o.Progress != nil {
		exploring.Progress = func(states, waiting int) { o.Progress(Progress{States: states, Open: waiting}) }
	}
	return exploring
}

func (r *Result) check(ctx context.Context, spec specmap.Spec, options Options) error {
	run, err := r.openModel(ctx, spec, &options)
	if err != nil {
		return err
	}
	out, err := explore.Check(ctx, r.machine, options.exploring(run))
	*r.States, *r.Depth = out.States, out.Depth
	if err != nil {
		// The budget may be what ended the search, so the account of that has a short one of its own.
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 2*time.Second)
		defer cancel()
		r.counterexample(ctx, out, run).stopped(err)
		return nil
	}
	r.NotJudged = slices.Concat(r.NotJudged, out.Undecided)
	r.Checked = slices.DeleteFunc(r.Checked, func(name string) bool { return slices.Contains(out.Undecided, name) })
	switch {
	case out.Broken != nil:
		r.Verdict, r.Failure = Rejected, r.counterexample(ctx, out, run).failure()
	case out.NoInit:
		return diag.Pos{}.Errorf("the spec has no initial state, so nothing was checked")
	case r.checkUnreduced(ctx, options):
	case len(r.NotJudged) > 0 && !options.NoLiveness:
		r.Verdict = Inconclusive
		r.Cutoff = &Cutoff{
			Reason: fmt.Sprintf("no safety property is broken, but %s cannot be decided (%s)",
				strings.Join(r.NotJudged, ", "), cmp.Or(out.Why, r.machine.Info().WhyUndecided)),
			Advice: "--no-liveness skips such properties",
		}
	default:
		r.Verdict = Accepted
		r.counterexample(ctx, out, run).warnOfShortfall()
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

func (r *Result) counterexample(ctx context.Context, out *explore.Outcome, run *machine.Run) *counterexample {
	return &counterexample{Result: r, out: out, info: r.machine.Info(), worker: r.machine.NewWorker(ctx), run: run}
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
			f.Hints = append(f.Hints, fmt.Sprintf("the behaviour then goes back to state %d, and repeats for ever",
				c.out.Loop+1))
		}
	}
	if t := c.traceSpec(); t != nil {
		t.explain(f)
	}
	c.replay(c.out.Path)
}

// replay finds the action that takes each step of path.
func (c *counterexample) replay(path []machine.State) {
	modeler, _ := c.worker.(machine.Modeler)
	for i, s := range path {
		step := Step{Call: "Init", State: s}
		if c.run.Level = i; i > 0 {
			step = c.stepTo(path[i-1], s)
		}
		if c.run.Level = i + 1; modeler != nil {
			// As in TLC, an alias that cannot be evaluated here is left out.
			_ = machine.Try(func() { step.Shown = modeler.Alias(s, path[min(i+1, len(path)-1)]) })
		}
		c.Steps = append(c.Steps, step)
	}
}

// stepTo finds an action that leads from s to t.
func (c *counterexample) stepTo(s, t machine.State) Step {
	step := Step{State: t, step: &tracefmt.Step{}}
	q := &machine.Query{Action: machine.AnyAction, Matcher: &c.info.Matcher, WantArgs: true}
	c.worker.Next(s, q, func(next *machine.Step) bool {
		step.takeFrom(c.info, next)
		return !next.Next.Equal(t)
	})
	return step
}

// checkUnreduced explores a model again without its SYMMETRY, if that has left
// properties undecided, and reports whether it did. The counts stay as they were.
func (r *Result) checkUnreduced(ctx context.Context, options Options) bool {
	reduced, ok := r.machine.(machine.Reduced)
	if !ok || options.NoLiveness || reduced.Unreduced() == nil {
		return false
	}
	options.Output = nil
	whole := &Result{Trace: r.Trace, States: new(0), Depth: new(0)}
	if err := whole.check(ctx, reduced.Unreduced(), options); err != nil {
		if whole.stop(err); whole.Cutoff != nil {
			whole.Cutoff.Reason += ", while liveness was checked without SYMMETRY"
			whole.Cutoff.Advice = "no safety property is broken, and --no-liveness stops there"
		}
	}
	whole.States, whole.Depth = r.States, r.Depth
	*r = *whole
	return true
}
