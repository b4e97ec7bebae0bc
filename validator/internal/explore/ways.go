package explore

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
)

// way is one way for a behaviour to meet a temporal formula. Its parts []<>P and
// <>[]P speak only of the cycle in which a behaviour ends, so they are checked
// on that. In a tableau each of them would double the nodes.
type way struct {
	often   []*machine.Formula // each P of []<>P
	finally []*machine.Formula // each P of <>[]P
	rest    []*machine.Formula
}

const mostWays = 1 << 12

// waysOf returns the ways that between them meet f.
func waysOf(f *machine.Formula) []way {
	switch f.Op {
	case machine.And:
		ways := []way{{}}
		for _, kid := range f.Kids {
			more := waysOf(kid)
			if len(ways)*len(more) > mostWays {
				more = []way{{rest: []*machine.Formula{kid}}}
			}
			ways = combine(ways, more)
		}
		return ways
	case machine.Or:
		var ways []way
		for _, kid := range f.Kids {
			ways = append(ways, waysOf(kid)...)
		}
		if slices.ContainsFunc(ways, func(w way) bool { return w.often != nil || w.finally != nil }) {
			return ways
		}
	case machine.Always:
		if kid := f.Kids[0]; kid.Op == machine.Eventually && isLiteral(kid.Kids[0]) {
			return []way{{often: kid.Kids}}
		}
	case machine.Eventually:
		if kid := f.Kids[0]; kid.Op == machine.Always && isLiteral(kid.Kids[0]) {
			return []way{{finally: kid.Kids}}
		}
	}
	return []way{{rest: []*machine.Formula{f}}}
}

func isLiteral(f *machine.Formula) bool { return f.Op == machine.StateAtom || f.Op == machine.StepAtom }

func combine(these, those []way) (both []way) {
	for _, a := range these {
		for _, b := range those {
			both = append(both, way{with(a.often, b.often...), with(a.finally, b.finally...), with(a.rest, b.rest...)})
		}
	}
	return both
}
