package instrument

import (
	"cmp"
	"fmt"
	"sync"
)

// queue holds lines for a goroutine that writes them, so that a slow sink does
// not hold up the program.
type queue struct {
	sink  output // the goroutine's alone
	limit int
	wake  chan struct{}
	done  chan error

	mu      sync.Mutex
	lines   []byte
	writing int    // bytes that the sink has been given, and has not finished with
	mark    []byte // of a failure, to follow the lines
	closed  bool
	err     error
}

func newQueue(sink output, limit int) *queue {
	q := &queue{sink: sink, limit: limit, wake: make(chan struct{}, 1), done: make(chan error, 1)}
	go q.drain()
	return q
}

// change edits the queue, and has the goroutine look at it.
func (q *queue) change(edit func()) {
	q.mu.Lock()
	edit()
	q.mu.Unlock()
	select {
	case q.wake <- struct{}{}:
	default:
	}
}

func (q *queue) add(line []byte) (err error) {
	q.change(func() {
		if err = q.err; err == nil && q.writing+len(q.lines)+len(line) > q.limit {
			err = fmt.Errorf("lines were lost: the buffer of %d bytes was full", q.limit)
		}
		if err == nil {
			q.lines = append(q.lines, line...)
		}
	})
	return err
}

func (q *queue) spoil(exception []byte) { q.change(func() { q.mark = exception }) }

func (q *queue) failure() error {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.err
}

// close waits until the sink has taken every line.
func (q *queue) close() error {
	q.change(func() { q.closed = true })
	return <-q.done
}

func (q *queue) drain() {
	var lines []byte
	var failed error
	for range q.wake {
		q.mu.Lock()
		lines, q.lines = q.lines, lines[:0]
		q.writing = len(lines)
		mark, closed := q.mark, q.closed
		q.mark = nil
		q.mu.Unlock()

		if failed == nil && len(lines) > 0 {
			if failed = q.sink.writeLines(lines); failed != nil {
				// The tracer may never log again, so the mark cannot wait for it.
				mark = append(appendQuoted([]byte(`{"event":"__exception","desc":`), failed.Error()), "}\n"...)
			}
		} else if failed != nil {
			mark = nil
		}
		if mark != nil {
			q.sink.spoil(mark)
		}

		q.mu.Lock()
		q.writing, q.err = 0, failed
		q.mu.Unlock()
		if closed {
			q.done <- cmp.Or(failed, q.sink.close())
			return
		}
	}
}
