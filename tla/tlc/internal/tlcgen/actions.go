package tlcgen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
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
	sites  map[*sites.Site]bool
	logged bool // the event's arguments and bindings apply

	// For each name that the trace binds: the quantifiers written so far that could
	// take it, and what stands for the one that does.
	takers map[string][]string
	taker  map[string]string

	primed uint64 // a bit for each variable to which an earlier conjunct gives a next value
}

// place is where a node stands in Next.
type place struct {
	*ir.Node
	site     *sites.Site
	distance sites.Distance
}

func (p place) kid(i int) place {
	n := p.Inner()
	if i != sites.Inner {
		n = p.Kids[i]
	}
	return place{n, p.site.Kid(i), p.distance.Into(p.Node, p.site)}
}

// action returns the disjunction of the uses of an action.
func (g *generator) action(action int, logged bool) string {
	var uses []string
	for _, site := range g.Machine.Uses(action) {
		r := &route{
			scribe: g.newScribe(), target: site, sites: map[*sites.Site]bool{}, logged: logged,
			takers: map[string][]string{}, taker: map[string]string{},
		}
		root := site
		for s := site; s != nil; s = s.Parent {
			r.sites[s], root = true, s
		}
		uses = append(uses, r.whole(place{g.formulas.Next, root, sites.DistanceTo(site)}))
	}
	return bullets(`\/`, uses...)
}

func (r *route) whole(next place) string {
	var picked []string
	for _, name := range r.boundNames {
		if r.logged && r.picks(next, name) {
			picked, r.taker[name] = append(picked, name), r.local(name+"Taker")
		}
	}
	text := r.write(next)
	for _, name := range picked {
		takers := r.matcher("Takers", r.name("step"), r.text(name), joined("{", "}", r.takers[name], asIs))
		text = quantified(r.taker[name], takers, text)
	}
	if !r.logged || r.boundNames == nil {
		return text
	}
	return bullets(`/\`, r.matcher("Picks", r.name("step"), joined("{", "}", picked, r.text)), text)
}

func (r *route) text(name string) string { return r.literal(value.String(name), diag.Pos{}) }

func (r *route) picks(p place, name string) bool {
	return p.distance.Rivals(p.Node, p.site, name).Best != sites.Never
}

func quantified(name, set, body string) string {
	head := fmt.Sprintf(`\E %s \in %s :`, name, set)
	if strings.Contains(body, "\n") {
		return head + "\n" + indent("  ", body)
	}
	return head + " " + body
}

// write opens a node as far as it must, to follow the route and to reach the
// quantifiers over the names that the trace binds.
func (r *route) write(p place) string {
	body := r.open(p)
	if p.site != r.target || !r.logged {
		return body
	}
	args := slices.DeleteFunc(slices.Clone(p.Args), func(arg *ir.Node) bool { return arg == nil })
	test := r.matcher("Args", r.name("step"), joined("<<", ">>", args, r.node))
	switch {
	case slices.ContainsFunc(args, func(arg *ir.Node) bool { return arg.Level == ir.ActionLevel }):
		return bullets(`/\`, body, test)
	case strings.Contains(body, "\n"):
		return bullets(`/\`, test, body)
	}
	return test + ` /\ ` + body
}

func (r *route) open(p place) string {
	if !r.sites[p.site] || p.site == r.target {
		hasTaker := slices.ContainsFunc(r.boundNames, func(name string) bool { return r.logged && r.picks(p, name) })
		if !hasTaker && !r.drawsFromInfiniteSet(p.Node) {
			return r.operand(p.Src, p.Env)
		}
	}
	switch p.Op {
	case ir.And:
		var items []string
		before := r.primed
		for i, kid := range p.Kids {
			items = append(items, r.write(p.kid(i)))
			r.primed |= primedIn(kid)
		}
		r.primed = before
		return bullets(`/\`, items...)
	case ir.Compose:
		return indent("(", r.write(p.kid(0))) + "\n) \\cdot\n" + indent("(", r.write(p.kid(1))) + "\n)"
	case ir.Exists:
		return r.exists(p)
	case ir.Or, ir.If, ir.Case, ir.Implies:
		return r.choice(p)
	case ir.In:
		return r.node(p.Kids[0]) + ` \in ` + r.set(p.Kids[1], r.givesVariable(p.Kids[0]))
	}
	if p.Def != nil && p.Def.IsRecursive {
		p.Fail("gen tlc cannot follow a name or a bind into a recursive definition")
	}
	return r.write(p.kid(sites.Inner))
}

func (r *route) exists(p place) string {
	slot := p.Slots[0]
	name, given := r.local(slot.Name), r.givesArgument(slot)
	r.slots[slot] = name
	var tests []string
	takes := func(bound, picked string) (isTaker []string) {
		taker := r.taker[bound]
		if taker == "" {
			return nil
		}
		own := fmt.Sprintf("<<%d, %d>>", p.distance.Into(p.Node, p.site).Rank(p.Node), len(r.takers[bound]))
		r.takers[bound] = append(r.takers[bound], own)
		tests = append(tests, r.matcher("Binds", r.name("step"), r.text(bound), picked, taker, own))
		return []string{taker + " = " + own}
	}
	given = append(given, takes(slot.Name, name)...)
	for i, part := range slot.Parts {
		takes(part, fmt.Sprintf("%s[%d]", name, i+1))
	}
	body := bullets(`/\`, append(tests, r.write(p.kid(1)))...)
	if !slices.Contains(word().FindAllString(body, -1), name) && r.isInfinite(p.Kids[0]) && p.Kids[0].IsConstant() {
		return body // any member will do
	}
	return quantified(name, r.set(p.Kids[0], given), body)
}

func (r *route) choice(p place) string {
	arms := r.arms(p)
	if p.Op == ir.Or {
		return bullets(`\/`, slices.DeleteFunc(arms, func(arm string) bool { return arm == "FALSE" })...)
	}
	text := ""
	for i := 0; i+1 < len(p.Kids); i += 2 {
		text += "IF " + r.node(p.Kids[i]) + "\n" + indent("THEN ", arms[i/2]) + "\nELSE\n"
	}
	if len(arms) == len(p.Kids)/2 {
		return text + "     FALSE"
	}
	return text + indent("     ", arms[len(arms)-1])
}

// arms writes the ways through a choice. Each says that no name is taken in another.
func (r *route) arms(p place) []string {
	var arms []string
	counts := []map[string]int{r.countTakers()}
	add := func(text string) { arms, counts = append(arms, text), append(counts, r.countTakers()) }
	for i := range p.Kids {
		switch kid := p.kid(i); {
		case !p.IsArm(i) && (p.Op != ir.Implies || i == 0):
		case r.sites[p.site] && p.site != r.target && !r.sites[kid.site]:
			add("FALSE")
		default:
			add(r.write(kid))
		}
	}
	if p.Op == ir.Implies {
		add("TRUE")
	}
	for i, arm := range arms {
		var tests []string
		for _, name := range r.boundNames {
			all := r.takers[name]
			if others := slices.Concat(all[counts[0][name]:counts[i][name]], all[counts[i+1][name]:]); len(others) > 0 {
				tests = append(tests, r.taker[name]+` \notin `+joined("{", "}", others, asIs))
			}
		}
		if arm != "FALSE" {
			arms[i] = bullets(`/\`, append(tests, arm)...)
		}
	}
	return arms
}

func (r *route) countTakers() map[string]int {
	counts := map[string]int{}
	for name, all := range r.takers {
		counts[name] = len(all)
	}
	return counts
}
