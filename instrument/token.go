package instrument

import (
	"cmp"
	"fmt"
	"net/url"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Token is a tracer's logical time, to be carried on a message. The zero Token
// says nothing. Tokens are immutable and comparable.
//
// Its text is safe in an HTTP header: the Lamport time, then any vector clock,
// as in "17" or "17;n1=4;n2=9". A struct field of this type is left out of
// logged values, so a message can be logged as it is.
type Token struct {
	lamport int64
	vector  string // as in the text, from the first semicolon
}

// maxCount keeps a clock far from overflow, whatever token arrives.
const maxCount = 1 << 62

// String returns the token's text.
func (t Token) String() string { return strconv.FormatInt(t.lamport, 10) + t.vector }

// MarshalText returns the token's text.
func (t Token) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

// UnmarshalText reads a token's text. Empty text is the zero Token.
func (t *Token) UnmarshalText(text []byte) error {
	whole := cmp.Or(string(text), "0")
	digits, _, _ := strings.Cut(whole, ";")
	vector := whole[len(digits):]
	lamport, ok := parseCount(digits)
	if !ok || !readVector(vector, func(string, int64) {}) {
		return fmt.Errorf("instrument: %.60q is not a token", whole)
	}
	*t = Token{lamport, vector}
	return nil
}

// MarshalBinary is MarshalText, for encoding/gob.
func (t Token) MarshalBinary() ([]byte, error) { return t.MarshalText() }

// UnmarshalBinary is UnmarshalText, for encoding/gob.
func (t *Token) UnmarshalBinary(data []byte) error { return t.UnmarshalText(data) }

func parseCount(digits string) (int64, bool) {
	n, err := strconv.ParseUint(digits, 10, 63)
	return int64(n), err == nil && n <= maxCount
}

func formatVector(vector []vectorEntry) string {
	text := make([]byte, 0, 128)
	for _, e := range vector {
		text = append(append(text, ';'), url.QueryEscape(e.logger)...)
		text = strconv.AppendInt(append(text, '='), e.count, 10)
	}
	return string(text)
}

// readVector visits the entries of a vector's text, and reports whether it is well formed.
func readVector(text string, visit func(logger string, count int64)) bool {
	if text == "" {
		return true
	}
	for entry := range strings.SplitSeq(text[1:], ";") {
		escaped, digits, _ := strings.Cut(entry, "=")
		logger, err := url.QueryUnescape(escaped)
		count, ok := parseCount(digits)
		if err != nil || !ok || logger == "" || !utf8.ValidString(logger) {
			return false
		}
		visit(logger, count)
	}
	return true
}
