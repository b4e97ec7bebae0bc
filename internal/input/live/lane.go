package live

import (
	"errors"
	"io"
	"iter"
	"strconv"
	"time"

	"github.com/tlatrace/tlatrace/internal/input/records"
	"github.com/tlatrace/tlatrace/internal/input/tail"
	"github.com/tlatrace/tlatrace/internal/lazy"
)

// lane reads the events of one writer, one ahead of the merge.
type lane[Note any] struct {
	name   string
	writer *tail.Writer // nil for a pipe
	pipe   *tail.Pipe

	file    *tail.File
	records func() (reading, bool)
	close   func()
	reads   int // the merge's count of reads at the lane's last one

	scattered scattered

	head, last *Entry[Note]
	gap        *Entry[Note] // the first event of another lane, since last, whose clock skipped a tick
	ended      bool
	superseded bool
	shared     bool // by several loggers
	// empty is when the lane was last found to have nothing, and triedAt the count of reads then.
	empty   time.Time
	triedAt int
	// blocking is since when events of other lanes have waited for this one.
	blocking time.Time
	named    bool
}

// reading is a record, or the reason why there is none.
type reading struct {
	record records.Record
	err    error
}

// suspending makes a reader that has caught up look like one that blocks, so that
// the stages for finished files serve unchanged. It yields in place of blocking.
type suspending struct {
	io.Reader
	yield  func(reading) bool
	onRead func()
}

func (s suspending) Read(p []byte) (int, error) {
	for {
		n, err := s.Reader.Read(p)
		if n > 0 {
			s.onRead()
		}
		if _, lost := errors.AsType[*tail.LostError](err); !lost && !errors.Is(err, tail.ErrWait) {
			return n, err
		}
		if !s.yield(reading{err: err}) {
			return 0, io.ErrClosedPipe
		}
	}
}

func (m *Merge[Note]) begin(l *lane[Note], name string, in io.Reader) {
	l.records, l.close = iter.Pull(func(yield func(reading) bool) {
		open := true
		send := func(r reading) bool {
			open = open && yield(r)
			return open
		}
		onRead := func() { m.reads++; l.reads = m.reads }
		files := records.NewFiles(m.options.Format)
		err := files.Add(name, suspending{in, send, onRead})
		for err == nil {
			var record records.Record
			if record, err = files.Read(0); err == nil && !send(reading{record: record}) {
				return
			}
		}
		send(reading{err: err})
	})
}

// mostSkipped lines that are no events make a pause, so that a flood of them holds up no verdict.
const mostSkipped = 4096

// advance gives the lane a head, if its writer has written one.
func (m *Merge[Note]) advance(l *lane[Note]) error {
	for skipped := 0; l.head == nil && !l.ended; skipped++ {
		if m.busy = skipped == mostSkipped; m.busy {
			return ErrPause
		}
		tried := time.Now()
		record, err := m.inOrder(l)
		switch {
		case errors.Is(err, tail.ErrWait):
			l.empty, l.triedAt = tried, m.reads
			return nil
		case errors.Is(err, io.EOF):
			l.ended = true
			return nil
		case err != nil:
			return err
		}
		e, note, err := m.convert(record)
		if err != nil {
			return err
		}
		if e != nil {
			l.head = &Entry[Note]{Record: record, Event: e, Note: note}
			return m.arrive(l)
		}
	}
	return nil
}

// read returns the next record of the writer's files.
func (m *Merge[Note]) read(l *lane[Note]) (records.Record, error) {
	for {
		if l.records == nil {
			if l.file = l.writer.File(); l.file == nil && m.stopping {
				return records.Record{}, io.EOF
			} else if l.file == nil {
				return records.Record{}, tail.ErrWait
			}
			m.begin(l, l.file.Name, l.file)
		}
		r, _ := l.records()
		if !errors.Is(r.err, io.EOF) || l.writer == nil {
			return r.record, r.err
		}
		l.close()
		l.records = nil
	}
}

// writtenBy returns a time by which the last record that was read had been written.
func (l *lane[Note]) writtenBy() time.Time {
	if l.file == nil {
		return time.Now()
	}
	_, until := l.file.Written()
	return until
}

// readUpTo returns a time before which the lane's writer wrote nothing that is unread.
func (l *lane[Note]) readUpTo() time.Time {
	if l.file != nil {
		if from, _ := l.file.Written(); from.After(l.empty) {
			return from
		}
	}
	return l.empty
}

var restartName = lazy.Regexp(`^(.+)\.([2-9]|[1-9]\d+)\.ndjson$`)

// previousLife returns the file that a tracer had before it restarted and made name,
// and the first of all its files.
func previousLife(name string) (previous, first string) {
	m := restartName().FindStringSubmatch(name)
	if m == nil {
		return "", ""
	}
	first = m[1] + ".ndjson"
	if n, _ := strconv.Atoi(m[2]); n > 2 {
		return m[1] + "." + strconv.Itoa(n-1) + ".ndjson", first
	}
	return first, first
}
