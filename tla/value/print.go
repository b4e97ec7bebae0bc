package value

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
)

// String returns v as a TLA+ expression.
func (v Value) String() string { return v.Brief(math.MaxInt) }

// Brief is like String, but cuts the text at about limit bytes.
func (v Value) Brief(limit int) string {
	p := printer{limit: limit}
	p.value(v)
	text := p.String()
	if len(text) <= limit {
		return text
	}
	for limit > 0 && !utf8.RuneStart(text[limit]) {
		limit--
	}
	return text[:limit] + "..."
}

type printer struct {
	strings.Builder
	limit int
}

var escapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\t", `\t`, "\r", `\r`, "\f", `\f`)

func (p *printer) value(v Value) {
	switch v.Kind() {
	case KindInvalid:
		p.WriteString("?")
	case KindNull:
		p.WriteString("null")
	case KindBool:
		p.WriteString(strings.ToUpper(strconv.FormatBool(v.Bool())))
	case KindInt:
		if n, isSmall := v.SmallInt(); isSmall {
			p.WriteString(strconv.Itoa(n))
		} else {
			p.WriteString(v.BigInt().String())
		}
	case KindString:
		p.WriteString(`"` + escapes.Replace(v.Text()) + `"`)
	case KindModel:
		p.WriteString(v.Text())
	case KindRule:
		p.WriteString(v.Rule().String())
	case KindSet:
		p.list("{", ", ", "}", p.inOrder(v), p.value)
	case KindArray:
		p.list("[", ", ", "]", v.Elems(), p.value)
	case KindFunction:
		p.function(v)
	}
}

// inOrder does not sort a set of which only a sliver will be shown.
func (p *printer) inOrder(set Value) []Value {
	if set.Len() > p.limit {
		return p.leading(set)
	}
	return set.Sorted()
}

// leading returns enough of v's elements to pass the limit.
func (p *printer) leading(v Value) (elems []Value) {
	if v.root() == nil || v.Len() <= p.limit {
		return v.Elems()
	}
	for e := range v.All() {
		if elems = append(elems, e); len(elems) > p.limit {
			break
		}
	}
	return elems
}

func (p *printer) function(v Value) {
	if v.IsSequence() {
		p.list("<<", ", ", ">>", p.leading(v), p.value)
		return
	}
	keys := p.inOrder(v.Domain())
	for _, k := range keys {
		if k.Kind() != KindString || !isFieldName(k.Text()) {
			p.list("(", " @@ ", ")", keys, func(k Value) {
				p.value(k)
				p.WriteString(" :> ")
				p.value(v.Get(k))
			})
			return
		}
	}
	p.list("[", ", ", "]", keys, func(k Value) {
		p.WriteString(k.Text() + " |-> ")
		p.value(v.Get(k))
	})
}

func (p *printer) list(open, between, end string, elems []Value, print func(Value)) {
	p.WriteString(open)
	for i, e := range elems {
		if p.Len() > p.limit {
			return
		}
		if i > 0 {
			p.WriteString(between)
		}
		print(e)
	}
	p.WriteString(end)
}

func isFieldName(s string) bool {
	hasLetter := false
	for _, c := range []byte(s) {
		isLetter := 'a' <= c|0x20 && c|0x20 <= 'z'
		if !isLetter && c != '_' && (c < '0' || c > '9') {
			return false
		}
		hasLetter = hasLetter || isLetter
	}
	return hasLetter
}
