package instrument

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"sync"
	"sync/atomic"
	"unicode/utf8"
)

// Config says what a trace is a run of, and where it goes. All tracers of one
// run must agree on Spec, Constants and Complete.
type Config struct {
	// Spec is the name of a built-in spec, or the path of a .tla file. The default
	// is the spec that "tlatrace run" or package tracetest checks the run against.
	Spec string
	// Constants gives values to the spec's constants. A slice given directly is
	// a set, listed in its own order; an array is a sequence.
	Constants map[string]any
	// Complete lists the variables whose every change is logged.
	Complete []string

	// Writer, if set, takes the trace in place of a file, one Write for each
	// line. The tracer does not close it.
	Writer io.Writer
	// Dir is the folder in which the tracer makes its file. The default is [RunDir].
	Dir string
	// Buffer, if above zero, is how many bytes of lines may wait while another
	// goroutine writes them, several at a time. If they do not fit, the tracer
	// fails and marks the trace. A process that dies loses those that wait, and
	// buffered tracers must not share a Writer.
	Buffer int

	// VectorClock adds a vector clock to events and tokens, so that concurrent
	// events may be checked in any order.
	VectorClock bool
	// Resume is a token saved before a restart. It is needed only if the
	// logger's earlier files are not in the folder.
	Resume Token

	// SpanIDs, if set, finds the trace_id and span_id in an [Event.Context].
	SpanIDs func(context.Context) (traceID, spanID string)
	// Emit, if set, switches tracing on and is given every line, in order and
	// without its newline. It must not keep the line or call the tracer.
	Emit func(ctx context.Context, line []byte) error
}

// Tracer writes the events of one logger. It is safe for use by many
// goroutines. A nil *Tracer is switched off.
type Tracer struct {
	logger  string
	quoted  []byte // logger, as JSON
	spanIDs func(context.Context) (traceID, spanID string)
	jitter  *jitter      // nil unless the run has a seed
	calls   atomic.Int64 // begun so far

	mu     sync.Mutex // held from the tick to the write, so clock order is file order
	out    output
	clocks clocks
	seq    int64
	line   []byte
	err    error
	closed bool
}

// New returns a tracer for the node or process called logger, and writes the
// trace's header. It returns nil and no error if tracing is off.
func New(logger string, config Config) (*Tracer, error) {
	t, err := open(logger, config)
	if err != nil {
		return nil, fmt.Errorf("instrument: logger %q: %w", logger, err)
	}
	return t, nil
}

func open(logger string, config Config) (t *Tracer, err error) {
	dir := config.Dir
	if config.Writer == nil && dir == "" {
		if dir, err = RunDir(); err != nil || dir == "" && config.Emit == nil {
			return nil, err
		}
	}
	if logger == "" || !utf8.ValidString(logger) {
		return nil, errors.New("the name must be valid UTF-8 and not empty")
	}
	if config.Spec == "" {
		config.Spec = specOf(dir)
	}
	header, err := encodeHeader(config)
	if err != nil {
		return nil, err
	}
	t = &Tracer{
		logger:  logger,
		quoted:  appendQuoted(nil, logger),
		spanIDs: config.SpanIDs,
		jitter:  newJitter(seedOf(dir), logger),
		out:     output{writer: config.Writer, emit: config.Emit},
		clocks:  clocks{hasVector: config.VectorClock},
	}
	t.clocks.merge(config.Resume)
	if config.Writer == nil && dir != "" {
		if t.out.file, err = createFile(dir, logger, &t.clocks); err != nil {
			return nil, err
		}
		t.out.writer = t.out.file
	}
	if err := t.out.write(context.Background(), header); err != nil {
		t.fail(err)
		return nil, errors.Join(err, t.out.close())
	}
	if config.Buffer > 0 && t.out.writer != nil {
		sink := output{writer: t.out.writer, file: t.out.file}
		t.out = output{emit: config.Emit, queue: newQueue(sink, config.Buffer)}
	}
	return t, nil
}

// Token returns the tracer's time, to be sent with a message or saved for a
// restart. Every event that it counts has been written, or waits in the buffer.
func (t *Tracer) Token() Token {
	if t == nil {
		return Token{}
	}
	return t.token()
}

func (t *Tracer) token() Token {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.clocks.token()
}

// Receive places the tracer's later events after all that the token's sender
// had logged or received.
func (t *Tracer) Receive(token Token) {
	if t != nil {
		t.receive(token)
	}
}

func (t *Tracer) receive(token Token) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.clocks.merge(token)
}

// Err returns the first failure to encode or write an event. After one, the
// tracer writes no more events, and its trace is marked so that it cannot pass.
func (t *Tracer) Err() error {
	if t == nil {
		return nil
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if q := t.out.queue; q != nil && q.failure() != nil {
		t.fail(q.failure())
	}
	return t.err
}

// Close ends the trace and returns [Tracer.Err]. It waits for the lines in a
// [Config.Buffer]; without one, a process that dies without Close loses no event.
// An event logged after Close is dropped, which Err then reports.
func (t *Tracer) Close() error {
	if t == nil {
		return nil
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if !t.closed {
		if err := t.out.close(); err != nil {
			t.fail(err)
		}
		t.closed = true
	}
	return t.err
}

// commit stamps a finished draft with the next time and writes it.
func (t *Tracer) commit(d *draft, source string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	switch {
	case t.err != nil:
	case t.closed:
		t.fail(fmt.Errorf("%s: an event was logged after Close", source))
	case d.err != nil:
		t.fail(fmt.Errorf("%s: %w", source, d.err))
	default:
		line := d.appendTo(t.stamp(t.line[:0]))
		line = append(appendQuoted(append(line, `,"source":`...), source), "}\n"...)
		if cap(line) <= maxKeptBuffer {
			t.line = line
		}
		if err := t.out.write(d.ctx, line); err != nil {
			t.fail(err)
		}
	}
}

// stamp advances the clocks and starts a line with them.
func (t *Tracer) stamp(line []byte) []byte {
	t.clocks.tick(t.logger)
	t.seq++
	line = append(t.clocks.appendJSON(append(line, '{')), `,"logger":`...)
	return strconv.AppendInt(append(append(line, t.quoted...), `,"seq":`...), t.seq, 10)
}

func (t *Tracer) fail(cause error) {
	if t.err != nil {
		return
	}
	t.err = fmt.Errorf("instrument: logger %q: %w", t.logger, cause)
	if !t.closed {
		line := appendQuoted(append(t.stamp(nil), `,"event":"__exception","desc":`...), cause.Error())
		t.out.spoil(append(line, "}\n"...))
	}
}
