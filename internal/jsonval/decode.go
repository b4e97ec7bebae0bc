package jsonval

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/cespare/xxhash/v2"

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
	case 't', 'f':
		return value.Bool(s.Skip() == "true")
	case 'n':
		s.word("null")
		if s.Foreign {
			return value.Model("null")
		}
		return value.Null()
	}
	return s.number(s.numberText())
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

// recent remembers small objects by their text. Traces repeat them, so most
// are neither parsed again nor stored twice.
type recent struct {
	text string
	v    value.Value
}

const (
	recentSize  = 1 << 10
	recentBytes = 160
)

func (s *Scanner) cachedObject() value.Value {
	start := s.pos
	ahead := s.text[start:min(start+recentBytes, len(s.text))]
	ahead = ahead[:strings.IndexByte(ahead, '}')+1]
	if ahead == "" || s.recent == nil {
		if len(s.shapes) > 1 && s.recent == nil {
			s.recent = new([recentSize]recent)
		}
		return s.object()
	}
	if opened := strings.Count(ahead, "{"); opened == 2 && strings.HasPrefix(s.text[start+len(ahead):], "}") {
		ahead = s.text[start : start+len(ahead)+1]
	} else if opened > 1 {
		return s.object()
	}
	slot := &s.recent[xxhash.Sum64String(ahead)%recentSize]
	if slot.text == ahead {
		s.pos += len(ahead)
		return slot.v
	}
	v := s.object()
	if s.pos == start+len(ahead) {
		*slot = recent{ahead, v}
	}
	return v
}

type shape struct {
	value.Shape
	names []string
}

func (s *Scanner) object() value.Value {
	var room [12]string
	names, base, hash := room[:0], len(s.stack), uint64(0)
	for more := s.Open('{'); more; more = s.More('{') {
		name := s.Key()
		if len(name) > 1 && name[0] == '#' && !s.Foreign {
			if v := s.tagged(name); v.IsValid() {
				if len(names) > 0 || s.More('{') {
					s.Fail("%q must be the only key of its object", name)
				}
				return v
			}
		}
		v := s.Value()
		names, s.stack, hash = append(names, name), append(s.stack, v), hash*31+xxhash.Sum64String(name)
	}
	v := s.shapeOf(names, hash).New(s.stack[base:]...)
	s.stack = s.stack[:base]
	return v
}

func (s *Scanner) shapeOf(names []string, hash uint64) *shape {
	if known := s.shapes[hash]; known != nil && slices.Equal(known.names, names) {
		return known
	}
	if s.shapes == nil || len(s.shapes) > 4096 {
		s.shapes = map[uint64]*shape{}
	}
	made := &shape{Shape: value.Fields(names...)}
	for _, name := range names {
		made.names = append(made.names, strings.Clone(name))
	}
	s.shapes[hash] = made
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
