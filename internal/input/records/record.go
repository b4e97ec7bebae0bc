// Package records cuts the files of a run into records, whatever their format. It is the first stage of
// reading a trace, and knows no events.
//
// Each format that others define has a package below this one, and a case in formats.go.
package records

import (
	"errors"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input/records/split"
	"github.com/tlatrace/tlatrace/internal/jsonval"
)

// Record is one entry of a file: a line, a JSON object, a span, a state.
type Record struct {
	File string
	Line int
	Text string

	piece split.Record
	files *Files
}

// IsHeader reports whether the record is a trace's header.
func (r Record) IsHeader() bool {
	return strings.Contains(r.Text, `"#trace"`) && gjson.Get(r.Text, `\#trace`).Exists()
}

// Fault places at the record an error that came of reading it. If the record is a last line that is cut
// short, Fault gives a warning instead, and returns nil.
func (r Record) Fault(err error) error {
	if err == nil {
		return nil
	}
	at := diag.Pos{File: r.File, Line: r.Line}
	broken, isJSON := errors.AsType[*jsonval.Error](err)
	if isJSON {
		at.Line = split.Record{Text: r.Text, Line: r.Line}.LineAt(broken.Offset)
	}
	if r.piece.Open && (isJSON && broken.Unfinished || isCutShort(r.Text)) {
		r.files.cut = append(r.files.cut, at.String())
		r.files.options.warn(at.Errorf("the last line is cut short, and was not checked"))
		return nil
	}
	return at.Wrap(err)
}

// isCutShort reports whether a line ends in the middle of a JSON object.
func isCutShort(line string) bool {
	start := strings.IndexByte(line, '{')
	if start < 0 {
		return false
	}
	broken, ok := errors.AsType[*jsonval.Error](jsonval.Check(line[start:]))
	return ok && broken.Unfinished
}

// Rank returns the record's own place in the run, if it has one whichever file holds it, as a span does.
func (r Record) Rank() (rank int64, has bool) { return r.piece.Rank, r.piece.Ranked }

// Dump is a format in which a model checker writes a behaviour.
type Dump string

// The dumps.
const (
	ITF Dump = "itf" // of Apalache and Quint
	TLC Dump = "tlc" // under -dumpTrace json
)

// Dumped is embedded in a public event, and so stays out of its API.
type Dumped struct {
	// Dump says that the event is a state which a model checker wrote, and names things as that does.
	Dump Dump
}
