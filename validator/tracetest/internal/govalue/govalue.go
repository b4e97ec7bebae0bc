// Package govalue turns a spec's values into Go values, by the reverse of the rules of package instrument.
package govalue

import (
	"cmp"
	"encoding"
	"fmt"
	"math/big"
	"reflect"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/instrument"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Decoder knows, by its matcher, which of a spec's values stands for no value.
type Decoder struct{ *match.Matcher }

// Decode sets to, which must be addressable and zero.
func (d Decoder) Decode(v value.Value, to reflect.Value) error {
	if v.Kind() == value.KindRule {
		if listed, ok := v.Rule().List(); ok {
			v = listed
		}
	}
	switch x := to.Addr().Interface().(type) {
	case *value.Value:
		*x = v
		return nil
	case interface{ UnmarshalTLA(value.Value) error }:
		return x.UnmarshalTLA(v)
	case instrument.Marshaler:
		return fmt.Errorf("a %s has MarshalTLA, so it needs UnmarshalTLA(value.Value) error too", to.Type())
	case *big.Int:
		if v.Kind() == value.KindInt {
			x.Set(v.BigInt())
			return nil
		}
	case encoding.TextUnmarshaler:
		if isText(v) {
			return x.UnmarshalText([]byte(v.Text()))
		}
	}
	return d.byKind(v, to)
}

func isText(v value.Value) bool { return v.Kind() == value.KindString || v.Kind() == value.KindModel }

func misfit(v value.Value, t reflect.Type) error {
	return fmt.Errorf("%s does not fit a Go %s", v.Brief(80), t)
}

func (d Decoder) byKind(v value.Value, to reflect.Value) error {
	kind, t := to.Kind(), to.Type()
	isInt, isSet := v.Kind() == value.KindInt, v.Kind() == value.KindSet || v.Kind() == value.KindArray
	switch {
	case v.Kind() == value.KindNull:
	case kind == reflect.Pointer && d.isNone(v):
	case kind == reflect.Pointer:
		to.Set(reflect.New(t.Elem()))
		return d.Decode(v, to.Elem())
	case kind == reflect.Interface && t.NumMethod() == 0:
		held := reflect.New(naturalType(v)).Elem()
		defer func() { to.Set(held) }()
		return d.Decode(v, held)
	case kind == reflect.Bool && v.Kind() == value.KindBool:
		to.SetBool(v.Bool())
	case kind == reflect.String && isText(v):
		to.SetString(v.Text())
	case isInt && to.CanInt() && v.BigInt().IsInt64() && !to.OverflowInt(v.BigInt().Int64()):
		to.SetInt(v.BigInt().Int64())
	case isInt && to.CanUint() && v.BigInt().IsUint64() && !to.OverflowUint(v.BigInt().Uint64()):
		to.SetUint(v.BigInt().Uint64())
	case isInt && to.CanFloat():
		whole, _ := v.BigInt().Float64()
		if to.SetFloat(whole); new(big.Float).SetInt(v.BigInt()).Cmp(big.NewFloat(to.Float())) != 0 {
			return misfit(v, t)
		}
	case (kind == reflect.Slice || kind == reflect.Array) && (isSet || v.IsSequence()):
		return d.list(v, to)
	case kind == reflect.Map && v.Kind() == value.KindFunction:
		return d.entries(v.Keys(), v.Elems(), to)
	case kind == reflect.Map && isSet && t.Elem().Kind() == reflect.Bool:
		return d.entries(v.Elems(), slices.Repeat([]value.Value{value.Bool(true)}, len(v.Elems())), to)
	case kind == reflect.Map && isSet && t.Elem().Kind() == reflect.Struct && t.Elem().NumField() == 0:
		return d.entries(v.Elems(), slices.Repeat([]value.Value{value.Null()}, len(v.Elems())), to)
	case kind == reflect.Struct && v.Kind() == value.KindFunction:
		return d.record(v, to, nil)
	default:
		return misfit(v, t)
	}
	return nil
}

func (d Decoder) isNone(v value.Value) bool {
	return v.Kind() != value.KindSet && v.Kind() != value.KindFunction && d.Matches(value.Null(), v)
}

// naturalType is what an empty interface gets. The tracer logs it as v again.
func naturalType(v value.Value) reflect.Type {
	isOther := func(key value.Value) bool { return key.Kind() != value.KindString }
	switch kind := v.Kind(); {
	case kind == value.KindBool:
		return reflect.TypeFor[bool]()
	case kind == value.KindInt:
		if _, isSmall := v.SmallInt(); isSmall {
			return reflect.TypeFor[int]()
		}
		return reflect.TypeFor[*big.Int]()
	case kind == value.KindString:
		return reflect.TypeFor[string]()
	case kind == value.KindModel:
		return reflect.TypeFor[instrument.Model]()
	case kind == value.KindArray || v.IsSequence():
		return reflect.TypeFor[[]any]()
	case kind != value.KindFunction:
		return reflect.TypeFor[instrument.SetOf[any]]()
	case slices.ContainsFunc(v.Keys(), isOther):
		return reflect.TypeFor[map[any]any]()
	}
	return reflect.TypeFor[map[string]any]()
}

func (d Decoder) list(v value.Value, to reflect.Value) error {
	elems := v.Elems()
	if v.Kind() == value.KindSet {
		elems = v.Sorted()
	}
	if to.Kind() == reflect.Slice {
		to.Set(reflect.MakeSlice(to.Type(), len(elems), len(elems)))
	} else if to.Len() != len(elems) {
		return misfit(v, to.Type())
	}
	for i, e := range elems {
		if err := d.Decode(e, to.Index(i)); err != nil {
			return err
		}
	}
	return nil
}

func (d Decoder) entries(keys, values []value.Value, to reflect.Value) error {
	t := to.Type()
	to.Set(reflect.MakeMap(t))
	for i := range keys {
		key, elem := reflect.New(t.Key()).Elem(), reflect.New(t.Elem()).Elem()
		if err := cmp.Or(d.Decode(keys[i], key), d.Decode(values[i], elem)); err != nil {
			return err
		}
		if !key.Comparable() || to.MapIndex(key).IsValid() {
			return fmt.Errorf("%s cannot be a key of its own in a Go %s", keys[i].Brief(80), t)
		}
		to.SetMapIndex(key, elem)
	}
	return nil
}

// record sets the fields of a struct, which is embedded in those of outer.
func (d Decoder) record(v value.Value, to reflect.Value, outer []reflect.Type) error {
	hidden, found := false, false
	for f := range to.Type().Fields() {
		tag, isTagged := f.Tag.Lookup("tla")
		name, options, _ := strings.Cut(tag, ",")
		if name == "" {
			name, _, _ = strings.Cut(f.Tag.Get("json"), ",")
		}
		// This way an unexported field can be set too.
		field, inner := reflect.NewAt(f.Type, to.Field(f.Index[0]).Addr().UnsafePointer()).Elem(), f.Type
		if inner.Kind() == reflect.Pointer {
			inner = inner.Elem()
		}
		var err error
		switch part := v.Get(value.String(cmp.Or(name, f.Name))); {
		case name == "-" || inner == reflect.TypeFor[instrument.Token](),
			f.Anonymous && slices.Contains(outer, inner):
			continue
		case name == "" && f.Anonymous && inner.Kind() == reflect.Struct && !part.IsValid():
			if f.Type != inner {
				field.Set(reflect.New(inner))
			}
			err = d.record(v, reflect.Indirect(field), append(outer, to.Type()))
		case !f.IsExported() && !isTagged:
			hidden = true
			continue
		case part.IsValid():
			err = d.Decode(part, field)
		case !slices.Contains(strings.Split(options, ","), "omitempty"):
			err = fmt.Errorf("%s has no field %s for a Go %s", v.Brief(80), cmp.Or(name, f.Name), to.Type())
		}
		if found = true; err != nil {
			return err
		}
	}
	if hidden && !found && outer == nil {
		return fmt.Errorf("a %s has only unexported fields; give them tla tags", to.Type())
	}
	return nil
}
