package instrument_test

import (
	"bytes"
	"errors"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/instrument"
)

// slowSink takes the header, and then no write until it is opened.
type slowSink struct {
	bytes.Buffer
	open    chan struct{}
	refusal error // of the first write after the header
}

func (s *slowSink) Write(p []byte) (int, error) {
	if s.Len() > 0 {
		<-s.open
		if err := s.refusal; err != nil {
			s.refusal = nil
			return 0, err
		}
	}
	return s.Buffer.Write(p)
}

func logWhileBlocked(t *testing.T, sink *slowSink, buffer, events int) error {
	t.Helper()
	sink.open = make(chan struct{})
	tracer := newTracer(t, "n1", instrument.Config{Writer: sink, Buffer: buffer})
	for i := range events {
		tracer.Action("Step", i).Log()
	}
	close(sink.open)
	return tracer.Close()
}

func TestBufferKeepsEveryLineForASlowSink(t *testing.T) {
	sink := &slowSink{}
	if err := logWhileBlocked(t, sink, 1<<20, 500); err != nil {
		t.Fatal(err)
	}
	if events, err := readText(sink.String()); err != nil || len(events) != 500 || events[499].Seq != 500 {
		t.Errorf("read %d events, and %v", len(events), err)
	}
}

func TestOverflowShowsAsLostLines(t *testing.T) {
	for _, buffer := range []int{1, 1000} {
		sink := &slowSink{}
		wantError(t, logWhileBlocked(t, sink, buffer, 500), "lines were lost")
		_, err := readText(sink.String())
		wantError(t, err, "lines were lost")
		if lines := strings.Count(sink.String(), "\n"); lines > 2+buffer/50 {
			t.Errorf("%d lines came through a buffer of %d bytes", lines, buffer)
		}
	}
}

func TestFailedBufferedWriteMarksTheTrace(t *testing.T) {
	sink := &slowSink{refusal: errors.New("no space")}
	wantError(t, logWhileBlocked(t, sink, 1<<20, 1), "no space")
	_, err := readText(sink.String())
	wantError(t, err, "no space")
}

func TestBufferedFileIsWholeAfterClose(t *testing.T) {
	dir := t.TempDir()
	tracer := newTracer(t, "n1", instrument.Config{Dir: dir, Buffer: 1 << 20})
	for range 100 {
		tracer.Action("Step").Log()
	}
	if err := errors.Join(tracer.Err(), tracer.Close()); err != nil {
		t.Fatal(err)
	}
	if events, err := readDir(dir); err != nil || len(events) != 100 {
		t.Errorf("read %d events, and %v", len(events), err)
	}
}
