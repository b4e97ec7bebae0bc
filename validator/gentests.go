package validator

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/textfile"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tracefmt"
	"github.com/tlatrace/tlatrace/validator/internal/budget"
	"github.com/tlatrace/tlatrace/validator/internal/cover"
)

// Goal is what the behaviours of [GenerateTests] must take between them.
type Goal string

// The goals.
const (
	AllTransitions Goal = "transitions" // each step that changes a state
	AllActions     Goal = "actions"     // each action, and each branch in one
)

// Tests says what [GenerateTests] wrote.
type Tests struct {
	// Transitions counts the distinct ones that the files take.
	Transitions int `json:"transitions"`
	Files       int `json:"files"`
	Steps       int `json:"steps"`
	// Never names the actions and branches that no state that was explored enables.
	Never []string `json:"never_enabled,omitempty"`
}

const testPrefix = "test-"

// GenerateTests explores a model as [Check] does, but for deadlock, liveness,
// SYMMETRY and VIEW. It writes behaviours that meet the goal into dir, one fully
// logged trace each, and says how many in [Result.Tests].
//
// If a budget runs out, they cover what was explored, and the verdict is
// inconclusive. If the model breaks a property, nothing is written. A folder
// that has tests already is an error.
func GenerateTests(ctx context.Context, spec specmap.Spec, goal Goal, dir string, options Options) *Result {
	r := &Result{Trace: spec.SpecName(), States: new(0), Depth: new(0)}
	if err := r.generateTests(ctx, spec, goal, dir, options); err != nil {
		r.stop(err)
	}
	return r
}

func (r *Result) generateTests(ctx context.Context, spec specmap.Spec, goal Goal, dir string, options Options) error {
	if goal != AllTransitions && goal != AllActions {
		return fmt.Errorf("tests can cover %s or %s, not %q", AllTransitions, AllActions, goal)
	}
	entries, _ := os.ReadDir(dir) // writing reports a folder that cannot be used
	if slices.ContainsFunc(entries, func(e os.DirEntry) bool { return strings.HasPrefix(e.Name(), testPrefix) }) {
		return diag.Pos{File: dir}.Errorf("the folder has %s* files already; remove them, or name another", testPrefix)
	}
	g, err := r.exploreGraph(ctx, spec, goal, options)
	if g == nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return diag.Pos{File: dir}.Wrap(err)
	}
	r.Tests = &Tests{Never: g.Never}
	tour := cover.NewTour(g, func(edge int32) bool {
		if goal == AllActions {
			return slices.Contains(g.Firsts, edge)
		}
		return g.Edges[edge].From != g.Edges[edge].To
	})
	taken := make([]bool, len(g.Edges))
	for walk := tour.Walk(); walk != nil; walk = tour.Walk() {
		if ctx.Err() != nil {
			return &machine.Interrupted{Cause: context.Cause(ctx)}
		}
		name := filepath.Join(dir, fmt.Sprintf("%s%06d.ndjson", testPrefix, r.Tests.Files+1))
		if err := textfile.Write(name, func(w io.Writer) error { return r.writeWalk(w, g, walk) }); err != nil {
			return err
		}
		r.Tests.Files++
		r.Tests.Steps += len(walk) - 1
		for _, edge := range walk {
			if !taken[edge] && g.Edges[edge].IsTransition() {
				r.Tests.Transitions++
			}
			taken[edge] = true
		}
	}
	return nil
}

// exploreGraph sets the verdict. It returns no graph if there is nothing to write.
func (r *Result) exploreGraph(ctx context.Context, spec specmap.Spec, goal Goal, o Options) (*cover.Graph, error) {
	ctx, cancel := budget.Watch(ctx, o.Timeout, o.MaxMemory)
	defer cancel()
	o.branches = true
	run, err := r.openModel(ctx, spec, &o)
	if err != nil {
		return nil, err
	}
	info := r.machine.Info()
	r.Checked, r.NotJudged = slices.Concat(info.Invariants, info.Refines), nil
	if !o.NoLiveness {
		if r.NotJudged, err = info.Liveness(o.Properties); err != nil {
			return nil, err
		}
	}
	g, out, err := cover.Explore(ctx, r.machine, o.exploring(run), goal == AllActions)
	*r.States, *r.Depth = out.States, out.Depth
	switch _, interrupted := errors.AsType[*machine.Interrupted](err); {
	case interrupted:
		r.stop(err)
		r.Cutoff.Advice = "the tests cover only the part that was explored; raise the budget, or shrink the model"
		*r.States = len(g.States) - 1
	case err != nil:
		return nil, err
	case out.Broken != nil:
		r.Verdict, r.Failure = Rejected, r.counterexample(ctx, out, run).failure()
		return nil, nil
	case len(g.Edges) == len(g.Out[cover.Root]):
		return nil, errors.New("the model has no step, so there is nothing to test")
	case goal == AllTransitions && g.Transitions == 0:
		return nil, errors.New("no step of the model changes the state, so there is nothing to test")
	default:
		r.Verdict = Accepted
	}
	return g, nil
}

// writeWalk gives every variable whole at each step, so that a reader needs no updates.
func (r *Result) writeWalk(out io.Writer, g *cover.Graph, walk []int32) error {
	w := tracefmt.NewWriter(out)
	err := w.WriteHeader(r.header)
	if len(g.Out[cover.Root]) == 1 && len(walk) > 1 && r.Verdict == Accepted {
		walk = walk[1:] // there is only one first state
	}
	for _, edge := range walk {
		e := g.Edges[edge]
		event := (&Step{State: g.States[e.To], step: &g.Labels[e.Label]}).asEvent(r.Vars, nil)
		if e.From != cover.Root {
			event.Starts = ""
		}
		err = errors.Join(err, w.Write(event))
	}
	return err
}
