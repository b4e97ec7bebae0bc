// Package ir turns resolved TLA+ into a tree that is ready to compile.
//
// An operator's body is expanded at each use, so that arguments are lazy, an
// instance's substitutions and an operator passed to another cost nothing at
// run time, and each use has a level of its own. Names become slots in a frame.
// Only recursive definitions, and definitions without parameters, are shared,
// as a [Func] with a frame of its own.
package ir

import (
	"sync/atomic"

	"github.com/tlatrace/tlatrace/tla/internal/syntax"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Op is what a node does.
type Op uint8

// The ops, with what Kids holds.
const (
	Const   Op = iota // Value
	Var               // the variable Index
	Bound             // the value in Slot
	Lazy              // Slot.Def, evaluated at most once
	Param             // an argument of a Func, likewise
	Let               // body, after resetting Slots; with Def, a use of that operator
	Call              // Func, with these arguments
	Apply             // the function that Func defines, at one key
	Native            // the Go operator Def, with these arguments
	Lambda            // body over Slots, as an argument of a Native
	Invalid           // cannot be evaluated; Name says why

	And
	Or
	Not
	Implies
	Equiv
	If   // condition, then, else
	Case // pairs of guard and value, then OTHER if there is one
	Equal
	In
	Subset

	Forall // set, body; the name is Slots[0]
	Exists
	Choose
	Filter
	Function
	Map // a set for each of Slots, then body

	Set
	Tuple
	Record    // values; Value is the tuple of field names
	RecordSet // likewise
	FunctionSet
	Product
	Powerset
	BigUnion
	Union
	Intersect
	Minus
	Domain
	Index  // function, key; Index, unless 0, is the length of the tuple that a binder takes apart
	Except // function, keys, new value; Slots[0] is @

	Prime
	Hidden // an instance's variable under ENABLED: primed, the cell Index; else what replaces it
	Unchanged
	Enabled
	Compose // \cdot

	Always
	Eventually
	Fair // Name is WF_ or SF_; ENABLED <<A>>_v, then <<A>>_v
)

// Level is what an expression depends on.
type Level uint8

// The levels.
const (
	ConstantLevel Level = iota
	StateLevel
	ActionLevel
	TemporalLevel
)

// Node is an expression.
type Node struct {
	Op    Op
	Kids  []*Node
	Value value.Value
	Index int
	Slot  *Slot
	Slots []*Slot
	Func  *Func
	Name  string

	// For a use of a definition: the definition, and its arguments (nil for one
	// that is an operator). Name is then how a trace calls it.
	Def  *syntax.Decl
	Args []*Node

	// Src, in Env, is the text that the node came from.
	Src *syntax.Expr
	Env *Env
	// First and Last bound the frame's cells that were allotted inside the node.
	First, Last int
	// IsBox marks the Or that [A]_v becomes.
	IsBox bool
	// Hides, for Enabled, lists the cells of the next state that Hidden nodes use.
	Hides []int

	Facts
	knownHeight int
	folded      atomic.Pointer[value.Value]
	pass        int
}

// Facts are what Analyze finds.
type Facts struct {
	Level Level
	// Vars has a bit for each variable mentioned; see Bit.
	Vars uint64
	// Keeps has a bit for each variable that the action certainly leaves unchanged.
	Keeps uint64
	// Outermost is the Serial of the outermost slot that the node uses and does
	// not bind itself, or Closed.
	Outermost int
	Effects   Effects
	// Loops marks a node whose cost grows with its operands.
	Loops bool
}

// Closed is the Outermost of a node that uses no slot from outside.
const Closed = 1 << 60

// Bit returns a variable's bit in Vars. Variables past the 63rd share one.
func Bit(variable int) uint64 { return 1 << min(variable, 63) }

// Effects are reasons why a node's value does not follow from the state alone.
type Effects uint8

// The effects.
const (
	Volatile   Effects = 1 << iota // random or printing: evaluated at each use, but once in a constant definition
	Stateful                       // reads or changes the checker's own state
	UsesParam                      // its level is that of some caller's argument
	UsesHidden                     // it reads a cell that is no variable's
)

// IsConstant reports whether the node has one value throughout.
func (f *Facts) IsConstant() bool {
	return f.Level == ConstantLevel && f.Outermost == Closed && f.Effects == 0
}

// Slot is a name's place in a frame. A Lazy or Param takes two cells: its value,
// and a stamp that says for which state it was evaluated.
type Slot struct {
	Name   string
	Func   *Func
	Cell   int
	Serial int      // grows inwards
	Def    *Node    // of a Lazy
	Parts  []string // the names of a tuple that a binder takes apart
}

// Names returns the names by which the spec refers to what the slot holds.
func (s *Slot) Names() []string {
	if s.Parts != nil {
		return s.Parts
	}
	return []string{s.Name}
}

// Func is a definition with a frame of its own.
type Func struct {
	ID     int
	Body   *Node
	Params []*Slot
	Cells  int
	Height int   // how deeply the body nests, and so how much stack a call takes
	Outer  *Func // whose frame its free names lie in; nil for none

	// For a function definition: the domain, and the cell in the outer frame that
	// tells one evaluation of the enclosing LET from another.
	Domain *Node
	Marker *Slot

	// Drawn marks a function definition that is random or prints, but is a
	// constant: each key is evaluated once.
	Drawn bool

	Facts
	serial int
	folded atomic.Pointer[value.Value]
}

// Hops returns how many frames lie between f's and outer's.
func (f *Func) Hops(outer *Func) (hops int) {
	for ; f != outer; f = f.Outer {
		hops++
	}
	return hops
}

// Span returns the text of the node.
func (n *Node) Span() syntax.Span {
	if n.Src == nil {
		return syntax.Span{}
	}
	return n.Src.Span
}

// Fail panics with an error at the node.
func (n *Node) Fail(format string, args ...any) { n.Span().Fail(format, args...) }

// Inner returns what a Lazy, a Let, or a Call without arguments stands for, and
// otherwise nil.
func (n *Node) Inner() *Node {
	switch {
	case n.Op == Lazy:
		return n.Slot.Def
	case n.Op == Let:
		return n.Kids[0]
	case n.Op == Call && len(n.Kids) == 0:
		return n.Func.Body
	}
	return nil
}

// Fold returns where the value of a constant node is kept, once some worker has
// needed it. All uses of a definition share one, so a random one is drawn once.
func (n *Node) Fold() *atomic.Pointer[value.Value] {
	if n.Op == Call && len(n.Kids) == 0 {
		return &n.Func.folded
	}
	return &n.folded
}

// Core follows Inner to the end.
func (n *Node) Core() *Node {
	for steps := 0; n.Inner() != nil && steps < 10_000; steps++ { // RECURSIVE F  F == F
		n = n.Inner()
	}
	return n
}

// Walk visits n, its parts and the lazy values that it uses, but not the bodies
// of Funcs. It goes no deeper where visit returns false.
func (n *Node) Walk(visit func(*Node) bool) {
	seen := map[*Slot]bool{}
	var walk func(*Node)
	walk = func(n *Node) {
		if !visit(n) {
			return
		}
		if n.Op == Lazy && !seen[n.Slot] {
			seen[n.Slot] = true
			walk(n.Slot.Def)
		}
		for _, kid := range n.Kids {
			walk(kid)
		}
	}
	walk(n)
}
