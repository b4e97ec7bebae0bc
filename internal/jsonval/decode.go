package jsonval

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/tlatrace/tlatrace/internal/limits"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Parse reads one value in the trace format.
func Parse(text string) (v value.Value, err error) {
	var s Scanner
	err = s.Run(text, func() { v = s.Value() })
	return v, err
}

// Value reads a value. Tagged values are exact; arrays and null stay plain.
func (s *Scanner) Value() value.Value {
	switch s.Peek() {
	case '"':
		return value.String(s.String())
	case '{':
		return s.cachedObject()
	case '[':
		if s.Foreign {
			return s.collect(value.Tuple)
		}
		return s.collect(value.Array)
	case 't':
		s.word("true")
		return value.Bool(true)
	case 'f':
		s.word("false")
		return value.Bool(false)
	case 'n':
		s.word("null")
		if s.Foreign {
			return value.Model("null")
		}
		return value.Null()
	}
	if n, ok := s.shortNumber(); ok {
		return value.Int(n)
	}
	if word := s.nonNumber(); word != "" && s.Foreign {
		return value.String(word)
	} else if word != "" {
		s.Fail("%s is not an integer, and TLA+ specs have no other numbers", word)
	}
	return s.number(s.numberText())
}

// shortNumber reads an integer of at most nine digits, or nothing.
func (s *Scanner) shortNumber() (n int, ok bool) {
	text, i, sign := s.text, s.pos, 1
	if i < len(text) && text[i] == '-' {
		i, sign = i+1, -1
	}
	first := i
	for ; i < len(text) && text[i]-'0' <= 9; i++ {
		n = 10*n + int(text[i]-'0')
	}
	if i == first || i > first+9 || i > first+1 && text[first] == '0' ||
		i < len(text) && (text[i] == '.' || text[i]|0x20 == 'e') {
		return 0, false
	}
	s.pos = i
	return sign * n, true
}

// Values reads an array and appends its elements to into.
func (s *Scanner) Values(into []value.Value) []value.Value {
	for more := s.Open('['); more; more = s.More('[') {
		into = append(into, s.Value())
	}
	return into
}

func (s *Scanner) collect(build func(...value.Value) value.Value) value.Value {
	base := len(s.stack)
	for more := s.Open('['); more; more = s.More('[') {
		v := s.Value()
		s.stack = append(s.stack, v)
	}
	v := build(s.stack[base:]...)
	s.stack = s.stack[:base]
	return v
}

func (s *Scanner) number(text string) value.Value {
	if n, err := strconv.Atoi(text); err == nil {
		return value.Int(n)
	}
	exponent := 0
	if i := strings.IndexAny(text, "eE"); i >= 0 {
		exponent, _ = strconv.Atoi(text[i+1:]) // out of range gives the nearest int
	}
	if exponent > limits.Exponent || exponent < -limits.Exponent {
		s.Fail("the exponent of %.40s is past the limit of %d", text, limits.Exponent)
	}
	if len(text) > limits.Digits {
		s.Fail("a number has more digits than the limit of %d", limits.Digits)
	}
	r, ok := new(big.Rat).SetString(text)
	if !ok || !r.IsInt() && !s.Foreign {
		s.Fail("%.40s is not an integer, and TLA+ specs have no other numbers", text)
	}
	return value.BigInt(new(big.Int).Quo(r.Num(), r.Denom()))
}

// cachedObject finds a small object by its text. Traces repeat them, so most are
// neither parsed again nor stored twice.
func (s *Scanner) cachedObject() value.Value {
	start := s.pos
	text := likelyObject(s.text[start:min(start+memoBytes, len(s.text))])
	slot, known := s.recent.Find(text)
	if known {
		s.pos += len(text)
		return slot.Value
	}
	v := s.object()
	if s.pos == start+len(text) {
		slot.Keep(text, v)
	}
	return v
}

type shape struct {
	value.Shape
	names []string
}

func (s *Scanner) object() value.Value {
	first, base, hash := len(s.names), len(s.stack), uint(0)
	for more := s.Open('{'); more; more = s.More('{') {
		name := s.Key()
		if len(name) > 1 && name[0] == '#' && !s.Foreign {
			if v := s.tagged(name); v.IsValid() {
				if len(s.names) > first || s.More('{') {
					s.Fail("%q must be the only key of its object", name)
				}
				return v
			}
		}
		v := s.Value()
		s.names, s.stack = append(s.names, name), append(s.stack, v)
		if hash = hash*31 + uint(len(name)); name != "" {
			hash += uint(name[0])*5 + uint(name[len(name)-1])*11
		}
	}
	v := s.shapeOf(s.names[first:], hash).New(s.stack[base:]...)
	s.names, s.stack = s.names[:first], s.stack[:base]
	return v
}

// shapeOf keeps the last two shapes for each hash.
func (s *Scanner) shapeOf(names []string, hash uint) *shape {
	pair := s.shapes[hash%uint(len(s.shapes)/2)*2:][:2]
	for _, known := range pair {
		if known != nil && slices.Equal(known.names, names) {
			return known
		}
	}
	made := &shape{Shape: value.Fields(names...)}
	for _, name := range names {
		made.names = append(made.names, strings.Clone(name))
	}
	pair[0], pair[1] = made, pair[0]
	return made
}

// tagged reads the value under a tag, or nothing if name is no tag.
func (s *Scanner) tagged(name string) value.Value {
	switch name {
	case "#set":
		return s.collect(value.Set)
	case "#tup":
		return s.collect(value.Tuple)
	case "#model":
		return value.Model(s.String())
	case "#bigint":
		text := s.String()
		if digits := strings.TrimPrefix(text, "-"); digits == "" || strings.Trim(digits, "0123456789") != "" {
			s.Fail("#bigint takes decimal digits, not %.40q", text)
		}
		return s.number(text)
	case "#map":
		var keys, values []value.Value
		for more := s.Open('['); more; more = s.More('[') {
			pair := s.Values(nil)
			if len(pair) != 2 {
				s.Fail("#map takes a list of [key, value] pairs")
			}
			keys, values = append(keys, pair[0]), append(values, pair[1])
		}
		return value.ShapeOf(keys...).New(values...)
	}
	return value.Value{}
}
