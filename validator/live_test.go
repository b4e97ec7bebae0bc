package validator_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tlatrace/tlatrace/instrument"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tools/testenv"
	"github.com/tlatrace/tlatrace/validator"
)

// relay is a counter that each step must raise by one, so that only one order fits.
var relay = &specmap.Encoding{Name: "relay", Build: func(m *specmap.Model) {
	count := specmap.NewVar[int](m, "count", value.Int(0))
	specmap.Action1(m, "Raise", specmap.Arg[int]{Name: "to", In: value.Range(1, 5000)}, func(s *specmap.State, to int) {
		s.Require("to is the next number", to == count.Get(s)+1)
		count.Set(s, to)
	})
	specmap.Action0(m, "Rest", func(*specmap.State) {})
}}

// relayRun returns the files of a run of three writers. The event at wrong, if any, skips a number.
func relayRun(random *rand.Rand, order string, events, wrong int) map[string]string {
	files := map[string]string{}
	type node struct {
		clock, seq int
		vector     map[string]int
	}
	nodes := map[string]*node{}
	var holder *node
	for i, count := 0, 0; i < events; i++ {
		name := string(rune('a' + random.IntN(3)))
		if i < 3 {
			name = string(rune('a' + i))
		}
		if nodes[name] == nil {
			nodes[name] = &node{vector: map[string]int{}}
		}
		n, line := nodes[name], map[string]any{"logger": name, "event": "Rest"}
		if i >= 3 && (i == wrong || random.IntN(3) > 0) {
			if holder != nil {
				n.clock = max(n.clock, holder.clock)
				for logger, seen := range holder.vector {
					n.vector[logger] = max(n.vector[logger], seen)
				}
			}
			if holder, count = n, count+1; i == wrong {
				count++
			}
			line["event"], line["event_args"] = "Raise", []int{count}
		}
		n.clock, n.seq, n.vector[name] = n.clock+1, n.seq+1, n.vector[name]+1
		switch line["seq"] = n.seq; order {
		case "clock":
			line["clock"] = n.clock
		case "vclock":
			line["clock"], line["vclock"] = n.clock, n.vector
		default:
			line["start"], line["end"] = 1_800_000_000_000+10*i, 1_800_000_000_000+10*i+random.IntN(25)
		}
		text, _ := json.Marshal(line)
		files[name+".ndjson"] += string(text) + "\n"
	}
	return files
}

func appendTo(t *testing.T, path, text string) {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o644)
	if err == nil {
		_, err = f.WriteString(text)
		err = errors.Join(err, f.Close())
	}
	if err != nil {
		t.Error(err)
	}
}

// following is a check of a live run.
type following struct {
	stop    func()
	result  chan *validator.Result
	notices chan string
	checked chan int
}

func follow(t *testing.T, path string, options validator.Options) *following {
	stop := make(chan struct{})
	f := &following{
		stop:    sync.OnceFunc(func() { close(stop) }),
		result:  make(chan *validator.Result, 1),
		notices: make(chan string, 100),
		checked: make(chan int),
	}
	if options.Live == nil {
		options.Live = &validator.Live{}
	}
	options.Timeout, options.Live.Stop, options.Live.Notice = time.Minute, stop, func(text string) { f.notices <- text }
	options.Progress = func(p validator.Progress) {
		select {
		case f.checked <- p.Events:
		default:
		}
	}
	go func() { f.result <- validator.Validate(t.Context(), relay, []string{path}, options) }()
	return f
}

func (f *following) awaitEvents(t *testing.T, events int) {
	t.Helper()
	for checked := -1; checked < events; {
		select {
		case checked = <-f.checked:
		case r := <-f.result:
			t.Fatalf("the check ended early: %s", outcomeOf(r))
		}
	}
}

func (f *following) awaitNotice(t *testing.T, words string) {
	t.Helper()
	select {
	case notice := <-f.notices:
		if !strings.Contains(notice, words) {
			t.Errorf("got %q, want %q", notice, words)
		}
	case r := <-f.result:
		t.Fatalf("the check ended early: %s", outcomeOf(r))
	}
}

func (f *following) expect(t *testing.T, words string) {
	t.Helper()
	if got := outcomeOf(<-f.result); !strings.Contains(got, words) {
		t.Errorf("got %q, want %q", got, words)
	}
}

func outcomeOf(r *validator.Result) string {
	switch {
	case r.Failure != nil:
		return fmt.Sprintf("%s at %s:%d", r.Failure.Kind, filepath.Base(r.Failure.File), r.Failure.Line)
	case r.Error != nil:
		return "error: " + r.Error.Message
	case r.Cutoff != nil:
		return "inconclusive: " + r.Cutoff.Reason
	}
	return fmt.Sprintf("accepted %d", r.Events)
}

// deliver writes each file in pieces that are cut at random bytes, at its own random pace.
func deliver(t *testing.T, random *rand.Rand, dir string, files map[string]string) {
	var writers sync.WaitGroup
	for _, name := range slices.Sorted(maps.Keys(files)) {
		random := rand.New(rand.NewPCG(random.Uint64(), 0))
		writers.Go(func() {
			for text := files[name]; text != ""; {
				time.Sleep(time.Duration(random.IntN(30)) * time.Millisecond)
				n := min(1+random.IntN(250), len(text))
				appendTo(t, filepath.Join(dir, name), text[:n])
				text = text[n:]
			}
		})
	}
	writers.Wait()
}

func TestLiveVerdictIsThatOfTheFinishedFiles(t *testing.T) {
	var runs sync.WaitGroup
	for seed := range uint64(60) {
		runs.Go(func() {
			random, order := rand.New(rand.NewPCG(seed, 0)), []string{"clock", "vclock", "times"}[seed%3]
			wrong, want := -1, "accepted 60"
			if seed%2 == 1 {
				wrong, want = 3+random.IntN(57), "step at "
			}
			var options, whileLive validator.Options
			if order == "times" {
				options.Skew, whileLive.Skew = new(time.Duration), new(time.Duration)
				whileLive.Live = &validator.Live{Lateness: new(time.Hour)}
			}
			dir := t.TempDir()
			f := follow(t, dir, whileLive)
			deliver(t, random, dir, relayRun(random, order, 60, wrong))
			f.stop()
			live := outcomeOf(<-f.result)
			finished := outcomeOf(validator.Validate(t.Context(), relay, []string{dir}, options))
			if live != finished || !strings.HasPrefix(finished, want) {
				t.Errorf("seed %d, by %s: live %q, finished %q, want %q", seed, order, live, finished, want)
			}
		})
	}
	runs.Wait()
}

func TestBadRunIsRejectedBeforeItEnds(t *testing.T) {
	for _, order := range []string{"clock", "vclock", "times"} {
		t.Run(order, func(t *testing.T) {
			t.Parallel()
			random, dir := rand.New(rand.NewPCG(1, 0)), t.TempDir()
			for name, text := range relayRun(random, order, 2000, 1500) {
				appendTo(t, filepath.Join(dir, name), text)
			}
			var options validator.Options
			if order == "times" {
				options.Skew = new(time.Duration)
			}
			want := outcomeOf(validator.Validate(t.Context(), relay, []string{dir}, options))
			if order == "times" {
				options.Live = &validator.Live{Lateness: new(100 * time.Millisecond)}
			}
			follow(t, dir, options).expect(t, want)
		})
	}
}

func raise(logger string, clock, to int) string {
	return fmt.Sprintf(`{"logger":%q,"clock":%d,"event":"Raise","event_args":[%d]}`+"\n", logger, clock, to)
}

func TestSilentWriterIsNamedAndWaitedFor(t *testing.T) {
	t.Parallel()
	dir := testenv.Write(t, "a.ndjson", raise("a", 1, 1), "b.ndjson", raise("b", 3, 3))
	f := follow(t, dir, validator.Options{})
	f.awaitNotice(t, `a.ndjson (logger "a"), which has been silent since its line 1`)
	appendTo(t, filepath.Join(dir, "a.ndjson"), raise("a", 2, 2))
	f.stop()
	f.expect(t, "accepted 3")
}

func TestLatenessEndsTheWait(t *testing.T) {
	t.Parallel()
	dir := testenv.Write(t, "a.ndjson", raise("a", 1, 1), "b.ndjson", raise("b", 2, 3))
	follow(t, dir, validator.Options{Live: &validator.Live{Lateness: new(time.Millisecond)}}).
		expect(t, "step at b.ndjson:1")
}

func TestRestartedTracerIsNotWaitedFor(t *testing.T) {
	t.Parallel()
	dir := testenv.Write(t, "a.ndjson", raise("a", 1, 1)+`{"logg`, "a.2.ndjson", raise("a", 2, 2)+raise("a", 3, 9))
	follow(t, dir, validator.Options{}).expect(t, "step at a.2.ndjson:2")
}

func TestGapInTheClocksWaitsForAFile(t *testing.T) {
	t.Parallel()
	dir := testenv.Write(t, "b.ndjson", raise("b", 2, 2))
	f := follow(t, dir, validator.Options{Live: &validator.Live{Lateness: new(time.Hour)}})
	for range 30 { // longer than a rejection is held for any other reason
		f.awaitEvents(t, 1)
	}
	appendTo(t, filepath.Join(dir, "a.ndjson"), raise("a", 1, 1))
	f.stop()
	f.expect(t, "accepted 2")
}

func TestLateEventIsCheckedInItsPlaceOrNotAtAll(t *testing.T) {
	for _, rotated := range []bool{false, true} {
		dir := testenv.Write(t, "a.ndjson", `{"clock":1,"event":"Rest"}`+"\n", "b.log",
			raise("b", 2, 1)+raise("b", 3, 2))
		f, want := follow(
			t,
			dir,
			validator.Options{Live: &validator.Live{Lateness: new(time.Duration)}},
		), "step at b.log:1"
		f.awaitEvents(t, 3)
		if rotated {
			want = "a.ndjson:2 arrived after"
			if os.Rename(filepath.Join(dir, "b.log"), filepath.Join(dir, "b.log.1")) != nil {
				t.Skip("needs to rename an open file")
			}
			appendTo(t, filepath.Join(dir, "b.log"), `{"clock":4,"event":"Rest"}`+"\n")
			f.awaitEvents(t, 4)
		}
		// After the others this step would pass. In its place, it makes one of them fail.
		appendTo(t, filepath.Join(dir, "a.ndjson"), `{"clock":2,"event":"Raise"}`+"\n")
		f.stop()
		f.expect(t, want)
	}
}

func TestPipeIsRejectedWhileItStaysOpen(t *testing.T) {
	r, w := io.Pipe()
	defer func() { _ = w.Close() }()
	f := follow(t, "-", validator.Options{Stdin: r})
	if _, err := io.WriteString(w, raise("a", 1, 1)+raise("a", 2, 3)); err != nil {
		t.Fatal(err)
	}
	f.expect(t, "step at -:2")
}

func TestPipeOfVectorClocksWaitsForUnknownLoggers(t *testing.T) {
	t.Parallel()
	r, w := io.Pipe()
	f := follow(t, "-", validator.Options{Stdin: r})
	_, err := io.WriteString(w, `{"logger":"b","vclock":{"b":1},"event":"Raise","event_args":[2]}`+"\n")
	f.awaitNotice(t, "waiting for the end of the input")
	_, again := io.WriteString(w, `{"logger":"a","vclock":{"a":1},"event":"Raise","event_args":[1]}`+"\n")
	if err = errors.Join(err, again, w.Close()); err != nil {
		t.Fatal(err)
	}
	f.expect(t, "accepted 2")
}

func TestTimeThatComesTooLateIsInconclusive(t *testing.T) {
	timed := func(at, to int) string {
		return fmt.Sprintf(`{"start":%d,"event":"Raise","event_args":[%d]}`+"\n", 1_800_000_000+at, to)
	}
	var text strings.Builder
	for i := range 2000 {
		text.WriteString(timed(10+i, i+1))
	}
	options := validator.Options{
		Stdin: strings.NewReader(text.String() + timed(0, 2001)),
		Skew:  new(time.Duration),
		Live:  &validator.Live{Lateness: new(time.Second)},
	}
	follow(t, "-", options).expect(t, "inconclusive: -:2001 came too late")
}

func TestMonitorCallsBackWhileTheProgramRuns(t *testing.T) {
	failures := make(chan *validator.Result, 1)
	m := validator.NewMonitor(t.Context(), relay, validator.MonitorOptions{
		OnFailure: func(r *validator.Result) { failures <- r },
	})
	tracer, err := instrument.New("a", instrument.Config{Writer: m})
	if err != nil {
		t.Fatal(err)
	}
	tracer.Action("Raise", 1).Log()
	tracer.Action("Raise", 3).Log()
	failure := <-failures
	tracer.Action("Rest").Log()
	if got := outcomeOf(failure); got != "step at monitor:3" || tracer.Close() != nil || m.Close() != failure {
		t.Errorf("got %s, and the tracer has %v", got, tracer.Err())
	}
}

func TestMonitorTakesALogWithAMapping(t *testing.T) {
	const rules = "rules: [{match: {msg: up}, action: Raise, args: [to]}]"
	mapping, err := specmap.ReadMapping("m.yaml", strings.NewReader(rules))
	if err != nil {
		t.Fatal(err)
	}
	m := validator.NewMonitor(t.Context(), relay,
		validator.MonitorOptions{Options: validator.Options{Mapping: mapping}})
	for i, logger := 1, slog.New(slog.NewJSONHandler(m, nil)); i <= 5; i++ {
		logger.Info("up", "to", i)
	}
	if got := outcomeOf(m.Close()); got != "accepted 5" {
		t.Error(got)
	}
}

func TestMonitorThatFallsBehindNeverPasses(t *testing.T) {
	m := validator.NewMonitor(t.Context(), relay, validator.MonitorOptions{Buffer: 100})
	if _, err := io.WriteString(m, strings.Repeat(`{"event":"Rest"}`+"\n", 10)); err != nil {
		t.Error(err)
	}
	if got := outcomeOf(m.Close()); !strings.HasPrefix(got, "inconclusive: monitor: lines were lost") {
		t.Error(got)
	}
}

func TestMonitorSurvivesAPanicOfTheSpec(t *testing.T) {
	broken := &specmap.Encoding{Name: "broken", Build: func(m *specmap.Model) {
		specmap.Action0(m, "Rest", func(*specmap.State) { panic("oops") })
	}}
	m := validator.NewMonitor(t.Context(), broken, validator.MonitorOptions{})
	_, _ = io.WriteString(m, `{"event":"Rest"}`+"\n")
	if got := outcomeOf(m.Close()); !strings.HasPrefix(got, "error") || !strings.Contains(got, "oops") {
		t.Error(got)
	}
}
