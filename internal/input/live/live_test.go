package live

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/internal/input/records"
	"github.com/tlatrace/tlatrace/internal/input/tail"
	"github.com/tlatrace/tlatrace/tools/testenv"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// rig is a merge of lines such as {"event":"A","clock":1}.
type rig struct {
	*testing.T
	*Merge[struct{}]
	dir  string
	stop chan struct{}
	said []string
}

func newRig(t *testing.T, options Options, files ...string) *rig {
	r := &rig{T: t, dir: testenv.Write(t, files...), stop: make(chan struct{})}
	options.Stop, options.Context = r.stop, t.Context()
	options.Notice = func(text string) { r.said = append(r.said, text) }
	options.Format.Warn = func(warning error) { options.Notice(warning.Error()) }
	r.Merge = Open([]string{r.dir}, options, func(record records.Record) (*tracefmt.Event, struct{}, error) {
		line := gjson.Parse(record.Text)
		if !line.Get("event").Exists() {
			return nil, struct{}{}, nil
		}
		return &tracefmt.Event{
			Step:  tracefmt.Step{Name: line.Get("event").Str},
			Clock: int(line.Get("clock").Int()), HasClock: line.Get("clock").Exists(),
			Logger: line.Get("logger").Str, Seq: int(line.Get("seq").Int()), Source: line.Get("source").Str,
		}, struct{}{}, nil
	})
	t.Cleanup(r.Close)
	return r
}

// at returns lines for events whose names end in their clocks, such as a1.
func at(names ...string) (text string) {
	for _, name := range names {
		text += fmt.Sprintf(`{"event":%q,"logger":%q,"clock":%s}`+"\n", name, name[:1], name[1:])
	}
	return text
}

func (r *rig) write(name, text string) {
	f, err := os.OpenFile(filepath.Join(r.dir, name), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o644)
	if err == nil {
		_, err = f.WriteString(text)
		err = errors.Join(err, f.Close())
	}
	if err != nil {
		r.Fatal(err)
	}
	r.watcher.Poll()
}

// expect requires these events, and then an error with these words.
func (r *rig) expect(want, words string) {
	r.Helper()
	var got []string
	for {
		entry, err := r.Next()
		switch {
		case err == nil:
			got = append(got, entry.Event.Name)
		case errors.Is(err, ErrPause) && (r.busy || len(got) < len(strings.Fields(want))) && r.Wait() == nil:
		case strings.Join(got, " ") != want || !strings.Contains(err.Error(), words):
			r.Fatalf("got %q and %q, want %q and %q", got, err, want, words)
		default:
			return
		}
	}
}

func (r *rig) expectSaid(words string) {
	r.Helper()
	for !slices.ContainsFunc(r.said, func(text string) bool { return strings.Contains(text, words) }) {
		if _, err := r.Next(); !errors.Is(err, ErrPause) || r.Wait() != nil {
			r.Fatalf("got %v after %q, want %q", err, r.said, words)
		}
	}
}

const pause, end = "no event is ready", "EOF"

func TestEventsLeaveOnceTheOthersHavePassed(t *testing.T) {
	t.Parallel()
	r := newRig(t, Options{}, "a.log", at("a1", "a4"), "b.log", at("b1", "b2"), "notes.txt", "")
	r.expect("a1 b1 b2", pause)
	r.expectSaid(`b.log (logger "b"), which has been silent since its line 2`)
	if s := r.Status(); !slices.Equal(s.Loggers, []string{"a", "b"}) || !s.Rereadable || !s.Doubt.IsZero() {
		t.Errorf("got %+v", s)
	}
	r.write("b.log", at("b4")[:20])
	r.expect("", pause)
	r.write("b.log", at("b4")[20:])
	r.expect("a4", pause)
	if r.Status().Doubt.IsZero() {
		t.Error("nobody has the clock 3, and there is no doubt")
	}
	close(r.stop)
	r.expect("b4", end)
	r.expectSaid("notes.txt: not read")
}

func TestLateness(t *testing.T) {
	r := newRig(t, Options{Lateness: new(time.Millisecond)}, "a.log", at("a1"), "b.log", at("b5", "b6"))
	r.expect("a1 b5 b6", pause)
	r.write("a.log", at("a2"))
	r.expect("a2", pause)
	if s := r.Status(); s.Late == nil || s.Late.At.Line != 2 || s.LateRank != 2 {
		t.Errorf("got %+v", s)
	}
	r.write("c.log", at("c1"))
	r.expect("", "c.log:1 arrived after")
}

func TestOnlyLocalTracersAreNotWaitedFor(t *testing.T) {
	traced := func(name string) string { return strings.Replace(at(name), "{", `{"seq":1,"source":"a.go:1",`, 1) }
	newRig(t, Options{Local: true}, "a.log", traced("a1"), "b.log", traced("b5")).expect("a1 b5", pause)
	r := newRig(t, Options{Local: true}, "a.log", at("a1"), "b.log", traced("b5"))
	r.expect("a1", pause)
	r.expectSaid("waiting for")
}

func TestRestartEndsTheWaitForAFile(t *testing.T) {
	files := []string{"a.ndjson", at("a1"), "a.2.ndjson", "", "a.3.ndjson", at("a2", "a3")}
	newRig(t, Options{}, files...).expect("a1 a2 a3", pause)
	newRig(t, Options{}, "n.1.ndjson", at("a1"), "n.2.ndjson", at("b2")).expect("a1", pause)
}

func TestFilesWithoutClocksCannotBeMerged(t *testing.T) {
	r := newRig(t, Options{}, "a.log", `{"event":"a"}`+"\n"+strings.Repeat("{\"noise\":1}\n", 2*mostSkipped))
	r.expect("a", pause)
	r.write("b.log", at("b1"))
	r.expect("", "has no clock")
}

// export returns a batch of OTLP with a span event for each line.
func export(id int, lines string) string {
	var events []string
	for line := range strings.Lines(lines) {
		events = append(events, fmt.Sprintf(`{"attributes":[{"key":"tlatrace.line","value":{"stringValue":%q}}]}`,
			line))
	}
	return fmt.Sprintf(
		`{"resourceSpans":[{"scopeSpans":[{"spans":[{"traceId":"01","spanId":"%016x","events":[%s]}]}]}]}`,
		id,
		strings.Join(events, ","),
	) + "\n"
}

func TestSpansAreSortedWithinTheLateness(t *testing.T) {
	pipe := tail.NewPipe("-", 1<<20)
	_, _ = io.WriteString(pipe, export(1, at("a3", "a2"))+export(2, at("b1")))
	r := newRig(t, Options{Pipe: pipe, Lateness: new(50 * time.Millisecond)})
	r.expect("b1 a2 a3", pause)
	_, _ = io.WriteString(pipe, export(3, at("b2")))
	close(r.stop)
	r.expect("", "arrived after")
}

func TestSpansWaitForTheEndWithNoLateness(t *testing.T) {
	t.Parallel()
	r := newRig(t, Options{}, "spans.json", export(1, at("a2")))
	r.expectSaid("spans are not written in order")
	r.write("spans.json", export(2, at("b1")))
	close(r.stop)
	r.expect("b1 a2", end)
}
