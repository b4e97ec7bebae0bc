package tracefmt

import (
	"errors"
	"io"
	"os"
	"strings"
	"sync/atomic"

	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/jsonval"
	"github.com/tlatrace/tlatrace/internal/textfile"
	"github.com/tlatrace/tlatrace/tracefmt/internal/otlp"
	"github.com/tlatrace/tlatrace/tracefmt/internal/split"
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
	if broken, ok := errors.AsType[*jsonval.Error](err); ok {
		at.Line = split.Record{Text: r.Text, Line: r.Line}.LineAt(broken.Offset)
		if r.piece.Open && isCutShort(r.Text) {
			r.files.cut = append(r.files.cut, at.String())
			r.files.options.warn(at.Errorf("the last line is cut short, and was not checked"))
			return nil
		}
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

// Files cuts the files of one run into records. They are numbered from 0, as they were added.
type Files struct {
	options Options
	files   []*file
	closers []io.Closer
	begun   int // files whose format is known
	spans   otlp.Run

	cut, skipped []string

	size int64
	read atomic.Int64
}

type file struct {
	*split.Splitter
	begun  bool
	queued []split.Record // of a format that is read whole
}

// NewFiles returns Files with none yet.
func NewFiles(options Options) *Files {
	options.Foreign = options.Foreign || options.Convert != nil
	return &Files{options: options, spans: otlp.Run{Foreign: options.Foreign, Warn: options.warn}}
}

// Open adds files, or folders of files. After an error, none is left open.
func (f *Files) Open(paths []string) error {
	for _, path := range paths {
		if err := f.openPath(path); err != nil {
			return errors.Join(err, f.Close())
		}
	}
	return nil
}

func (f *Files) openPath(path string) error {
	names, skipped, err := filesOf(path)
	if err != nil {
		return diag.Pos{File: path}.Wrap(err)
	}
	f.skipped = append(f.skipped, skipped...)
	for _, name := range skipped {
		if at := (diag.Pos{File: name}); holdsRuns(name) {
			f.options.warn(at.Notef("not read as part of this run"))
		} else {
			f.options.warn(at.Errorf("not read as part of this run"))
		}
	}
	for _, name := range names {
		in, err := os.Open(name)
		if err != nil {
			return diag.Pos{File: name}.Wrap(err)
		}
		f.closers = append(f.closers, in)
		if info, err := in.Stat(); err == nil {
			f.size += info.Size()
		}
		if err := f.Add(name, in); err != nil {
			return err
		}
	}
	return nil
}

// holdsRuns reports whether path is a folder with runs of its own.
func holdsRuns(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir() && len(runsBelow(path, 0)) > 0
}

// Add adds a file that the caller has opened. Errors call it by name.
func (f *Files) Add(name string, in io.Reader) error {
	text, err := textfile.Decode(countingReader{in, &f.read})
	if err != nil {
		return diag.Pos{File: name}.Wrap(err)
	}
	f.files = append(f.files, &file{Splitter: split.New(name, text)})
	return nil
}

type countingReader struct {
	io.Reader
	n *atomic.Int64
}

func (c countingReader) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.n.Add(int64(n))
	return n, err
}

// Len returns the number of files.
func (f *Files) Len() int { return len(f.files) }

// Read returns the next record of a file, or io.EOF after its last.
func (f *Files) Read(file int) (Record, error) {
	piece, err := f.next(f.files[file])
	return Record{File: f.files[file].Name(), Line: piece.Line, Text: piece.Text, piece: piece, files: f}, err
}

func (f *Files) next(in *file) (split.Record, error) {
	if !in.begun {
		if err := f.begin(in); err != nil {
			return split.Record{}, err
		}
	}
	if len(in.queued) == 0 {
		return in.Next()
	}
	first := in.queued[0]
	in.queued[0], in.queued = split.Record{}, in.queued[1:]
	return first, nil
}

// Progress returns the fraction of the input read so far, or 0 if its size is unknown. It may be called
// from any goroutine.
func (f *Files) Progress() float64 {
	if f.size == 0 {
		return 0
	}
	return float64(f.read.Load()) / float64(f.size)
}

// Close closes the files that Open opened.
func (f *Files) Close() (err error) {
	for _, c := range f.closers {
		err = errors.Join(err, c.Close())
	}
	f.closers = nil
	return err
}
