// Package value holds immutable TLA+ values.
//
// A [Value] is two words and carries its own hash, so most comparisons never
// look inside it. An operation that changes a collection returns a new value
// that shares structure with the old one. Values are safe for concurrent use.
//
// As in TLA+, tuples, sequences and records are all functions. A method used
// on the wrong kind of value panics with an [*Error], which the validator
// reports as an error in the spec.
//
// A program that writes a spec or reads a result needs none of [Array], [Null],
// [Rule] and [ByRule]. They serve this module's reader and evaluator.
package value

import (
	"fmt"
	"math/big"
	"sync/atomic"

	"github.com/cespare/xxhash/v2"
)

// Kind is the sort of a value.
type Kind uint8

// The kinds of value.
const (
	KindInvalid  Kind = iota // the zero Value
	KindBool                 // TRUE or FALSE
	KindInt                  // an integer of any size
	KindString               // text
	KindModel                // a model value, equal only to itself
	KindSet                  // a finite set, held as its elements
	KindFunction             // a function, record, tuple or sequence
	KindRule                 // a set given by a [Rule], such as Nat
	KindArray                // a plain JSON array, not yet known to be a set or a sequence
	KindNull                 // a JSON null, not yet matched with a spec's value
)

// Value is a TLA+ value. The zero Value is no value at all.
//
// Compare values with [Value.Equal]. The == operator tests identity, which
// implies equality but does not follow from it.
type Value struct {
	o *object
	n int64 // the integer itself, or the hash of any other value
}

type object struct {
	kind  Kind
	plain bool // an array or a null lies somewhere inside
	keyed bool // a function that is held as a tree, and is no sequence
	grown bool // made by changing a large set or domain
	size  uint32
	elems []Value // elements or function values; nil when extra.root holds them
	keys  *object // a flat function's domain; nil for a sequence
	extra *extra
}

// extra holds what few values need, to keep the common ones small.
type extra struct {
	text    string
	big     *big.Int
	rule    Rule
	root    *node
	offset  int   // of a sequence's positions in root
	tail    *tail // holds the entries of a sequence that root lacks
	lineage atomic.Pointer[lineage]
	listing atomic.Pointer[listing]
	cuts    atomic.Int32 // how often a sequence has been sliced
	owner   *extra       // of the function whose domain this is, which keeps the lineage
}

// Error is the panic value of an operation on the wrong kind of value.
type Error struct{ Message string }

func (e *Error) Error() string { return e.Message }

func (v Value) mustBe(kind Kind, what string) {
	if v.Kind() != kind {
		v.isNot(what)
	}
}

func (v Value) isNot(what string) {
	panic(&Error{fmt.Sprintf("expected %s, found %s", what, v.Brief(120))})
}

var (
	smallInt   = &object{kind: KindInt}
	boolObject = &object{kind: KindBool}
	trueValue  = Value{boolObject, 0x6a09e667f3bcc909}
	falseValue = Value{boolObject, 0x6a09e667f3bcc908}
	nullValue  = Value{&object{kind: KindNull, plain: true}, 0x5be0cd19137e2179}
)

// Bool returns TRUE or FALSE.
func Bool(b bool) Value {
	if b {
		return trueValue
	}
	return falseValue
}

// Int returns the integer n.
func Int(n int) Value { return Value{smallInt, int64(n)} }

// BigInt returns the integer n. It keeps no reference to n.
func BigInt(n *big.Int) Value {
	if n.IsInt64() && int64(int(n.Int64())) == n.Int64() {
		return Value{smallInt, n.Int64()}
	}
	hash := int64(xxhash.Sum64(n.Bytes())) + int64(n.Sign())
	return Value{&object{kind: KindInt, extra: &extra{big: new(big.Int).Set(n)}}, hash}
}

// interned is a cache, not a table: it stays this size however many strings
// a trace holds. A string that misses it is merely slower to compare.
var interned [1 << 14]atomic.Pointer[object]

func intern(kind Kind, text string, hash int64) Value {
	slot := &interned[uint64(hash)%uint64(len(interned))]
	if o := slot.Load(); o != nil && o.kind == kind && o.extra.text == text {
		return Value{o, hash}
	}
	// The copy lets go of the line that text was cut from.
	o := &object{kind: kind, extra: &extra{text: string([]byte(text))}}
	slot.Store(o)
	return Value{o, hash}
}

// String returns the string s.
func String(s string) Value { return intern(KindString, s, int64(xxhash.Sum64String(s))) }

// Model returns the model value of that name.
func Model(name string) Value {
	return intern(KindModel, name, int64(xxhash.Sum64String(name))^seedModel)
}

// Null is for this module's own use. It returns a JSON null, as a trace holds it.
func Null() Value { return nullValue }

// Array is for this module's own use; see [Set] and [Tuple]. It returns a plain JSON array, as a trace holds it.
func Array(elems ...Value) Value {
	o := newObject(KindArray, len(elems))
	copy(o.elems, elems)
	v := sealSequence(o)
	o.plain = true
	v.n ^= seedArray
	return v
}

// Rule is for this module's own use. It describes a set that is too large to hold, or is infinite.
type Rule interface {
	// Has reports whether v is in the set.
	Has(v Value) bool
	// List returns the set with its elements, or false if there are too many.
	List() (Value, bool)
	// String is the set in TLA+. Rules that print alike are equal.
	String() string
}

// ByRule returns the set that r describes.
func ByRule(r Rule) Value {
	both := &struct {
		object
		more extra
	}{}
	both.kind, both.more.rule, both.extra = KindRule, r, &both.more
	return Value{&both.object, seedRule}
}

// Kind returns the sort of v.
func (v Value) Kind() Kind {
	if v.o == nil {
		return KindInvalid
	}
	return v.o.kind
}

// IsValid reports whether v is not the zero Value.
func (v Value) IsValid() bool { return v.o != nil }

// IsPlain reports whether v holds a plain JSON array or null at any depth.
func (v Value) IsPlain() bool { return v.o != nil && v.o.plain }

// Hash returns a hash of v. Equal values have equal hashes, in every process.
func (v Value) Hash() uint64 { return uint64(mix(v.n)) }

// Bool returns the truth of a Boolean.
func (v Value) Bool() bool {
	if v.o != boolObject {
		v.isNot("TRUE or FALSE")
	}
	return v.n&1 == 1
}

// SmallInt returns v if it is an integer that fits an int.
func (v Value) SmallInt() (int, bool) { return int(v.n), v.o == smallInt }

// Int returns an integer that fits an int.
func (v Value) Int() int {
	if v.o != smallInt {
		v.isNot("a machine-size integer")
	}
	return int(v.n)
}

// BigInt returns a copy of any integer.
func (v Value) BigInt() *big.Int {
	v.mustBe(KindInt, "an integer")
	if v.o == smallInt {
		return big.NewInt(v.n)
	}
	return new(big.Int).Set(v.o.extra.big)
}

// Text returns the characters of a string or the name of a model value.
func (v Value) Text() string {
	if k := v.Kind(); k != KindString && k != KindModel {
		v.isNot("a string")
	}
	return v.o.extra.text
}

// Rule returns the rule of a set made by [ByRule].
func (v Value) Rule() Rule {
	v.mustBe(KindRule, "a set given by a rule")
	return v.o.extra.rule
}

// Len returns the size of a set, of an array, or of a function's domain.
func (v Value) Len() int {
	if k := v.Kind(); k != KindSet && k != KindFunction && k != KindArray {
		v.isNot("a finite set or a function")
	}
	return int(v.o.size)
}

// Elems returns the elements of a set or array, or the values of a function in
// the order of its [Value.Keys]. A set's order is arbitrary but the same in
// every process, with integers ascending. The caller must not change the slice.
//
// A large collection is listed anew at each call: [Value.Get] and [Value.All] are
// the ways to read a part of it.
func (v Value) Elems() []Value {
	if v.o != nil && v.o.elems != nil {
		return v.o.elems
	}
	if v.Len() == 0 {
		return nil
	}
	return append(v.o.extra.root.list(v.o.kind == KindFunction), v.tail()...)
}

func (v Value) root() *node {
	if v.o.extra == nil {
		return nil
	}
	return v.o.extra.root
}

type roomy[Room any] struct {
	object
	room Room
}

// newObject makes a small collection in one allocation.
func newObject(kind Kind, n int) *object {
	var o *object
	switch n {
	case 0:
		o = &object{}
	case 1:
		both := new(roomy[[1]Value])
		o, both.elems = &both.object, both.room[:]
	case 2:
		both := new(roomy[[2]Value])
		o, both.elems = &both.object, both.room[:]
	case 3:
		both := new(roomy[[3]Value])
		o, both.elems = &both.object, both.room[:]
	case 4:
		both := new(roomy[[4]Value])
		o, both.elems = &both.object, both.room[:]
	case 5, 6:
		both := new(roomy[[6]Value])
		o, both.elems = &both.object, both.room[:n:n]
	case 7, 8:
		both := new(roomy[[8]Value])
		o, both.elems = &both.object, both.room[:n:n]
	default:
		o = &object{elems: make([]Value, n)}
	}
	o.kind, o.size = kind, uint32(n)
	return o
}
