package tlcgen

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// TLC cannot draw from a set that it cannot list, so it is offered the members that the event
// mentions. Unless the event gives the very value that is drawn, that is a guess, and a run that
// then gets stuck is undecided, not rejected.

func (r *route) isInfinite(n *ir.Node) bool {
	_, kinds := r.Machine.Unlistable(r.ctx, n)
	return kinds != nil
}

// drawsFromInfiniteSet reports whether a step through n takes a value from a set that TLC cannot list.
func (r *route) drawsFromInfiniteSet(n *ir.Node) bool {
	if !r.logged || n.Level < ir.ActionLevel || n.Def != nil && n.Def.IsRecursive {
		return false
	}
	switch n.Op {
	case ir.In:
		return n.Kids[0].Core().Op == ir.Prime && n.Kids[0].Vars&r.primed == 0 && r.isInfinite(n.Kids[1])
	case ir.Exists:
		return r.isInfinite(n.Kids[0]) || r.drawsFromInfiniteSet(n.Kids[1])
	case ir.And, ir.Or, ir.If, ir.Case, ir.Implies:
		return slices.ContainsFunc(n.Kids, r.drawsFromInfiniteSet)
	}
	return n.Inner() != nil && r.drawsFromInfiniteSet(n.Inner())
}

// primedIn returns a bit for each variable whose next value n speaks of.
func primedIn(n *ir.Node) (vars uint64) {
	n.Walk(func(part *ir.Node) bool {
		switch {
		case part.Op == ir.Prime || part.Op == ir.Unchanged:
			vars |= part.Vars
		case part.Op == ir.Call && part.Level >= ir.ActionLevel && part.Inner() != nil &&
			(part.Def == nil || !part.Def.IsRecursive):
			vars |= primedIn(part.Inner())
		}
		return part.Level >= ir.ActionLevel
	})
	return vars
}

// givesArgument writes the tests that the event gives, as an argument, the value of a bound name.
func (r *route) givesArgument(slot *ir.Slot) (tests []string) {
	args := slices.DeleteFunc(slices.Clone(r.target.Node.Args), func(arg *ir.Node) bool { return arg == nil })
	for i, arg := range args {
		if core := arg.Core(); core.Op == ir.Bound && core.Slot == slot {
			tests = append(tests, r.matcher("GivesArgument", r.name("step"), strconv.Itoa(i+1)))
		}
	}
	return tests
}

// givesVariable is givesArgument for a primed variable.
func (r *route) givesVariable(primed *ir.Node) []string {
	if v := primed.Core().Kids[0].Core(); v.Op == ir.Var {
		return []string{r.matcher("GivesVariable", r.name("step"), quote(r.info.Vars[v.Index]))}
	}
	return nil
}

// set writes a set to draw from. If one of the tests in given holds, the event gives the value.
func (r *route) set(n *ir.Node, given []string) string {
	text := r.operand(n.Src, n.Env)
	set, kinds := r.Machine.Unlistable(r.ctx, n)
	switch {
	case kinds == nil:
		return text
	case !r.logged:
		n.Fail("gen tlc cannot let a hidden step draw from a set that TLC cannot list")
	}
	r.infinite = append(r.infinite, set)
	guesses := call(r.name("W")+"!Guesses", []string{r.name("run"), r.name("step") + ".doubts"})
	return r.matcher("Mentioned", r.name("step"), strconv.Itoa(len(r.infinite)), joined("{", "}", kinds, quote), text,
		strings.Join(append(given, guesses), ` \/ `))
}

// offers writes the fields of a step that say what it may draw from infinite sets.
func (w eventWriter) offers(part event.Part, computedArgs []string, isLast, isWhole bool) string {
	if w.infinite == nil {
		return `"mentions":[]`
	}
	q, mentions, gives := machine.Query{Args: part.Args, Bind: part.Bind}, computedArgs, []string(nil)
	if isLast {
		q.Logs, gives = w.e.Logs, w.replaced(isWhole)
	}
	for _, u := range w.e.Computed {
		for _, operand := range slices.Concat(u.Path, u.Args) {
			if operand.Expr == nil && isLast {
				q.Args = append(slices.Clip(q.Args), operand.Value)
			} else if isWhole { // otherwise it would be evaluated in the wrong state
				mentions = append(mentions, w.operand(operand))
			}
		}
	}
	doubts := w.e.events
	if isWhole && w.e.VClock == nil && !w.e.Timed && q.Pins() {
		doubts = w.e.rank // every guess that fits leads to one state
	}
	members := func(set value.Value) string { return w.list(w.members(&q, set)) }
	return `"mentions":` + joined("[", "]", mentions, asIs) + `,"members":` + joined("[", "]", w.infinite, members) +
		`,"gives":` + joined("[", "]", gives, quote) + `,"doubts":` + strconv.Itoa(doubts)
}

// members returns those of set that a part of a logged value may stand for.
func (w eventWriter) members(q *machine.Query, set value.Value) []value.Value {
	var found []value.Value
	q.Mentions(func(whole value.Value) {
		match.Walk(whole, func(v value.Value) { found = w.info.Matcher.Members(v, set, found) })
	})
	all := value.Set(found...)
	match.Walk(all, func(v value.Value) {
		if v.Kind() != value.KindModel {
			return
		}
		if name := w.model(v.Text(), w.at); !slices.Contains(w.offeredModels, name) {
			w.offeredModels = append(w.offeredModels, name)
		}
	})
	return all.Sorted()
}

// replaced returns the variables whose last update gives all of their value.
func (w eventWriter) replaced(withExpressions bool) (names []string) {
	for i, name := range w.info.Vars {
		var last tracefmt.Update
		if all := w.e.Logs[i].Updates; len(all) > 0 {
			last = all[len(all)-1]
		}
		isWhole := last.Op == "Update" && len(last.Path) == 0
		for _, u := range w.e.Computed {
			if u.Var == name {
				isWhole = u.Op == "Update" && len(u.Path) == 0 && (withExpressions || u.Args[0].Expr == nil)
			}
		}
		if isWhole {
			names = append(names, name)
		}
	}
	return names
}
