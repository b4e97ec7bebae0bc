package tracefmt

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/textfile"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Options say how to read a trace.
type Options struct {
	// Timed reads the keys start and end as the event's times.
	Timed bool
	// Convert, if set, makes the events from the lines of a foreign log. It
	// returns nil for a line that is no event.
	Convert func(line string) (*Event, error)
}

// Reader streams the events of one run, merging its files by clock.
type Reader struct {
	options Options
	parser  parser
	files   []*file
	closers []io.Closer
	header  Header
	started bool
	taken   *file // whose head was returned last
	counts  lineCounts
	spans   spanTree
	cut     []string
	skipped []string

	size int64
	read atomic.Int64
}

// NewReader reads one file's worth of events. Errors call it by name.
func NewReader(name string, in io.Reader, options Options) (*Reader, error) {
	r := newReader(options)
	if err := r.add(name, in); err != nil {
		return nil, err
	}
	return r, r.start()
}

// Open reads one run from files, or folders of files.
func Open(paths []string, options Options) (*Reader, error) {
	r := newReader(options)
	if err := r.open(paths); err != nil {
		return nil, errors.Join(err, r.Close())
	}
	return r, nil
}

func newReader(options Options) *Reader {
	return &Reader{options: options, parser: parser{timed: options.Timed}, counts: lineCounts{last: map[writer]int{}}}
}

func (r *Reader) open(paths []string) error {
	for _, path := range paths {
		names, skipped, err := filesOf(path)
		if err != nil {
			return diag.Pos{File: path}.Wrap(err)
		}
		r.skipped = append(r.skipped, skipped...)
		for _, name := range names {
			f, err := os.Open(name)
			if err != nil {
				return diag.Pos{File: name}.Wrap(err)
			}
			r.closers = append(r.closers, f)
			if info, err := f.Stat(); err == nil {
				r.size += info.Size()
			}
			if err := r.add(name, f); err != nil {
				return err
			}
		}
	}
	return r.start()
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

func (r *Reader) add(name string, in io.Reader) error {
	text, err := textfile.Decode(countingReader{in, &r.read})
	if err != nil {
		return diag.Pos{File: name}.Wrap(err)
	}
	f := &file{reader: r, records: splitter{name: name, in: text, line: 1}}
	if err := f.advance(); err != nil || f.head == nil {
		return err
	}
	r.files = append(r.files, f)
	return nil
}

func (r *Reader) start() error {
	r.started = true
	if err := r.spans.check(r.options.Convert != nil); err != nil {
		return err
	}
	for _, f := range r.files {
		f.order = -1 << 63
		if err := r.place(f); err != nil {
			return err
		}
	}
	return nil
}

// place finds where a file's next event stands among those of other files.
func (r *Reader) place(f *file) error {
	e, previous := f.head, f.order
	switch {
	case e == nil || len(r.files) == 1:
	case f.source.exported && !e.HasClock && e.VClock == nil:
		f.order = f.source.order
	case e.VClock != nil && !e.HasClock: // a sum grows along every causal chain
		f.order = 0
		for _, count := range e.VClock {
			f.order += int64(count)
		}
	case e.Timed && !e.HasClock:
		f.order = e.Begin
	case !e.HasClock:
		return e.pos().Errorf("the event has no clock, so it cannot be merged with the other files")
	case int64(e.Clock) < previous:
		return e.pos().Errorf("the clock goes back from %d to %d, so the file cannot be merged", previous, e.Clock)
	default:
		f.order = int64(e.Clock)
	}
	return nil
}

func (r *Reader) addHeader(h *Header) error {
	first := r.header
	if first.Line == 0 {
		if r.started {
			return fmt.Errorf("a header must come before the first event")
		}
		r.header = *h
		return nil
	}
	sorted := func(names []string) []string { return slices.Compact(slices.Sorted(slices.Values(names))) }
	var differs string
	switch {
	case h.Spec != first.Spec:
		differs = fmt.Sprintf("the spec: %q against %q", h.Spec, first.Spec)
	case !slices.Equal(sorted(h.Complete), sorted(first.Complete)):
		differs = "complete: [" + strings.Join(h.Complete, ", ") + "] against [" + strings.Join(first.Complete, ", ") + "]"
	default:
		names := slices.AppendSeq(slices.Collect(maps.Keys(h.Constants)), maps.Keys(first.Constants))
		for _, name := range sorted(names) {
			if a, b := h.Constants[name], first.Constants[name]; !a.Equal(b) && differs == "" {
				differs = fmt.Sprintf("the constant %s: %s against %s", name, shown(a), shown(b))
			}
		}
	}
	if differs == "" {
		return nil
	}
	return fmt.Errorf("this header disagrees with the one at %s:%d on %s", first.File, first.Line, differs)
}

func shown(v value.Value) string {
	if !v.IsValid() {
		return "nothing"
	}
	return v.Brief(80)
}

// Header returns the trace's header, which is zero if it has none.
func (r *Reader) Header() Header { return r.header }

// Next returns the next event, or io.EOF after the last.
func (r *Reader) Next() (*Event, error) {
	if f := r.taken; f != nil {
		r.taken = nil
		if err := f.advance(); err != nil {
			return nil, err
		}
		if err := r.place(f); err != nil {
			return nil, err
		}
	}
	for _, f := range r.files {
		if f.head != nil && (r.taken == nil || f.order < r.taken.order) {
			r.taken = f
		}
	}
	if r.taken == nil {
		return nil, io.EOF
	}
	return r.taken.head, r.counts.check(r.taken.head, r.taken.source.exported)
}

// Unchecked returns, once the trace is read, the places (as file:line) of last
// lines that were cut short.
func (r *Reader) Unchecked() []string { return r.cut }

// Skipped returns the entries of a folder that were not taken as trace files.
func (r *Reader) Skipped() []string { return r.skipped }

// Progress returns the fraction of the input read so far, or 0 if its size is
// unknown. It may be called from any goroutine.
func (r *Reader) Progress() float64 {
	if r.size == 0 {
		return 0
	}
	return float64(r.read.Load()) / float64(r.size)
}

// Close closes the files that Open opened.
func (r *Reader) Close() (err error) {
	for _, c := range r.closers {
		err = errors.Join(err, c.Close())
	}
	r.closers = nil
	return err
}
