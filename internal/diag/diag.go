// Package diag words errors for users: where, why, and what was likely meant.
package diag

import (
	"errors"
	"fmt"
	"io/fs"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Pos is a place in a file. Parts that are unknown are zero.
type Pos struct {
	File      string
	Line, Col int
}

func (p Pos) String() string {
	switch {
	case p.Line == 0:
		return p.File
	case p.Col == 0:
		return fmt.Sprintf("%s:%d", p.File, p.Line)
	}
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Col)
}

// Error is a fault in a user's input.
type Error struct {
	Pos
	Message string
	Cause   error // if set, what kind of fault it is
}

// Unwrap returns e.Cause.
func (e *Error) Unwrap() error { return e.Cause }

func (e *Error) Error() string {
	if e.File == "" {
		return e.Message
	}
	return e.String() + ": " + e.Message
}

// Errorf returns an error at p.
func (p Pos) Errorf(format string, args ...any) *Error {
	return &Error{Pos: p, Message: fmt.Sprintf(format, args...)}
}

// Wrap returns err as an Error, placed at p unless it has a place already.
func (p Pos) Wrap(err error) *Error {
	if placed, ok := errors.AsType[*Error](err); ok && placed.File != "" {
		return placed
	} else if ok {
		return &Error{p, err.Error(), placed.Cause}
	}
	if path, ok := errors.AsType[*fs.PathError](err); ok && path.Path == p.File {
		err = path.Err
	}
	return &Error{Pos: p, Message: err.Error()}
}

// Catch, when deferred, turns a panic with an *Error into the error *err.
func Catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case *Error:
		*err = r
	default:
		panic(r)
	}
}

// Printable escapes what a terminal would act on, so that text stays text.
func Printable(s string) string {
	var b strings.Builder
	for i, r := range s {
		switch {
		case r == utf8.RuneError && !strings.HasPrefix(s[i:], string(utf8.RuneError)):
			fmt.Fprintf(&b, `\x%02x`, s[i])
		case unicode.IsGraphic(r):
			b.WriteRune(r)
		default:
			quoted := strconv.QuoteRuneToASCII(r)
			b.WriteString(quoted[1 : len(quoted)-1])
		}
	}
	return b.String()
}

// Count returns a number with its noun: "1 event", "2 events".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return strconv.Itoa(n) + " " + noun + "s"
}
