package tlcgen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sites"
	"github.com/tlatrace/tlatrace/tla/value"
)

// indent keeps the later lines of text under its first, when lead goes before it.
func indent(lead, text string) string {
	return lead + strings.ReplaceAll(text, "\n", "\n"+strings.Repeat(" ", len(lead)))
}

func bullets(bullet string, items ...string) string {
	if len(items) == 1 {
		return items[0]
	}
	for i, item := range items {
		items[i] = indent(bullet+" ", item)
	}
	return strings.Join(items, "\n")
}

// route writes the part of Next that leads to one use of an action.
type route struct {
	*scribe
	target *sites.Site
	sites  map[*ir.Node]bool
	logged bool     // the event's arguments and bindings apply
	picked []string // the bound names that it has found
}

// action returns the disjunction of the uses of an action, and the names among
// those that the trace binds which it picks.
func (g *generator) action(action int, logged bool) (text string, picked []string) {
	var uses []string
	for _, site := range g.Machine.Uses(action) {
		r := &route{scribe: g.newScribe(), target: site, sites: map[*ir.Node]bool{}, logged: logged}
		for s := site; s != nil; s = s.Parent {
			r.sites[s.Node] = true
		}
		var wanted []string
		if logged {
			wanted = g.boundNames
		}
		uses, picked = append(uses, r.write(g.formulas.Next, true, wanted)), append(picked, r.picked...)
	}
	slices.Sort(picked)
	return bullets(`\/`, uses...), slices.Compact(picked)
}

// picks returns those of the wanted names that n picks.
func picks(n *ir.Node, wanted []string) []string {
	steps, guards := sites.Picks(n)
	return slices.DeleteFunc(slices.Clone(wanted), func(name string) bool { return !slices.Contains(steps, name) && !slices.Contains(guards, name) })
}

func without(names, others []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return slices.Contains(others, name) })
}

// write opens n as far as it must, to follow the route and to reach the
// quantifiers of the wanted names.
func (r *route) write(n *ir.Node, onRoute bool, wanted []string) string {
	if onRoute && n == r.target.Node {
		body := r.write(n, false, wanted)
		if !r.logged {
			return body
		}
		args := slices.DeleteFunc(slices.Clone(n.Args), func(arg *ir.Node) bool { return arg == nil })
		test := r.matcher("Args", r.name("event"), joined("<<", ">>", args, r.node))
		if slices.ContainsFunc(args, func(arg *ir.Node) bool { return arg.Level == ir.ActionLevel }) {
			return bullets(`/\`, body, test)
		} else if !strings.Contains(body, "\n") {
			return test + ` /\ ` + body
		}
		return bullets(`/\`, test, body)
	}
	if wanted = picks(n, wanted); !onRoute && (len(wanted) == 0 || n.Def != nil && n.Def.IsRecursive) {
		return r.operand(n.Src, n.Env)
	}
	switch n.Op {
	case ir.And:
		return r.conjunction(n, onRoute, wanted)
	case ir.Exists:
		return r.exists(n, onRoute, wanted)
	case ir.Or, ir.If, ir.Case, ir.Implies:
		return r.choice(n, onRoute, wanted)
	}
	return r.write(n.Inner(), onRoute, wanted)
}

func (r *route) conjunction(n *ir.Node, onRoute bool, wanted []string) string {
	overSteps, _ := sites.Picks(n)
	var items []string
	for _, kid := range n.Kids {
		own := picks(kid, wanted)
		if kid.Level < ir.ActionLevel { // a name that is picked for the step is not the guard's
			own = without(own, overSteps)
		}
		items, wanted = append(items, r.write(kid, onRoute && r.sites[kid], own)), without(wanted, own)
	}
	return bullets(`/\`, items...)
}

func (r *route) exists(n *ir.Node, onRoute bool, wanted []string) string {
	slot, set := n.Slots[0], r.operand(n.Kids[0].Src, n.Kids[0].Env)
	if kinds := r.Machine.InfiniteKinds(r.ctx, n.Kids[0]); kinds != nil {
		r.needsMentions = true
		set = r.matcher("Mentioned", r.name("event")+".mentions", joined("{", "}", kinds, quote), set)
	}
	name := r.local(slot.Name)
	r.slots[slot] = name
	body := r.write(n.Kids[1], onRoute, without(wanted, []string{slot.Name}))
	if slices.Contains(wanted, slot.Name) {
		r.picked = append(r.picked, slot.Name)
		body = bullets(`/\`, r.matcher("Binds", r.name("event"), value.String(slot.Name).String(), name), body)
	}
	if head := fmt.Sprintf(`\E %s \in %s :`, name, set); strings.Contains(body, "\n") {
		return head + "\n" + indent("  ", body)
	} else {
		return head + " " + body
	}
}

func (r *route) choice(n *ir.Node, onRoute bool, wanted []string) string {
	arm := func(kid *ir.Node) string {
		if onRoute && !r.sites[kid] {
			return "FALSE"
		}
		return bullets(`/\`, append(r.unbound(without(wanted, picks(kid, wanted))), r.write(kid, onRoute, wanted))...)
	}
	text := ""
	switch n.Op {
	case ir.Or:
		var arms []string
		for _, kid := range n.Kids {
			if !onRoute || r.sites[kid] {
				arms = append(arms, arm(kid))
			}
		}
		return bullets(`\/`, arms...)
	case ir.Implies:
		return "IF " + r.node(n.Kids[0]) + "\n" + indent("THEN ", arm(n.Kids[1])) + "\n" + indent("ELSE ", bullets(`/\`, append(r.unbound(wanted), "TRUE")...))
	}
	for pair := range slices.Chunk(n.Kids, 2) {
		if len(pair) == 1 {
			return text + indent("     ", arm(pair[0]))
		}
		text += "IF " + r.node(pair[0]) + "\n" + indent("THEN ", arm(pair[1])) + "\nELSE\n"
	}
	return text + "     FALSE"
}

func (r *route) unbound(names []string) (tests []string) {
	for _, name := range names {
		tests = append(tests, r.matcher("Unbound", r.name("event"), value.String(name).String()))
	}
	return tests
}
