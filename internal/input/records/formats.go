package records

import (
	"errors"
	"io"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input/records/edn"
	"github.com/tlatrace/tlatrace/internal/input/records/itf"
	"github.com/tlatrace/tlatrace/internal/input/records/otlp"
	"github.com/tlatrace/tlatrace/internal/input/records/split"
	"github.com/tlatrace/tlatrace/internal/input/records/tlcdump"
)

// begin tells a file's format by its first record. Each foreign format has a package, and a case here.
func (f *Files) begin(in *file) error {
	var first split.Record
	var err error
	if in.Begins(edn.Starts) {
		in.history = edn.NewReader(in.Rest())
	} else {
		first, err = firstTelling(in)
	}
	switch in.begun = true; {
	case in.history != nil && !f.options.Foreign:
		err = diag.Pos{File: in.Name()}.Errorf("the file is a history in EDN, which needs --map")
	case in.history != nil:
	case errors.Is(err, io.EOF):
		err = nil
	case err != nil:
	case otlp.Starts(first) && f.options.Batches != nil:
		in.batches = true
		in.queued, err = f.options.Batches.ReadOne(in.Name(), first)
	case otlp.Starts(first):
		in.queued, err = f.spans.Read(first, in.Splitter)
	case itf.Starts(first):
		in.queued, err = f.document(in, first, "an ITF file", itf.Read)
	case tlcdump.Starts(first):
		in.queued, err = f.document(in, first, "a dump of TLC", tlcdump.Read)
	default:
		in.queued = append(in.queued, first)
	}
	if f.begun++; err == nil && f.begun == len(f.files) {
		return f.spans.Check()
	}
	return err
}

// firstTelling queues the first records while they are {}, which is both an event and an empty export of
// OTLP. It returns the one after them.
func firstTelling(in *file) (split.Record, error) {
	const most = 1000
	for {
		first, err := in.Next()
		if err != nil || strings.TrimSpace(first.Text) != "{}" || len(in.queued) == most {
			return first, err
		}
		in.queued = append(in.queued, first)
	}
}

type documentReader func(file string, doc split.Record, raw bool, warn func(error)) ([]split.Record, error)

// document reads a file that is one JSON object.
func (f *Files) document(in *file, doc split.Record, what string, read documentReader) ([]split.Record, error) {
	if err := doc.CheckKeys(in.Name()); err != nil {
		return nil, err
	}
	more, err := in.Next()
	if len(in.queued) > 0 {
		more, err = doc, nil
	}
	if err == nil {
		return nil, diag.Pos{File: in.Name(), Line: more.Line}.Errorf("%s holds one trace, and here more follows", what)
	}
	if !errors.Is(err, io.EOF) {
		return nil, err
	}
	return read(in.Name(), doc, f.options.Foreign, f.options.warn)
}
