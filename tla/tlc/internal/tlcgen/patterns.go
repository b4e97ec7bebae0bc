package tlcgen

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/tla/value"
)

// quote writes a JSON string in ASCII, since TLC reads it in the platform's encoding.
func quote(s string) string {
	var b strings.Builder
	for _, unit := range utf16.Encode([]rune(s)) {
		if unit < ' ' || unit > '~' || unit == '"' || unit == '\\' {
			fmt.Fprintf(&b, `\u%04x`, unit)
		} else {
			b.WriteByte(byte(unit))
		}
	}
	return `"` + b.String() + `"`
}

func joined[T any](open, end string, items []T, write func(T) string) string {
	parts := make([]string, len(items))
	for i, item := range items {
		parts[i] = write(item)
	}
	return open + strings.Join(parts, ", ") + end
}

func asIs(text string) string { return text }

func numbers(all []int) string { return joined("[", "]", all, strconv.Itoa) }

// patterns writes logged values in the form that TraceMatch.tla reads.
type patterns struct {
	*generator
	at diag.Pos
}

func form(name, rest string) string { return `{"is":"` + name + `"` + rest + "}" }

func (p patterns) list(values []value.Value) string { return joined("[", "]", values, p.one) }

func (p patterns) one(v value.Value) string {
	switch v.Kind() {
	case value.KindNull:
		return form("null", "")
	case value.KindBool:
		return form("bool", fmt.Sprintf(`,"value":%t`, v.Bool()))
	case value.KindInt:
		return form("int", `,"value":`+p.integer(v, p.at).String())
	case value.KindString:
		return form("string", `,"value":`+quote(v.Text()))
	case value.KindModel:
		return form("model", `,"value":`+quote(v.Text()))
	case value.KindRule: // a placeholder
		return v.Rule().String()
	case value.KindArray:
		return form("array", `,"items":`+p.list(v.Elems()))
	case value.KindSet:
		return form("set", `,"items":`+p.list(v.Elems()))
	case value.KindFunction:
		p.checkKeys(v, p.at)
		return form("function",
			fmt.Sprintf(`,"named":%t,"keys":%s,"items":%s`, !v.IsSequence(), p.list(v.Keys()), p.list(v.Elems())))
	}
	return form("any", "")
}

// line writes a line of a log as a mapping's expressions see it. The parts that
// TLC's Json module reads as we do stay as they are, and are then raw.
func (p patterns) line(v value.Value) (text string, raw bool) {
	switch v.Kind() {
	case value.KindModel:
		return form("null", ""), false
	case value.KindString:
		return quote(v.Text()), true
	case value.KindInt:
		return p.integer(v, p.at).String(), true
	case value.KindBool:
		return strconv.FormatBool(v.Bool()), true
	}
	var keys, parts, wrapped []string
	raw = true
	for _, key := range v.Keys() {
		name, _ := p.line(key)
		part, isRaw := p.line(v.Get(key))
		keys, parts = append(keys, name), append(parts, part)
		wrapped, raw = append(wrapped, wrap(part, isRaw)), raw && isRaw
	}
	switch {
	case !raw:
		fields := `,"keys":` + joined("[", "]", keys, asIs) + `,"items":` + joined("[", "]", wrapped, asIs)
		return form("function", fields), false
	case v.IsSequence():
		return joined("[", "]", parts, asIs), true
	}
	for i := range parts {
		parts[i] = keys[i] + ":" + parts[i]
	}
	return joined("{", "}", parts, asIs), true
}

func wrap(text string, raw bool) string {
	if raw {
		return form("value", `,"value":`+text)
	}
	return text
}
