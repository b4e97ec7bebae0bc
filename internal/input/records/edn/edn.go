// Package edn reads the histories that Jepsen writes in EDN, Clojure's data notation, as JSON.
//
// A keyword or symbol becomes its name, a list an array, and a tagged value the value alone. A set, and a
// map whose keys are not all names, take the trace format's forms #set and #map.
package edn

import (
	"bufio"
	"io"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input/records/split"
)

// Starts reports whether a file that begins with head is a history: whether it has a map whose first key is
// a keyword, perhaps tagged and in a vector. If head ends too soon to say, more is true.
func Starts(head string) (yes, more bool) {
	if head = trimBlank(head); strings.HasPrefix(head, "[") || strings.HasPrefix(head, "(") {
		head = trimBlank(head[1:])
	}
	if strings.HasPrefix(head, "#") {
		end := strings.IndexAny(head, delimiters)
		if end < 0 {
			return false, true
		}
		head = trimBlank(head[end:])
	}
	rest, isMap := strings.CutPrefix(head, "{")
	rest = trimBlank(rest)
	return isMap && strings.HasPrefix(rest, ":"), rest == ""
}

func trimBlank(text string) string {
	for {
		if text = strings.TrimLeft(text, " \t\n\r\f,"); !strings.HasPrefix(text, ";") {
			return text
		}
		_, text, _ = strings.Cut(text, "\n")
	}
}

// Reader gives the maps of a history, which stand one after the other or in one vector.
type Reader struct {
	parser
	closer byte // of the vector that is open, or 0
}

// NewReader returns a Reader of text that begins at a line of the named file.
func NewReader(at diag.Pos, text io.Reader) *Reader {
	return &Reader{parser: parser{in: bufio.NewReader(text), at: at}}
}

// Next returns the next map as a JSON object, or io.EOF.
func (r *Reader) Next() (split.Record, error) {
	record, err := r.next()
	if r.unfinished && r.closer == 0 && r.at.Line == r.began {
		// Only the last line is cut short, which is for the next stage to say.
		r.unfinished = false
		return split.Record{Text: "{", Line: r.began, Open: true}, nil
	}
	return record, err
}

func (r *Reader) next() (record split.Record, err error) {
	defer diag.Catch(&err)
	for {
		r.size, r.json = 0, r.json[:0]
		c := r.skipBlank()
		switch r.began = r.at.Line; {
		case c == 0 && r.closer != 0:
			r.fail("the vector of operations is never closed")
		case c == 0:
			return record, io.EOF
		case c == r.closer:
			r.closer = 0
			r.take()
		case r.closer == 0 && (c == '[' || c == '('):
			r.closer = closerOf(r.take())
		case !r.form():
		case r.json[0] != '{':
			r.fail("expected a map for an operation, found %.40s", r.json)
		default:
			return split.Record{Text: string(r.json), Line: r.began}, nil
		}
	}
}

// Value returns the JSON of text that is one EDN value: nil, a keyword, a string or a collection.
func Value(text string) (json string, ok bool) {
	if text == "" || !strings.ContainsAny(text[:1], `:[({#"`) {
		return "null", text == "nil"
	}
	p := parser{in: bufio.NewReaderSize(strings.NewReader(text), 16)}
	err := func() (err error) {
		defer diag.Catch(&err)
		p.value()
		ok = p.skipBlank() == 0 && !p.lossy
		return nil
	}()
	return string(p.json), ok && err == nil
}
