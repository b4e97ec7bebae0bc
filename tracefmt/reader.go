package tracefmt

import (
	"errors"
	"io"
	"time"
)

// Options say how to read a trace.
type Options struct {
	// Timed reads the keys start and end as the event's times.
	Timed bool
	// TimeUnit, if not zero, is the unit of each time that is a number. Otherwise it is told by the number's size.
	TimeUnit time.Duration
	// Skew is how far the loggers' clocks may differ. With any, the unit counts, and not only the times' order.
	Skew time.Duration
	// Live settles that unit by the first event, so that a [Merger] holds none back.
	Live bool
	// Warn, if set, is told of each part of the input that is left out or guessed at.
	Warn func(warning error)

	// Convert, if set, makes a [Reader]'s events from the lines of a foreign log. It
	// returns nil for a line that is no event.
	Convert func(line string) (*Event, error)
	// Foreign has [Files] give each span, log record or ITF state as an object of its own fields, and not as
	// a line of a trace. Convert implies it.
	Foreign bool
}

func (o *Options) warn(warning error) {
	if o.Warn != nil {
		o.Warn(warning)
	}
}

// Reader streams the events of one run, merging its files by clock.
type Reader struct {
	files   *Files
	decoder *Decoder
	convert func(line string) (*Event, error)
	merger  *Merger[struct{}]
	header  Header
}

// NewReader reads one file's worth of events. Errors call it by name.
func NewReader(name string, in io.Reader, options Options) (*Reader, error) {
	files := NewFiles(options)
	if err := files.Add(name, in); err != nil {
		return nil, err
	}
	return newReader(files, options)
}

// Open reads one run from files, or folders of files.
func Open(paths []string, options Options) (*Reader, error) {
	files := NewFiles(options)
	if err := files.Open(paths); err != nil {
		return nil, err
	}
	return newReader(files, options)
}

func newReader(files *Files, options Options) (*Reader, error) {
	r := &Reader{files: files, decoder: NewDecoder(options), convert: options.Convert}
	r.merger = NewMerger[struct{}](files.Len(), options)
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
			r.merger.Add(file, record, e, struct{}{})
		}
	}
	return nil
}

func (r *Reader) eventOf(record Record) (*Event, error) {
	if r.convert == nil || record.IsHeader() {
		return r.decoder.Decode(record)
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
		if e, _, err := r.merger.Next(); e != nil || err != nil {
			return e, err
		}
	}
}

// Unchecked returns, once the trace is read, the places (as file:line) of last
// lines that were cut short.
func (r *Reader) Unchecked() []string { return r.files.cut }

// Skipped returns the entries of a folder that were not taken as trace files.
func (r *Reader) Skipped() []string { return r.files.skipped }

// Progress returns the fraction of the input read so far, or 0 if its size is
// unknown. It may be called from any goroutine.
func (r *Reader) Progress() float64 { return r.files.Progress() }

// Close closes the files that Open opened.
func (r *Reader) Close() (err error) { return r.files.Close() }
