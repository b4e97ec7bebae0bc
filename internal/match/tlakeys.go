package match

import (
	"math/big"
	"strings"
	"unicode"

	"github.com/tlatrace/tlatrace/internal/limits"
	"github.com/tlatrace/tlatrace/tla/value"
)

// writtenKey returns the value that an object's key writes out in TLA+, if it does. The text alone
// will not serve, since TLC has its own order of fields and members, and writes 1..3 for {1, 2, 3}.
func writtenKey(name string) value.Value {
	r := &keyReader{rest: name}
	if v := r.value(); !r.failed && strings.TrimSpace(r.rest) == "" {
		return v
	}
	return value.Value{}
}

// keyReader reads a value as TLC prints it. Once it has failed, its results mean nothing.
type keyReader struct {
	rest   string
	depth  int
	failed bool
}

func (r *keyReader) accept(symbol string) (found bool) {
	r.rest, found = strings.CutPrefix(strings.TrimSpace(r.rest), symbol)
	return found
}

func (r *keyReader) expect(symbol string) { r.failed = r.failed || !r.accept(symbol) }

// list calls item for each of those up to the closing symbol.
func (r *keyReader) list(between, closing string, item func() []value.Value) (all []value.Value) {
	if r.accept(closing) {
		return nil
	}
	for more := true; more && !r.failed; more = r.accept(between) {
		all = append(all, item()...)
	}
	r.expect(closing)
	return all
}

func (r *keyReader) element() []value.Value { return []value.Value{r.value()} }

func (r *keyReader) function(between, closing, arrow string, key func() value.Value) value.Value {
	f := functionOfPairs(r.list(between, closing, func() []value.Value {
		k := key()
		r.expect(arrow)
		return []value.Value{k, r.value()}
	})...)
	if !f.IsValid() {
		return r.fail()
	}
	return f
}

func (r *keyReader) fail() value.Value {
	r.failed = true
	return value.Set()
}

func (r *keyReader) value() value.Value {
	r.depth++
	defer func() { r.depth-- }()
	switch {
	case r.failed || r.depth > limits.Nesting:
		return r.fail()
	case r.accept("{"):
		return value.Set(r.list(",", "}", r.element)...)
	case r.accept("<<"):
		return value.Tuple(r.list(",", ">>", r.element)...)
	case r.accept("["):
		return r.function(",", "]", "|->", func() value.Value { return value.String(r.word()) })
	case r.accept("("):
		return r.function("@@", ")", ":>", r.value)
	case r.accept(`"`):
		return r.text()
	}
	low := r.atom()
	if !r.accept("..") {
		return low
	}
	from, isSmall := low.SmallInt()
	to, isSmallToo := r.atom().SmallInt()
	if !isSmall || !isSmallToo || float64(to)-float64(from) > longestRange {
		return r.fail()
	}
	return value.Range(from, to)
}

// longestRange bounds what a few bytes of a key can make.
const longestRange = 1000

func (r *keyReader) atom() value.Value {
	word := r.word()
	if n, isInt := new(big.Int).SetString(word, 10); isInt && n.String() == word {
		return value.BigInt(n)
	}
	if word == "TRUE" || word == "FALSE" {
		return value.Bool(word == "TRUE")
	}
	return value.Model(word)
}

func (r *keyReader) word() string {
	text := strings.TrimSpace(r.rest)
	r.rest = strings.TrimLeftFunc(strings.TrimPrefix(text, "-"), func(c rune) bool {
		return c == '_' || unicode.IsLetter(c) || unicode.IsDigit(c)
	})
	word := text[:len(text)-len(r.rest)]
	if word == "" || len(word) > limits.IntBits/4 {
		r.fail()
		return ""
	}
	return word
}

var unescapes = strings.NewReplacer(`\\`, `\`, `\"`, `"`, `\n`, "\n", `\t`, "\t", `\r`, "\r", `\f`, "\f")

// text reads a string whose opening quote is gone.
func (r *keyReader) text() value.Value {
	for i := 0; i < len(r.rest); i++ {
		switch r.rest[i] {
		case '\\':
			i++
		case '"':
			text := r.rest[:i]
			r.rest = r.rest[i+1:]
			return value.String(unescapes.Replace(text))
		}
	}
	return r.fail()
}
