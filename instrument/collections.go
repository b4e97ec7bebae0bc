package instrument

import (
	"bytes"
	"reflect"
	"slices"
)

func (e *encoder) list(v reflect.Value, elem *plan) {
	e.raw("[")
	for i := 0; i < v.Len() && e.err == nil; i++ {
		e.separate(i)
		e.value(v.Index(i), elem)
	}
	e.raw("]")
}

func (e *encoder) record(v reflect.Value, p *plan) {
	if p.fault != nil {
		e.failf("%w", p.fault)
		return
	}
	start, written := len(e.buf), 0
	e.raw("{")
	var entries []entry
	for i := range p.fields {
		f := &p.fields[i]
		part, err := v.FieldByIndexErr(f.index)
		if err != nil || f.omitEmpty && isEmpty(part) { // err: behind a nil embedded pointer
			continue
		}
		e.separate(written)
		written++
		at := len(e.buf)
		e.raw(f.key)
		if p.hasTagLikeField {
			e.buf = e.buf[:len(e.buf)-1]
		}
		middle := len(e.buf)
		if e.value(part, f.plan); p.hasTagLikeField {
			entries = append(entries, entry{e.buf[at:middle], e.buf[middle:]})
		}
	}
	if e.raw("}"); p.hasTagLikeField {
		e.rewriteFunction(start, entries)
	}
}

func isEmpty(v reflect.Value) bool {
	return v.IsZero() || (v.Kind() == reflect.Slice || v.Kind() == reflect.Map) && v.Len() == 0
}

// entry is an encoded key and value. Collections whose order means nothing are
// encoded as they come, and then rewritten in order, so that equal values give
// equal bytes.
type entry struct{ key, value []byte }

func compareKeys(a, b entry) int { return bytes.Compare(a.key, b.key) }

func haveSameKey(a, b entry) bool { return bytes.Equal(a.key, b.key) }

// piece encodes v, and returns the bytes that it took.
func (e *encoder) piece(v reflect.Value, p *plan) []byte {
	start := len(e.buf)
	e.value(v, p)
	return e.buf[start:]
}

// moveBack drops the bytes from start to end, which have been rewritten after end.
func (e *encoder) moveBack(start, end int) {
	e.buf = append(e.buf[:start], e.buf[end:]...)
}

func (e *encoder) set(v reflect.Value, p *plan) {
	start, members := len(e.buf), make([]entry, 0, 8)
	if v.Kind() == reflect.Map {
		for it := v.MapRange(); it.Next(); {
			if p.elem.typ.Kind() != reflect.Bool || it.Value().Bool() {
				members = append(members, entry{key: e.piece(it.Key(), p.key)})
			}
		}
	} else {
		for i := 0; i < v.Len() && e.err == nil; i++ {
			members = append(members, entry{key: e.piece(v.Index(i), p.elem)})
		}
	}
	slices.SortFunc(members, compareKeys)
	end := len(e.buf)
	e.raw(`{"#set":[`)
	for i, member := range slices.CompactFunc(members, haveSameKey) {
		e.separate(i)
		e.buf = append(e.buf, member.key...)
	}
	e.raw("]}")
	e.moveBack(start, end)
}

func (e *encoder) function(v reflect.Value, p *plan) {
	start, entries := len(e.buf), make([]entry, 0, 8)
	for it := v.MapRange(); it.Next(); {
		entries = append(entries, entry{e.piece(it.Key(), p.key), e.piece(it.Value(), p.elem)})
	}
	e.rewriteFunction(start, entries)
}

func (e *encoder) rewriteFunction(start int, entries []entry) {
	if e.err != nil {
		return
	}
	slices.SortFunc(entries, compareKeys)
	opening, before, between, after, closing := "{", "", ":", "", "}"
	if slices.ContainsFunc(entries, func(x entry) bool { return x.key[0] != '"' || x.key[1] == '#' }) {
		opening, before, between, after, closing = `{"#map":[`, "[", ",", "]", "]}"
	}
	end := len(e.buf)
	e.raw(opening)
	for i, x := range entries {
		if i > 0 && haveSameKey(x, entries[i-1]) {
			e.failf("two keys of a map are both %.60s", string(x.key))
		}
		e.separate(i)
		e.buf = append(append(append(e.buf, before...), x.key...), between...)
		e.buf = append(append(e.buf, x.value...), after...)
	}
	e.raw(closing)
	e.moveBack(start, end)
}
