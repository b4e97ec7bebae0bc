// Package affected tells for which elements of a set a change of state can change the body of a binder.
//
// [InBody] finds how the body uses what lies outside it. [Doubts] compares two values of each such
// [Use], and gathers the elements for which the body must be evaluated again.
package affected

import (
	"slices"

	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Trend is the way in which a number, a set or a truth may move without harm.
type Trend int

const (
	Falling Trend = iota - 1
	Steady
	Rising
)

// Use is an expression that does not mention the element, and what the body does with it.
type Use struct {
	Source *ir.Node
	Within *ir.Node // the call of the definition in which source lies, if it is not the body itself
	keys   []key    // it is applied to these,
	aspect aspect
	// and the outcome may move in this way,
	harmless Trend
	// or else matters only to the elements that are related to it.
	relation relation
	related  *Locator
	join     []value.Value // for hasMember: the field of a member that the locator equals

	gate   *gate // if set, the source is only the other side of this gate
	behind int   // if not 0, the use that has the gate before this one
}

// key is what a function is applied to. With neither field set, it may be anything.
type key struct {
	constant value.Value
	locator  *Locator
}

// aspect is what is looked at in a value.
type aspect int

const (
	itsWhole aspect = iota
	itsLength
	itsDomain
	itsFront // as far as the related locator, or else anywhere
)

type relation int

const (
	unrelated relation = iota
	isOrdered          // by <, <=, > or >=
	isEqual
	hasMember
)

func (u Use) relate(how relation, to *Locator) Use {
	if u.relation, u.related = how, to; to == nil {
		u.relation = unrelated
	}
	return u
}

func (u *Use) locates() bool {
	return u.related != nil || slices.ContainsFunc(u.keys, func(k key) bool { return k.locator != nil })
}

// moves reports whether u is a sequence that is read at the element's position, or
// a position that the element is compared with.
func (u *Use) moves() bool {
	if len(u.keys) == 0 {
		return u.aspect == itsWhole && (u.relation == isOrdered || u.relation == isEqual) && u.related.Path == nil
	}
	rest := Use{keys: u.keys[1:], related: u.related}
	return u.keys[0].locator != nil && u.keys[0].locator.Path == nil && !rest.locates()
}
