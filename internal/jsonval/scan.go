// Package jsonval converts between JSON text and values, in one pass and with
// no intermediate tree, because reading is most of the cost of validation.
package jsonval

import (
	"encoding/json"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/tlatrace/tlatrace/internal/limits"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Error is a fault in JSON text.
type Error struct {
	Offset     int
	Message    string
	Unfinished bool // the text ended, and more of it could have been right
}

func (e *Error) Error() string { return e.Message }

// Scanner reads JSON text. Its methods panic with an *Error, which Run
// returns. Reusing a Scanner lets the records that it reads share their keys.
type Scanner struct {
	// Foreign reads JSON as TLC's Json module does: no tags, arrays as
	// sequences, and fractions cut to integers.
	Foreign bool

	text   string
	pos    int
	depth  int
	stack  []value.Value
	names  []string
	shapes [256]*shape
	recent Memo[value.Value]
}

// Run calls read, which must consume all of text.
func (s *Scanner) Run(text string, read func()) (err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *Error:
			err = r
		case *value.Error:
			err = &Error{Offset: s.pos, Message: r.Message}
		default:
			panic(r)
		}
	}()
	s.text, s.pos, s.depth, s.stack, s.names = text, 0, 0, s.stack[:0], s.names[:0]
	read()
	if s.Peek(); s.pos < len(s.text) {
		s.unexpected("the end of the JSON value")
	}
	return nil
}

// Fail stops the scan with a message.
func (s *Scanner) Fail(format string, args ...any) {
	panic(&Error{Offset: s.pos, Message: fmt.Sprintf(format, args...)})
}

func (s *Scanner) unexpected(want string) {
	if s.pos >= len(s.text) {
		panic(&Error{Offset: s.pos, Message: "broken JSON: it ends before " + want, Unfinished: true})
	}
	r, _ := utf8.DecodeRuneInString(s.text[s.pos:])
	s.Fail("broken JSON: expected %s, found %q", want, r)
}

const spaces uint64 = 1<<' ' | 1<<'\n' | 1<<'\t' | 1<<'\r'

// Peek skips white space and returns the next byte, or 0 at the end.
func (s *Scanner) Peek() byte {
	for uint(s.pos) < uint(len(s.text)) {
		if c := s.text[s.pos]; c > ' ' || spaces>>c&1 == 0 {
			return c
		}
		s.pos++
	}
	return 0
}

// Offset returns the position of the next value, for Seek.
func (s *Scanner) Offset() int {
	s.Peek()
	return s.pos
}

// Rest returns the text from the next value on.
func (s *Scanner) Rest() string { return s.text[s.Offset():] }

// Seek goes to a position.
func (s *Scanner) Seek(offset int) { s.pos = offset }

func (s *Scanner) expect(c byte) {
	if s.Peek() != c {
		s.unexpected(fmt.Sprintf("%q", c))
	}
	s.pos++
}

// Open enters an array or an object, and reports whether it has a first item.
func (s *Scanner) Open(bracket byte) bool {
	s.expect(bracket)
	if s.Peek() == bracket+2 { // ] and } lie two past [ and {
		s.pos++
		return false
	}
	if s.depth++; s.depth > limits.Nesting {
		s.Fail("JSON is nested deeper than the limit of %d", limits.Nesting)
	}
	return true
}

// More reports whether another item follows the one just read.
func (s *Scanner) More(bracket byte) bool {
	switch s.Peek() {
	case ',':
		s.pos++
		return true
	case bracket + 2:
		s.pos++
		s.depth--
	default:
		s.unexpected(fmt.Sprintf("',' or %q", bracket+2))
	}
	return false
}

// Key reads an object's key and its colon.
func (s *Scanner) Key() string {
	key := s.String()
	if s.Peek() != ':' {
		s.expect(':')
	}
	s.pos++
	return key
}

// String reads a string. The result may share memory with the text.
func (s *Scanner) String() string {
	if s.Peek() != '"' {
		s.expect('"')
	}
	text, start := s.text, s.pos+1
	if end := plainEnd(text, start); end < len(text) && text[end] == '"' {
		s.pos = end + 1
		return text[start:end]
	}
	s.pos = start
	return s.unusualString()
}

func (s *Scanner) unusualString() string {
	start := s.pos - 1
	for ; s.pos >= len(s.text) || s.text[s.pos] != '"'; s.pos++ {
		if s.pos >= len(s.text) || s.text[s.pos] < ' ' {
			s.unexpected("the end of a string")
		}
		if s.text[s.pos] == '\\' {
			s.pos++
		}
	}
	s.pos++
	quoted := s.text[start:s.pos]
	if !utf8.ValidString(quoted) {
		s.Fail("a string is not UTF-8 (is the file Latin-1?); save the file as UTF-8")
	}
	var text string
	if err := json.Unmarshal([]byte(quoted), &text); err != nil {
		s.Fail("broken JSON: %v", err)
	}
	return text
}

func (s *Scanner) word(word string) {
	rest := s.text[s.pos:]
	if !strings.HasPrefix(rest, word) {
		if strings.HasPrefix(word, rest) {
			s.pos = len(s.text)
		}
		s.unexpected("a value")
	}
	s.pos += len(word)
}

func (s *Scanner) accept(chars string) bool {
	if s.pos < len(s.text) && strings.IndexByte(chars, s.text[s.pos]) >= 0 {
		s.pos++
		return true
	}
	return false
}

func (s *Scanner) digits() {
	start := s.pos
	for s.pos < len(s.text) && s.text[s.pos]-'0' <= 9 {
		s.pos++
	}
	if s.pos == start {
		s.unexpected("a value")
	}
}

func (s *Scanner) numberText() string {
	start := s.pos
	s.accept("-")
	if !s.accept("0") {
		s.digits()
	}
	if s.accept(".") {
		s.digits()
	}
	if s.accept("eE") {
		s.accept("+-")
		s.digits()
	}
	return s.text[start:s.pos]
}

// nonNumber reads one of the words that Python writes where JSON has no number, if one is next.
func (s *Scanner) nonNumber() string {
	rest := s.text[s.pos:]
	if digits := strings.TrimPrefix(rest, "-"); digits == "" || digits[0] != 'N' && digits[0] != 'I' {
		return ""
	}
	for _, word := range []string{"NaN", "Infinity", "-Infinity"} {
		if strings.HasPrefix(rest, word) || strings.HasPrefix(word, rest) {
			s.word(word)
			return word
		}
	}
	return ""
}

// Skip checks the next value and returns its text.
func (s *Scanner) Skip() string {
	start := s.Offset()
	switch c := s.Peek(); c {
	case '"':
		_ = s.String()
	case '{', '[':
		for more := s.Open(c); more; more = s.More(c) {
			if c == '{' {
				s.Key()
			}
			s.Skip()
		}
	case 't':
		s.word("true")
	case 'f':
		s.word("false")
	case 'n':
		s.word("null")
	default:
		if s.nonNumber() == "" {
			s.numberText()
		}
	}
	return s.text[start:s.pos]
}

// Check returns an *Error if text is not one JSON value.
func Check(text string) error {
	var s Scanner
	return s.Run(text, func() { s.Skip() })
}
