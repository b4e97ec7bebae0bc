package records

import (
	"errors"
	"io"
	"os"
	"sync/atomic"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input/records/edn"
	"github.com/tlatrace/tlatrace/internal/input/records/otlp"
	"github.com/tlatrace/tlatrace/internal/input/records/split"
	"github.com/tlatrace/tlatrace/internal/textfile"
)

// Options say how to cut files into records.
type Options struct {
	// Foreign gives each span, log record or ITF state as an object of its own fields, for a mapping, and not
	// as a line of a trace.
	Foreign bool
	// Warn, if set, is told of each part of the input that is left out.
	Warn func(warning error)
	// Batches, if set, reads OTLP one export at a time, as it comes: records are in order only within each.
	// The caller shares it among a run's Files, and calls its Check at the end.
	Batches *otlp.Run
}

func (o Options) warn(warning error) {
	if o.Warn != nil {
		o.Warn(warning)
	}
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
	begun   bool
	history *edn.Reader    // if it is one
	batches bool           // it is OTLP, which is read one export at a time
	queued  []split.Record // of a format that is read whole
}

// NewFiles returns Files with none yet.
func NewFiles(options Options) *Files {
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
	if in.history != nil {
		return in.history.Next()
	}
	for len(in.queued) == 0 && in.batches {
		export, err := in.Next()
		if err == nil {
			in.queued, err = f.options.Batches.ReadOne(in.Name(), export)
		}
		if err != nil {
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

// Cut returns the places of last lines that were cut short.
func (f *Files) Cut() []string { return f.cut }

// Skipped returns the entries of folders that were not taken as trace files.
func (f *Files) Skipped() []string { return f.skipped }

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
