package validator

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
)

// kindFix says how to log a value that differs from the spec's only in kind; or else "".
func kindFix(spec, logged value.Value) string {
	if !spec.IsValid() || !logged.IsValid() || spec.Equal(logged) {
		return ""
	}
	isText := func(v value.Value) bool { return v.Kind() == value.KindString || v.Kind() == value.KindModel }
	isScalar := func(v value.Value) bool { return v.Kind() == value.KindInt || v.Kind() == value.KindBool }
	isSet, isFunction := spec.Kind() == value.KindSet, logged.Kind() == value.KindFunction
	switch {
	case logged.Kind() == value.KindNull && isText(spec):
		name := spec.Text()
		return fmt.Sprintf("null (in Go, nil) is logged where the spec has %s; if that is its meaning, give --null %s",
			spec.Brief(60), name)
	case isSet && logged.IsSequence() && value.Set(logged.Elems()...).Equal(spec):
		return `a sequence is logged where the spec has the set of its members; log a set: ` +
			`instrument.Set(slice), the tag tla:",set", or {"#set":[...]}`
	case isSet && isFunction && logged.Domain().Filter(func(k value.Value) bool {
		return logged.Get(k) == value.Bool(true)
	}).Equal(spec):
		return `a map to Booleans is logged where the spec has the set of its true keys; ` +
			`log a map[T]struct{}, or tag the field tla:",set"`
	case spec.IsSequence() && logged.Kind() == value.KindSet && spec.Len() == logged.Len() &&
		value.Set(spec.Elems()...).Equal(logged):
		return `a set is logged where the spec has a sequence of its members; log a slice, or {"#tup":[...]}`
	case spec.Kind() == value.KindFunction && logged.IsSequence() && logged.Len() > 0 &&
		spec.Domain().Equal(value.Range(0, logged.Len()-1)) &&
		slices.EqualFunc(spec.Domain().Sorted(), logged.Elems(), func(k, v value.Value) bool {
			return spec.Get(k).Equal(v)
		}):
		return `a sequence, which counts from 1, is logged where the spec's function counts from 0; ` +
			`log a map[int]T, or {"#map":[[0,...],...]}`
	case isScalar(spec) && isText(logged) && strings.EqualFold(logged.Text(), spec.String()):
		return fmt.Sprintf("the string %s is logged where the spec has %s; log it without quotes", logged.Brief(60),
			spec.Brief(60))
	case isText(spec) && isScalar(logged) && strings.EqualFold(spec.Text(), logged.String()):
		return fmt.Sprintf("%s is logged where the spec has the string %s; log it as a string", logged.Brief(60),
			spec.Brief(60))
	}
	return ""
}

// fixInside is kindFix for the first part at which two values differ in that way.
func fixInside(spec, logged value.Value) string {
	fix := kindFix(spec, logged)
	if logged.Kind() == value.KindArray {
		logged = value.Tuple(logged.Elems()...)
	}
	if fix != "" || spec.Kind() != value.KindFunction || logged.Kind() != value.KindFunction {
		return fix
	}
	for _, key := range spec.Keys() {
		if fix = fixInside(spec.Get(key), logged.Get(key)); fix != "" {
			break
		}
	}
	return fix
}

// argumentFix looks, where a logged argument is in no set or is not the one passed,
// for a value of the spec that differs from it only in kind.
func argumentFix(r machine.Reason) string {
	const mostMembers = 1000
	for _, g := range r.Guards {
		if g.Holds || len(g.Reads) < 2 || !strings.HasPrefix(g.Reads[0].Text, "logged") {
			continue
		}
		logged, spec := g.Reads[0].Value, g.Reads[1].Value
		candidates := []value.Value{spec}
		if spec.Kind() == value.KindSet && spec.Len() <= mostMembers {
			candidates = spec.Sorted()
		} else if spec.Kind() == value.KindRule && logged.Kind() == value.KindString {
			if n, err := strconv.Atoi(logged.Text()); err == nil && spec.Has(value.Int(n)) {
				candidates[0] = value.Int(n)
			}
		}
		if logged.Kind() == value.KindNull && len(candidates) > 1 { // any member could be meant
			return "null (in Go, nil) is logged; if it stands for a value of the spec, name that with --null"
		}
		for _, candidate := range candidates {
			if fix := fixInside(candidate, logged); fix != "" {
				return fix
			}
		}
	}
	return ""
}
