package match

import "github.com/tlatrace/tlatrace/tla/value"

// Place is where some arrays lie in a constant. The elements of an array share one.
type Place struct {
	// AsSet and AsSequence say that the spec has been seen to use the arrays so.
	AsSet, AsSequence bool

	isSequence bool // how they are read
	inner      map[string]*Place
}

// The names of inner places, besides those of an object's fields.
const (
	elementsPlace = "#elements"
	keysPlace     = "#keys"
)

// in returns a place inside p. Where none are told apart, p is nil.
func (p *Place) in(name string) *Place {
	if p == nil {
		return nil
	}
	if p.inner[name] == nil {
		if p.inner == nil {
			p.inner = map[string]*Place{}
		}
		p.inner[name] = &Place{}
	}
	return p.inner[name]
}

// at returns the place of what a function has at key.
func (p *Place) at(key value.Value) *Place {
	name, named := NameOf(key)
	if !named {
		name = elementsPlace
	}
	return p.in(name)
}

// revise makes sequences of the arrays that are used as nothing else, and reports whether any is new.
func (p *Place) revise() (revised bool) {
	if p.AsSequence && !p.AsSet && !p.isSequence {
		p.isSequence, revised = true, true
	}
	for _, inner := range p.inner {
		revised = inner.revise() || revised
	}
	return revised
}

// marks returns kinds that say nothing but where the arrays of logged lie, which is at p.
func (p *Place) marks(logged value.Value) (k *Kinds) {
	switch kind := logged.Kind(); kind {
	case value.KindArray, value.KindSet, value.KindNull:
		var elements *Kinds
		if kind != value.KindNull {
			for _, e := range logged.Elems() {
				elements = elements.Or(p.in(elementsPlace).marks(e))
			}
		}
		switch {
		case kind != value.KindSet && p.isSequence:
			return &Kinds{Others: elements}
		case kind != value.KindSet:
			return &Kinds{Members: elements, Arrays: []*Place{p}}
		case elements != nil:
			return &Kinds{Members: elements}
		}
	case value.KindFunction:
		for _, key := range logged.Keys() {
			keys, entry := p.in(keysPlace).marks(key), p.at(key).marks(logged.Get(key))
			switch name, named := NameOf(key); {
			case keys == nil && entry == nil:
			case named && logged.Len() <= mostFields:
				k = k.Or(&Kinds{Fields: map[string]*Kinds{name: entry}})
			default:
				k = k.Or(&Kinds{Keys: keys, Others: entry})
			}
		}
	}
	return k
}
