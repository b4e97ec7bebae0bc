package jsonval

import (
	"encoding/json"
	"strconv"
	"strings"

	"github.com/tlatrace/tlatrace/tla/value"
)

// Append writes v in the trace format, so that Parse reads it back exactly.
// A set given by a rule has no such form, and is written as its text.
func Append(b []byte, v value.Value) []byte { return encoder{}.value(b, v) }

// AppendITF writes v in the Informal Trace Format, which has no model values
// and tags every integer.
func AppendITF(b []byte, v value.Value) []byte { return encoder{itf: true}.value(b, v) }

// AppendList writes values as an array.
func AppendList(b []byte, values []value.Value) []byte { return encoder{}.list(b, values) }

// AppendString writes a JSON string.
func AppendString(b []byte, s string) []byte {
	if !strings.ContainsFunc(s, func(r rune) bool { return r < ' ' || r > '~' || r == '"' || r == '\\' }) {
		return append(append(append(b, '"'), s...), '"')
	}
	quoted, _ := json.Marshal(s) // a string always marshals
	return append(b, quoted...)
}

type encoder struct{ itf bool }

func (e encoder) value(b []byte, v value.Value) []byte {
	switch v.Kind() {
	case value.KindBool:
		return strconv.AppendBool(b, v.Bool())
	case value.KindInt:
		if n, ok := v.SmallInt(); ok && !e.itf {
			return strconv.AppendInt(b, int64(n), 10)
		}
		return append(b, `{"#bigint":"`+v.String()+`"}`...)
	case value.KindString:
		return AppendString(b, v.Text())
	case value.KindModel:
		if e.itf {
			return AppendString(b, v.Text())
		}
		return append(AppendString(append(b, `{"#model":`...), v.Text()), '}')
	case value.KindRule:
		return append(AppendString(append(b, `{"#unserializable":`...), v.String()), '}')
	case value.KindSet:
		return append(e.list(append(b, `{"#set":`...), v.Sorted()), '}')
	case value.KindArray:
		return e.list(b, v.Elems())
	case value.KindFunction:
		return e.function(b, v)
	}
	return append(b, "null"...)
}

func (e encoder) list(b []byte, values []value.Value) []byte {
	b = append(b, '[')
	for i, v := range values {
		if i > 0 {
			b = append(b, ',')
		}
		b = e.value(b, v)
	}
	return append(b, ']')
}

func (e encoder) function(b []byte, v value.Value) []byte {
	if v.IsSequence() {
		if e.itf {
			return e.list(b, v.Elems())
		}
		return append(e.list(append(b, `{"#tup":`...), v.Elems()), '}')
	}
	keys := v.Domain().Sorted()
	for _, k := range keys {
		if k.Kind() != value.KindString || strings.HasPrefix(k.Text(), "#") {
			pairs := make([]value.Value, len(keys))
			for i, k := range keys {
				pairs[i] = value.Array(k, v.Get(k))
			}
			return append(e.list(append(b, `{"#map":`...), pairs), '}')
		}
	}
	separator := byte('{')
	for _, k := range keys {
		b = e.value(append(AppendString(append(b, separator), k.Text()), ':'), v.Get(k))
		separator = ','
	}
	return append(b, '}')
}
