package explore_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/tools/tlatest"
	"github.com/tlatrace/tlatrace/validator/internal/explore"
)

func TestCases(t *testing.T) { tlatest.Run(t, "testdata/*.txtar") }

func check(t *testing.T, body, config string, options explore.Options) (*explore.Outcome, error) {
	t.Helper()
	files := fstest.MapFS{
		"M.tla": {Data: []byte("---- MODULE M ----\nEXTENDS Integers\nVARIABLE x\n" + body + "\n====")},
		"M.cfg": {Data: []byte(config)},
	}
	options.Run = &machine.Run{}
	setup := machine.Setup{Purpose: machine.Checking, Run: options.Run}
	m, err := tla.Spec{File: "M.tla", FS: files}.Open(t.Context(), setup)
	if err != nil {
		t.Fatal(err)
	}
	return explore.Check(t.Context(), m, options)
}

const tree = "Init == x = 1\nNext == x < 500 /\\ x' \\in {2 * x, 2 * x + 1}\nAvoids == x # 333"

func TestCounterexampleIsTheSameOnAnyThreads(t *testing.T) {
	for _, options := range []explore.Options{{Workers: 1}, {Workers: 4}, {DepthFirst: true}} {
		options.NoDeadlock = true
		out, err := check(t, tree, "INVARIANT Avoids", options)
		if got := fmt.Sprint(out.Path, err); got != "[[1] [2] [5] [10] [20] [41] [83] [166] [333]] <nil>" {
			t.Errorf("%+v: got %s", options, got)
		}
	}
}

func TestBudgetAndProgress(t *testing.T) {
	most := 0
	options := explore.Options{MaxStates: 100, NoDeadlock: true, Progress: func(states, _ int) { most = states }}
	if out, err := check(t, tree, "", options); err == nil || out.States != 101 || most != 63 {
		t.Errorf("got %d states, last reported %d, %v", out.States, most, err)
	}
}

// formula is a temporal formula over x, and its truth at each position of a lasso.
type formula struct {
	text  string
	truth func(l lasso, at int) bool
}

type lasso struct {
	states []int
	loop   int
}

func (l lasso) ever(from int, holds func(at int) bool) bool {
	for at := min(from, l.loop); at < len(l.states); at++ {
		if holds(at) {
			return true
		}
	}
	return false
}

func not(f formula) formula {
	return formula{"~(" + f.text + ")", func(l lasso, at int) bool { return !f.truth(l, at) }}
}

func eventually(f formula) formula {
	return formula{"<>(" + f.text + ")", func(l lasso, from int) bool {
		return l.ever(from, func(at int) bool { return f.truth(l, at) })
	}}
}

func always(f formula) formula { return formula{"[](" + f.text + ")", not(eventually(not(f))).truth} }

const size = 3

func randomFormula(r *rand.Rand, depth int) formula {
	if depth == 0 {
		k := r.IntN(size)
		atom := formula{fmt.Sprint("x = ", k), func(l lasso, at int) bool { return l.states[at] == k }}
		return []formula{atom, not(atom), always(eventually(atom)), eventually(always(not(atom)))}[r.IntN(4)]
	}
	a, b := randomFormula(r, depth-1), randomFormula(r, r.IntN(depth))
	either := formula{"(" + a.text + `) \/ (` + b.text + ")", func(l lasso, at int) bool {
		return a.truth(l, at) || b.truth(l, at)
	}}
	return []formula{either, not(either), either, always(a), eventually(a)}[r.IntN(5)]
}

// anyLasso reports whether some short lasso that starts as path does is a counterexample.
func anyLasso(path []int, steps [size][]int, breaks func(lasso) bool) bool {
	last := path[len(path)-1]
	for loop, s := range path {
		if (s == last || slices.Contains(steps[last], s)) && breaks(lasso{path, loop}) {
			return true
		}
	}
	return len(path) < 8 && slices.ContainsFunc(steps[last], func(next int) bool {
		return next != last && anyLasso(append(slices.Clip(path), next), steps, breaks)
	})
}

// Each counterexample is one, and none is missed that trying all short lassos finds.
func TestLivenessAgreesWithTryingAllLassos(t *testing.T) {
	r, broken := rand.New(rand.NewPCG(1, 1)), 0
	const rounds = 400
	for range rounds {
		var steps [size][]int
		next := []string{"FALSE"}
		for range 2 + r.IntN(4) {
			from, to := r.IntN(size), r.IntN(size)
			steps[from], next = append(steps[from], to), append(next, fmt.Sprintf(`(x = %d /\ x' = %d)`, from, to))
		}
		assumed, f := eventually(randomFormula(r, r.IntN(2))), eventually(randomFormula(r, 2))
		if r.IntN(2) == 0 {
			f = not(not(always(randomFormula(r, 2))))
		}
		breaks := func(l lasso) bool { return assumed.truth(l, 0) && !f.truth(l, 0) }
		body := fmt.Sprintf("Spec == x = 0 /\\ [][%s]_x /\\ %s\nP == %s",
			strings.Join(next, ` \/ `), assumed.text, f.text)
		out, err := check(t, body, "SPECIFICATION Spec PROPERTY P", explore.Options{NoDeadlock: true})
		if err != nil || out.Undecided != nil {
			t.Fatalf("%s: %v %s", body, err, out.Why)
		}
		if out.Broken == nil {
			if anyLasso([]int{0}, steps, breaks) {
				t.Fatalf("%s: a counterexample is missed", body)
			}
			continue
		}
		broken++
		found := lasso{loop: out.Loop}
		for _, s := range out.Path {
			found.states = append(found.states, s[0].Int())
		}
		if !breaks(found) {
			t.Fatalf("%s: %v is no counterexample", body, found)
		}
	}
	if broken < rounds/5 || broken > rounds*4/5 {
		t.Errorf("%d of %d are broken, so one verdict is hardly tried", broken, rounds)
	}
}
