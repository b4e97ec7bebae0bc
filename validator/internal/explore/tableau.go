package explore

import (
	"encoding/binary"
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
)

// tableau is an automaton that accepts the behaviours of a temporal formula.
type tableau struct {
	starts   []int
	nodes    []*tableauNode
	promises []*machine.Formula // the Eventually subformulas

	ids     map[*machine.Formula]int
	byKey   map[string]int
	covers  map[string][]int
	work    int
	tooBig  bool
	current []int
}

// tableauNode is one way to meet some formulas at a position of a behaviour.
type tableauNode struct {
	literals []*machine.Formula // hold of the state here, or of the step from it
	owed     []*machine.Formula // hold from the next position on
	next     []int
}

const mostTableauWork = 1_000_000

// newTableau returns nil if the automaton would be too large.
func newTableau(f *machine.Formula) *tableau {
	t := &tableau{ids: map[*machine.Formula]int{}, byKey: map[string]int{}, covers: map[string][]int{}}
	t.starts = t.cover([]*machine.Formula{f})
	for i := 0; i < len(t.nodes) && !t.tooBig; i++ {
		t.nodes[i].next = t.cover(t.nodes[i].owed)
	}
	if t.tooBig {
		return nil
	}
	return t
}

func (t *tableau) key(formulas []*machine.Formula) string {
	var ids []int
	for _, f := range formulas {
		if _, known := t.ids[f]; !known {
			t.ids[f] = len(t.ids)
		}
		ids = append(ids, t.ids[f])
	}
	slices.Sort(ids)
	var key []byte
	for _, id := range slices.Compact(ids) {
		key = binary.AppendUvarint(key, uint64(id)+1)
	}
	return string(append(key, 0))
}

// cover returns the nodes that between them meet all the formulas.
func (t *tableau) cover(formulas []*machine.Formula) []int {
	key := t.key(formulas)
	if _, known := t.covers[key]; !known {
		t.current = nil
		t.split(formulas, nil, tableauNode{})
		slices.Sort(t.current)
		t.covers[key] = slices.Compact(t.current)
	}
	return t.covers[key]
}

func with(formulas []*machine.Formula, more ...*machine.Formula) []*machine.Formula {
	return append(slices.Clip(formulas), more...)
}

func (t *tableau) split(todo, done []*machine.Formula, node tableauNode) {
	if t.work++; t.work > mostTableauWork {
		t.tooBig = true
		return
	}
	if len(todo) == 0 {
		key := t.key(node.literals) + t.key(node.owed)
		if _, known := t.byKey[key]; !known {
			t.byKey[key], t.nodes = len(t.nodes), append(t.nodes, &node)
		}
		t.current = append(t.current, t.byKey[key])
		return
	}
	f, todo := todo[0], todo[1:]
	if slices.Contains(done, f) {
		t.split(todo, done, node)
		return
	}
	switch done = with(done, f); f.Op {
	case machine.And:
		t.split(with(todo, f.Kids...), done, node)
	case machine.Or:
		for _, kid := range f.Kids {
			t.split(with(todo, kid), done, node)
		}
	case machine.Always:
		node.owed = with(node.owed, f)
		t.split(with(todo, f.Kids[0]), done, node)
	case machine.Eventually:
		if !slices.Contains(t.promises, f) {
			t.promises = append(t.promises, f)
		}
		t.split(with(todo, f.Kids[0]), done, node)
		node.owed = with(node.owed, f)
		t.split(todo, done, node)
	default:
		node.literals = with(node.literals, f)
		t.split(todo, done, node)
	}
}

// allows reports whether the node's literals of one sort agree with truth.
func (n *tableauNode) allows(sort machine.Connective, truth bits) bool {
	for _, l := range n.literals {
		if l.Op == sort && !truth.meets(l) {
			return false
		}
	}
	return true
}
