package tracefmt

import (
	"errors"
	"io"
	"time"

	"github.com/tlatrace/tlatrace/internal/input/merge"
	"github.com/tlatrace/tlatrace/internal/input/records"
)

// Options say how to read a trace.
type Options struct {
	// Timed reads the keys start and end as the event's times.
	Timed bool
	// TimeUnit, if not zero, is the unit of each time that is a number. Otherwise it is told by the number's size.
	TimeUnit time.Duration
	// Warn, if set, is told of each part of the input that is left out or guessed at.
	Warn func(warning error)

	// Convert, if set, makes a [Reader]'s events from the lines of a foreign log. It
	// returns nil for a line that is no event.
	Convert func(line string) (*Event, error)
}

func (o Options) files() *records.Files {
	return records.NewFiles(records.Options{Foreign: o.Convert != nil, Warn: o.Warn})
}

// Reader streams the events of one run, merging its files by clock.
type Reader struct {
	files   *records.Files
	decoder *Decoder
	convert func(line string) (*Event, error)
	merger  *merge.Merger[*Event]
	header  Header
}

// NewReader reads one file's worth of events. Errors call it by name.
func NewReader(name string, in io.Reader, options Options) (*Reader, error) {
	files := options.files()
	if err := files.Add(name, in); err != nil {
		return nil, err
	}
	return newReader(files, options)
}

// Open reads one run from files, or folders of files.
func Open(paths []string, options Options) (*Reader, error) {
	files := options.files()
	if err := files.Open(paths); err != nil {
		return nil, err
	}
	return newReader(files, options)
}

func newReader(files *records.Files, options Options) (*Reader, error) {
	r := &Reader{files: files, decoder: NewDecoder(options), convert: options.Convert}
	r.merger = merge.New[*Event](files.Len(), merge.Options{TimeUnit: options.TimeUnit, Warn: options.Warn})
	if err := r.fill(); err != nil {
		return nil, errors.Join(err, r.Close())
	}
	r.header = r.decoder.Header()
	return r, nil
}

// fill reads from each file that the merger waits for.
func (r *Reader) fill() error {
	for file, waits := r.merger.Waits(); waits; file, waits = r.merger.Waits() {
		var e *Event
		record, err := r.files.Read(file)
		if err == nil {
			e, err = r.eventOf(record)
		}
		switch {
		case errors.Is(err, io.EOF):
			r.merger.End(file)
		case err != nil:
			return err
		case e != nil:
			r.merger.Add(file, record, e, e.facts())
		}
	}
	return nil
}

func (r *Reader) eventOf(record records.Record) (*Event, error) {
	if r.convert == nil || record.IsHeader() {
		e, err := r.decoder.Decode(record.File, record.Line, record.Text)
		return e, record.Fault(err)
	}
	e, err := r.convert(record.Text)
	if e == nil || err != nil {
		return nil, record.Fault(err)
	}
	e.File, e.Line = record.File, record.Line
	return e, nil
}

// Header returns the trace's header, which is zero if it has none.
func (r *Reader) Header() Header { return r.header }

// Next returns the next event, or io.EOF after the last.
func (r *Reader) Next() (*Event, error) {
	for {
		if err := r.fill(); err != nil {
			return nil, err
		}
		if e, err := r.merger.Next(); e != nil || err != nil {
			return e, err
		}
	}
}

// Unchecked returns, once the trace is read, the places (as file:line) of last
// lines that were cut short.
func (r *Reader) Unchecked() []string { return r.files.Cut() }

// Skipped returns the entries of a folder that were not taken as trace files.
func (r *Reader) Skipped() []string { return r.files.Skipped() }

// Progress returns the fraction of the input read so far, or 0 if its size is
// unknown. It may be called from any goroutine.
func (r *Reader) Progress() float64 { return r.files.Progress() }

// Close closes the files that Open opened.
func (r *Reader) Close() (err error) { return r.files.Close() }

// Runs returns the runs under path: path itself if it is a file or holds trace
// files, and every folder below it that does. With none it returns path, so
// that reading it reports the fault.
func Runs(path string) []string { return records.Runs(path) }

// ParseTime reads one time by itself, as nanoseconds. It takes RFC 3339, or
// a number since the epoch whose size tells its unit: seconds below 1e11, then
// milliseconds, microseconds, and from 1e17 nanoseconds.
func ParseTime(text string) (int64, error) { return merge.ParseTime(text) }

func (e *Event) facts() merge.Facts {
	return merge.Facts{
		At: e.pos(), Logger: e.Logger, Seq: e.Seq, MidRun: e.Starts == MidRun,
		Clock: e.Clock, HasClock: e.HasClock, VClock: e.VClock,
		Timed: e.Timed, Endless: e.Outcome == Unknown, Written: e.Written, Begin: &e.Begin, End: &e.End,
	}
}
