package instrument

import (
	"encoding"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"
)

// plan is what reflection says about how to encode a type, worked out once.
type plan struct {
	typ       reflect.Type
	form      form
	key, elem *plan
	needsHeap bool // see borrow

	fields          []field
	hasTagLikeField bool  // a field's name starts with '#'
	fault           error // why the struct cannot be encoded
}

type form int

const (
	byKind form = iota
	byMethod
	asModel
	asSet
	asNumber
)

type field struct {
	name      string
	key       string // the quoted name and a colon
	index     []int
	plan      *plan
	omitEmpty bool
}

var plans sync.Map // reflect.Type to *plan

func planOf(t reflect.Type) *plan {
	if known, ok := plans.Load(t); ok {
		return known.(*plan)
	}
	b := planner{begun: map[reflect.Type]*plan{}}
	p := b.plan(t)
	for _, finish := range b.deferred {
		finish()
	}
	p.needsHeap = needsHeap(t)
	plans.Store(t, p)
	return p
}

// planner makes the plans of a type and its parts, which may refer back to it.
type planner struct {
	begun    map[reflect.Type]*plan
	deferred []func() // run once every plan is whole
}

func formOf(t reflect.Type) form {
	switch pointer := reflect.PointerTo(t); {
	case t == reflect.TypeFor[Model]():
		return asModel
	case t == reflect.TypeFor[json.Number]():
		return asNumber
	case pointer.Implements(reflect.TypeFor[Marshaler]()):
		return byMethod
	case pointer.Implements(reflect.TypeFor[encoding.TextMarshaler]()) && !embedsToken(t):
		return byMethod
	case t.Kind() == reflect.Slice && t.Implements(reflect.TypeFor[interface{ isSet() }]()),
		t.Kind() == reflect.Map && t.Elem().Kind() == reflect.Struct && t.Elem().NumField() == 0:
		return asSet
	}
	return byKind
}

// embedsToken reports whether t has MarshalText only as a message that carries a token.
func embedsToken(t reflect.Type) bool {
	if t.Kind() != reflect.Struct {
		return false
	}
	f, ok := t.FieldByName("Token")
	return ok && f.Anonymous && pointee(f.Type) == reflect.TypeFor[Token]()
}

func pointee(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer {
		return t.Elem()
	}
	return t
}

func (b *planner) plan(t reflect.Type) *plan {
	if p := b.begun[t]; p != nil {
		return p
	}
	p := &plan{typ: t, form: formOf(t)}
	b.begun[t] = p
	switch t.Kind() {
	case reflect.Map:
		p.key, p.elem = b.plan(t.Key()), b.plan(t.Elem())
	case reflect.Pointer, reflect.Slice, reflect.Array:
		p.elem = b.plan(t.Elem())
	case reflect.Struct:
		if p.form == byKind {
			b.planStruct(p)
		}
	}
	return p
}

func (b *planner) planStruct(p *plan) {
	hidden := b.addFields(p, []reflect.Type{p.typ}, nil)
	if hidden && len(p.fields) == 0 {
		p.fault = fmt.Errorf("a %s has only unexported fields; give them tla tags, or it a MarshalTLA method", p.typ)
	}
	all := slices.Clone(p.fields)
	p.fields = slices.DeleteFunc(p.fields, func(f field) bool { // as in Go, the shallower field wins
		return slices.ContainsFunc(all, func(g field) bool { return g.name == f.name && len(g.index) < len(f.index) })
	})
	for i, f := range p.fields {
		if slices.ContainsFunc(p.fields[:i], func(g field) bool { return g.name == f.name }) {
			p.fault = fmt.Errorf("a %s has two fields named %s", p.typ, f.name)
		}
		p.hasTagLikeField = p.hasTagLikeField || strings.HasPrefix(f.name, "#")
	}
}

// tagOf takes no options from a json tag: omitempty there would drop a zero
// that the spec's record has.
func tagOf(f reflect.StructField) (name, options string) {
	if name, options, _ = strings.Cut(f.Tag.Get("tla"), ","); name == "" {
		name, _, _ = strings.Cut(f.Tag.Get("json"), ",")
	}
	return name, options
}

func isOmitted(f reflect.StructField) bool {
	name, _ := tagOf(f)
	return name == "-" || pointee(f.Type) == reflect.TypeFor[Token]()
}

func isHidden(f reflect.StructField) bool {
	_, tagged := f.Tag.Lookup("tla")
	return !f.IsExported() && !tagged
}

// addFields adds the fields of the last struct in a chain of embeddings, and
// reports whether it passed over an unexported one.
func (b *planner) addFields(p *plan, chain []reflect.Type, index []int) (hidden bool) {
	for f := range chain[len(chain)-1].Fields() {
		name, options := tagOf(f)
		at, inner := slices.Concat(index, f.Index), pointee(f.Type)
		switch {
		case isOmitted(f):
		case name == "" && f.Anonymous && inner.Kind() == reflect.Struct && formOf(inner) == byKind:
			if !slices.Contains(chain, inner) {
				hidden = b.addFields(p, append(chain, inner), at) || hidden
			}
		case isHidden(f):
			hidden = true
		default:
			if name == "" {
				name = f.Name
			}
			made := field{name: name, key: string(appendQuoted(nil, name)) + ":", index: at, plan: b.plan(f.Type)}
			for option := range strings.SplitSeq(options, ",") {
				if !b.applyOption(&made, option) {
					p.fault = fmt.Errorf("field %s of %s cannot take the tla option %q", f.Name, p.typ, option)
				}
			}
			p.fields = append(p.fields, made)
		}
	}
	return hidden
}

func (b *planner) applyOption(f *field, option string) bool {
	general := f.plan
	switch t := general.typ; {
	case option == "":
	case option == "omitempty":
		f.omitEmpty = true
	case option == "model" && t.Kind() == reflect.String:
		f.plan = &plan{typ: t, form: asModel}
	case option == "set" && (t.Kind() == reflect.Slice || t.Kind() == reflect.Array || t.Kind() == reflect.Map &&
		(general.form == asSet || t.Elem().Kind() == reflect.Bool)):
		set := &plan{typ: t, form: asSet}
		b.deferred = append(b.deferred, func() { set.key, set.elem = general.key, general.elem })
		f.plan = set
	default:
		return false
	}
	return true
}
