// Package split cuts the text of a file into records.
package split

import (
	"bytes"
	"errors"
	"io"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/jsonval"
	"github.com/tlatrace/tlatrace/internal/lazy"
	"github.com/tlatrace/tlatrace/internal/limits"
	"github.com/tlatrace/tlatrace/internal/textfile"
)

// Record is the text of one JSON object, or in a foreign log of one line.
type Record struct {
	Text string
	Line int
	Open bool // it is the file's last line, and has no newline

	// A Ranked record, as from OTLP, has its own place in the run, whichever file holds it.
	Ranked bool
	Rank   int64
}

// Check returns an error, at its own line of the named file, if r is not valid JSON.
func (r Record) Check(name string) error {
	var s jsonval.Scanner
	err := s.Run(r.Text, func() { s.Skip() })
	if err == nil {
		return nil
	}
	return diag.Pos{File: name, Line: r.LineAt(s.Offset())}.Wrap(err)
}

// CheckKeys is Check for an object, which must not have a key twice either.
func (r Record) CheckKeys(name string) error {
	if err := r.Check(name); err != nil {
		return err
	}
	seen := map[string]bool{}
	for key := range gjson.Parse(r.Text).ForEach {
		if seen[key.Str] {
			return diag.Pos{File: name, Line: r.LineAt(key.Index)}.Errorf("duplicate key %q", key.Str)
		}
		seen[key.Str] = true
	}
	return nil
}

// LineAt returns the line of an offset in the text.
func (r Record) LineAt(offset int) int {
	return r.Line + strings.Count(r.Text[:min(offset, len(r.Text))], "\n")
}

// HasList reports whether the record is an object with a list under key.
func (r Record) HasList(key string) bool {
	return strings.Contains(r.Text, `"`+key+`"`) && gjson.Get(r.Text, key).IsArray()
}

// Splitter cuts a file into records: lines, pretty-printed objects, or the
// elements of an array.
type Splitter struct {
	name string
	in   io.Reader

	buffer  []byte
	pending string // read but not yet returned; records share its memory
	line    int    // the number of pending's first line
	fault   error  // of the reader
	atEOF   bool
	started bool
	inArray bool
}

// New returns a Splitter of UTF-8 text with LF line ends. Errors call it by name.
func New(name string, in io.Reader) *Splitter { return &Splitter{name: name, in: in, line: 1} }

// Name returns the file's name.
func (s *Splitter) Name() string { return s.name }

func (s *Splitter) pos() diag.Pos { return diag.Pos{File: s.name, Line: s.line} }

// fill adds to pending, and reports whether there was anything to add.
func (s *Splitter) fill() (bool, error) {
	if s.fault != nil {
		return false, s.fault
	}
	if len(s.pending) > limits.LineBytes {
		return false, s.pos().Errorf("the line is longer than the limit of %d MB", limits.LineBytes>>20)
	}
	// Doubling keeps a very long line linear, and a small file cheap.
	want := max(min(2*cap(s.buffer), 64<<10), 4<<10, min(2*len(s.pending), limits.LineBytes+4<<10))
	if cap(s.buffer) < want {
		s.buffer = make([]byte, want)
	}
	filled := copy(s.buffer[:want], s.pending)
	for filled < want && !s.atEOF {
		n, err := s.in.Read(s.buffer[filled:want])
		filled += n
		if s.atEOF = errors.Is(err, io.EOF); err != nil && !s.atEOF {
			s.fault = s.pos().Wrap(err)
			return false, s.fault
		}
		// A live writer may be silent after a whole line.
		if len(s.pending) < 64<<10 || !strings.Contains(s.pending, "\n") {
			if bytes.IndexByte(s.buffer[filled-n:filled], '\n') >= 0 {
				break
			}
		}
	}
	grew := filled > len(s.pending)
	s.pending = string(s.buffer[:filled])
	return grew, nil
}

func (s *Splitter) take(n int) Record {
	r := Record{Text: s.pending[:n], Line: s.line}
	s.line += strings.Count(r.Text, "\n")
	s.pending = s.pending[n:]
	return r
}

// skipSpace moves to the next byte that matters, or returns io.EOF.
func (s *Splitter) skipSpace() error {
	for {
		rest := strings.TrimLeft(s.pending, " \t\n")
		s.take(len(s.pending) - len(rest))
		// How a file starts tells whether it is an array, and a BOM has several bytes.
		isEnough := len(rest) >= 64 || strings.Contains(rest, "\n") && (s.started || rest[0] != '[')
		if !isEnough && !s.atEOF {
			if _, err := s.fill(); err != nil {
				return err
			}
			continue
		}
		if rest == "" {
			return io.EOF
		}
		if !strings.HasPrefix(rest, textfile.BOM) { // files joined by cat keep theirs
			return nil
		}
		s.take(len(textfile.BOM))
	}
}

// Begins reports whether the text, of which nothing is taken yet, is of a format that tells itself by its
// first bytes. The test may ask to see more.
func (s *Splitter) Begins(test func(head string) (yes, more bool)) bool {
	const most = 1 << 20
	for s.skipSpace() == nil { // Next meets any error again
		yes, more := test(s.pending)
		if yes || !more || len(s.pending) > most {
			return yes
		}
		if grew, _ := s.fill(); !grew {
			break
		}
	}
	return false
}

// Rest returns the text that is not taken yet, and where it begins.
func (s *Splitter) Rest() (diag.Pos, io.Reader) {
	if s.atEOF {
		return s.pos(), strings.NewReader(s.pending)
	}
	return s.pos(), io.MultiReader(strings.NewReader(s.pending), s.in)
}

var arrayStart = lazy.Regexp(`^\[\s*([{\]]|$)`)

// Next returns the next record, or io.EOF.
func (s *Splitter) Next() (Record, error) {
	err := s.skipSpace()
	if s.inArray {
		return s.nextElement(err)
	}
	if err != nil {
		return Record{}, err
	}
	if !s.started {
		s.started = true
		if strings.HasPrefix(s.pending, "[") && arrayStart().MatchString(s.pending[:min(len(s.pending), 256)]) {
			s.inArray = true
			s.take(1)
			return s.Next()
		}
	}
	end := strings.IndexByte(s.pending, '\n')
	for end < 0 {
		if grew, err := s.fill(); err != nil {
			return Record{}, err
		} else if !grew {
			r := s.take(len(s.pending))
			r.Open = true
			return r, nil
		}
		end = strings.IndexByte(s.pending, '\n')
	}
	if line := strings.TrimRight(s.pending[:end], " \t"); opensObject(line) && line[len(line)-1] != '}' {
		if whole, err := s.objectEnd(); err != nil || whole > end {
			return s.take(whole), err
		}
	}
	return s.take(end), nil
}

// opensObject tells the start of a JSON object from other text that begins with a brace.
func opensObject(line string) bool {
	rest, opens := strings.CutPrefix(line, "{")
	rest = strings.TrimLeft(rest, " \t")
	return opens && (rest == "" || rest[0] == '"')
}

func (s *Splitter) nextElement(err error) (Record, error) {
	switch {
	case errors.Is(err, io.EOF):
		return Record{}, s.pos().Errorf("broken JSON: the array of events is never closed")
	case err != nil:
		return Record{}, err
	case s.pending[0] == ']':
		s.inArray = false
		s.take(1)
		return s.Next()
	}
	end, err := s.objectEnd()
	if err != nil {
		return Record{}, err
	}
	if end == 0 || s.pending[0] != '{' {
		return Record{}, s.pos().Errorf("broken JSON: expected a whole object in the array of events")
	}
	r := s.take(end)
	if s.skipSpace() == nil && s.pending[0] != ']' {
		if s.pending[0] != ',' {
			return Record{}, s.pos().Errorf("broken JSON: expected ',' or ']' after an event")
		}
		s.take(1)
	}
	return r, nil
}

// objectEnd returns the length of the bracketed text that pending starts with,
// or 0 if the brackets do not close.
func (s *Splitter) objectEnd() (int, error) {
	depth, inString := 0, false
	var previous byte
	for i := 0; ; i++ {
		for i >= len(s.pending) {
			if grew, err := s.fill(); !grew {
				return 0, err
			}
		}
		switch c := s.pending[i]; {
		case inString && c == '\\':
			i++
		case inString && c == '\n', !inString && c == '{' && previous == '}':
			return 0, nil // a broken line, and then the next event
		case c == '"':
			inString = !inString
		case inString || c <= ' ':
			continue
		case c == '{' || c == '[':
			depth++
		case c == '}' || c == ']':
			if depth--; depth == 0 {
				return i + 1, nil
			}
		}
		previous = s.pending[min(i, len(s.pending)-1)]
	}
}
