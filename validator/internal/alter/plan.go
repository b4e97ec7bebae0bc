// Package alter makes copies of a run that differ from it in one place: a field has another value,
// or a line is dropped, doubled or swapped with the next.
package alter

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/tlatrace/tlatrace/specmap"
)

// Op is a way to alter a line.
type Op string

// The ways.
const (
	Changed Op = "changed"
	Dropped Op = "dropped"
	Doubled Op = "doubled"
	Swapped Op = "swapped"
)

// Alteration is one change to one line.
type Alteration struct {
	*Group
	Line int           // an index into the run's lines
	Rule *specmap.Rule // that takes the line, if one does
	// From and To are the JSON of a changed field.
	From, To string

	field field
}

// Group is the alterations of one field, or in one other way, of one kind of line.
type Group struct {
	Kind, Field string
	Op          Op
	// Taken says that some line of the group makes an event, and Read that its field may go into one.
	Taken, Read bool

	seen   int
	sample []Alteration
}

// planner draws from each group a uniform sample, in one pass over the run.
type planner struct {
	*Run
	random  *rand.Rand
	samples int
	groups  []*Group
	byName  map[[3]string]*Group
	values  pools
	reads   map[ruleField]bool
}

type ruleField struct {
	rule *specmap.Rule
	path string
}

// Plan chooses up to samples alterations, in the order of their lines. The groups take turns, so
// that a rare kind of line is tried as often as a common one. If instance is set, only its lines are.
func (r *Run) Plan(samples int, seed uint64, instance string) (chosen []Alteration) {
	p := &planner{
		Run: r, random: rand.New(rand.NewPCG(seed, 0)), samples: samples,
		byName: map[[3]string]*Group{}, values: pools{}, reads: map[ruleField]bool{},
	}
	for i, l := range r.lines {
		if instance == "" || l.Event != nil && l.Event.Instance == instance {
			p.consider(i)
		}
	}
	shuffle(p.random, p.groups)
	for _, g := range p.groups {
		shuffle(p.random, g.sample)
	}
	for turn := 0; len(p.groups) > 0 && len(chosen) < samples; turn++ {
		p.groups = slices.DeleteFunc(p.groups, func(g *Group) bool { return len(g.sample) <= turn })
		for _, g := range p.groups[:min(len(p.groups), samples-len(chosen))] {
			a := g.sample[turn]
			if a.Op == Changed {
				a.From, a.To = a.field.raw, p.values.other(a.field, p.random)
			}
			chosen = append(chosen, a)
		}
	}
	slices.SortStableFunc(chosen, func(a, b Alteration) int { return a.Line - b.Line })
	return chosen
}

func shuffle[T any](random *rand.Rand, list []T) {
	random.Shuffle(len(list), func(i, k int) { list[i], list[k] = list[k], list[i] })
}

func (p *planner) consider(i int) {
	d := p.describe(i)
	e := p.lines[i].Event
	if e == nil && (d.JSON == "" || d.Rule != nil) { // mere text, or a line that a rule drops
		return
	}
	offer := func(op Op, f field, read bool) {
		g := p.group(cmp.Or(d.Kind, "(no kind)"), f.name, op)
		g.Taken, g.Read = g.Taken || e != nil, g.Read || read
		a := Alteration{Group: g, Line: i, Rule: d.Rule, field: f}
		if g.seen++; len(g.sample) < p.samples {
			g.sample = append(g.sample, a)
		} else if k := p.random.IntN(g.seen); k < p.samples {
			g.sample[k] = a
		}
	}
	offer(Dropped, field{}, true)
	offer(Doubled, field{}, true)
	if p.neighbour(i) >= 0 {
		offer(Swapped, field{}, true)
	}
	for _, f := range p.fields(d) {
		read := p.isRead(i, d.Rule, f.name)
		if read || !isEnvelope(f.name) {
			p.values.add(f)
			offer(Changed, f, read)
		}
	}
}

func (p *planner) group(kind, field string, op Op) *Group {
	name := [3]string{kind, field, string(op)}
	if p.byName[name] == nil {
		p.byName[name] = &Group{Kind: kind, Field: field, Op: op}
		p.groups = append(p.groups, p.byName[name])
	}
	return p.byName[name]
}

func (p *planner) isRead(i int, rule *specmap.Rule, path string) bool {
	if p.trace.Mapper == nil {
		return !slices.Contains(p.lines[i].Event.Ignored, topKey(path))
	}
	key := ruleField{rule, path}
	if _, known := p.reads[key]; !known {
		p.reads[key] = rule != nil && p.trace.Mapper.Reads(rule, path)
	}
	return p.reads[key]
}
