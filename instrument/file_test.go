package instrument_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/instrument"
)

func TestRestartResumesTheClocks(t *testing.T) {
	config := instrument.Config{Dir: t.TempDir(), VectorClock: true}
	var seen instrument.Token
	if err := seen.UnmarshalText([]byte("40;peer=7")); err != nil {
		t.Fatal(err)
	}
	var crashed strings.Builder
	first := newTracer(t, "n1", instrument.Config{Writer: &crashed, VectorClock: true, Resume: seen})
	first.Action("Long", strings.Repeat("x", 20_000)).Unchanged("Clock").Log()
	crashed.WriteString(`{"clock":42,"vclock":{"n1":2`)
	if err := os.WriteFile(filepath.Join(config.Dir, "n1.ndjson"), []byte(crashed.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	newTracer(t, "n1", config) // a life that logs nothing
	newTracer(t, "n1", config).Action("After").Log()

	events, err := readDir(config.Dir)
	if err != nil || len(events) != 2 {
		t.Fatalf("read %d events: %v", len(events), err)
	}
	if e := events[1]; timeOf(e) != "42 map[n1:2 peer:7]" || e.Seq != 1 || filepath.Base(e.File) != "n1.3.ndjson" {
		t.Errorf("after the restart: %s in %s", e.Text, e.File)
	}
}

func TestAnyLoggerNameGetsItsOwnFile(t *testing.T) {
	dir := t.TempDir()
	names := []string{
		"../up",
		"a/b",
		"a_b",
		"a.2",
		"a",
		".hidden",
		"127.0.0.1:80",
		"nul",
		"é\x00",
		strings.Repeat("n", 999),
	}
	for _, name := range names {
		newTracer(t, name, instrument.Config{Dir: dir}).Action("A").Log()
	}
	events, err := readDir(dir)
	if err != nil || len(events) != len(names) {
		t.Fatalf("read %d events: %v", len(events), err)
	}
	for _, e := range events {
		if e.Clock != 1 {
			t.Errorf("logger %q resumed from another's file", e.Logger)
		}
	}
}

// disk is a file that cannot grow past its room.
type disk struct {
	data []byte
	room int
}

func (d *disk) Write(p []byte) (int, error) { return d.WriteAt(p, int64(len(d.data))) }

func (d *disk) WriteAt(p []byte, offset int64) (int, error) {
	n := min(len(p), d.room-int(offset))
	d.data = append(d.data, make([]byte, max(0, int(offset)+n-len(d.data)))...)
	if copy(d.data[offset:], p[:n]); n < len(p) {
		return n, errors.New("no space left")
	}
	return n, nil
}

func TestFullDiskNeverLeavesAWholeTrace(t *testing.T) {
	for room := 2; room < 400; room++ {
		d := &disk{room: room}
		tracer, err := instrument.New("n1", instrument.Config{Writer: d})
		for range 10 {
			tracer.Action("A").Log()
		}
		wantError(t, errors.Join(err, tracer.Close()), "no space left")
		if _, err := readText(string(d.data)); err == nil {
			t.Fatalf("with room for %d bytes the trace reads as whole:\n%s", room, d.data)
		}
	}
}

// stream cannot be rewritten, and refuses writes while it is down.
type stream struct {
	text strings.Builder
	down bool
}

func (s *stream) Write(p []byte) (int, error) {
	if s.down {
		return 0, errors.New("down")
	}
	return s.text.Write(p)
}

func TestCloseMarksAStreamThatCameBack(t *testing.T) {
	s := &stream{}
	tracer := newTracer(t, "n1", instrument.Config{Writer: s})
	tracer.Action("A").Log()
	s.down = true
	tracer.Action("B").Log()
	s.down = false
	wantError(t, tracer.Close(), "down")
	_, err := readText(s.text.String())
	wantError(t, err, "the tracer failed here")
}
