package machine

import (
	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Attempt is one path through an action, up to the guard that stopped it.
type Attempt struct {
	Action int
	Held   int    // how many guards held
	Failed string // identifies the guard that failed; empty if none did
	Next   State  // if none did
	// Asserted says that what failed is an Assert.
	Asserted bool
	// Reason is costly, and may be called only during the yield.
	Reason func() Reason
}

// Reason explains an attempt, or a broken property.
type Reason struct {
	Name   string
	Args   []value.Value
	Pos    diag.Pos
	Guards []Guard // those that held, and last the one that failed
}

// Guard is one condition of an action.
type Guard struct {
	Text  string
	Pos   diag.Pos
	Holds bool
	Depth int // how far it lies inside the failed guard above it
	Reads []Read
	// Action, if the guard is a use of an action, is that call.
	Action string
}

// Read is a value that a guard looked at.
type Read struct {
	Text  string
	Value value.Value
	Place *Place // if it is part of the current state
}

// Place is a part of a variable. The last key may be a member of a set.
type Place struct {
	Var  int
	Path []value.Value
}

// Member returns the member of a set that p stands for in a state, if it stands for one.
func (p Place) Member(s State) (member value.Value, ok bool) {
	last := len(p.Path) - 1
	if last < 0 || (Place{p.Var, p.Path[:last]}).In(s).Kind() != value.KindSet {
		return member, false
	}
	return p.Path[last], true
}

// In returns what a state holds at p: a value, or for a set's member a Boolean.
func (p Place) In(s State) value.Value {
	v := s[p.Var]
	for _, key := range p.Path {
		if v.Kind() == value.KindSet {
			return value.Bool(v.Has(key))
		}
		v = v.Get(key)
	}
	return v
}
