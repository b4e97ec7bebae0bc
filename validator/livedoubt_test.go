package validator_test

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tlatrace/tlatrace/tools/testenv"
	"github.com/tlatrace/tlatrace/validator"
)

func lateness(d time.Duration) validator.Options {
	return validator.Options{Live: &validator.Live{Lateness: &d}}
}

func TestFailureAfterAMissingCauseIsInconclusive(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ clock, want string }{
		{`{"a":1,"b":2}`, `it may follow event 2 of the logger "b"`},
		{`{"a":1,"b":1}`, "step at a.ndjson:1"},
	} {
		dir := testenv.Write(t,
			"a.ndjson", `{"logger":"a","vclock":`+c.clock+`,"event":"Raise","event_args":[3]}`+"\n",
			"b.ndjson", `{"logger":"b","vclock":{"b":1},"event":"Raise","event_args":[1]}`+"\n")
		follow(t, dir, lateness(time.Millisecond)).expect(t, c.want)
		stopped := follow(t, dir, validator.Options{})
		stopped.stop()
		stopped.expect(t, c.want)
	}
}

func TestHalfLineThatWouldFillAGapIsNoRejection(t *testing.T) {
	for clock, want := range map[int]string{3: "b.ndjson, which is only half written", 2: "step at a.ndjson:1"} {
		dir := testenv.Write(t, "a.ndjson", raise("a", clock, 3), "b.ndjson", raise("b", 1, 1)+`{"logg`)
		f := follow(t, dir, validator.Options{})
		f.stop()
		f.expect(t, want)
	}
}

func TestGapOfASilentWriterOutlastsTheLateness(t *testing.T) {
	t.Parallel()
	dir := testenv.Write(t, "a.ndjson", raise("a", 3, 3), "b.ndjson", raise("b", 1, 1))
	f := follow(t, dir, lateness(time.Millisecond))
	f.awaitNotice(t, "a.ndjson:1 fits no step, but the clocks have skipped a tick")
	appendTo(t, filepath.Join(dir, "b.ndjson"), raise("b", 2, 2))
	f.stop()
	f.expect(t, "accepted 3")
}

func TestGapsAfterAFailureDoNotPutOffItsReport(t *testing.T) {
	t.Parallel()
	dir := testenv.Write(t, "a.ndjson", raise("a", 1, 2))
	f := follow(t, dir, validator.Options{})
	f.awaitEvents(t, 1)
	for clock := 3; len(f.result) == 0; clock += 2 {
		appendTo(t, filepath.Join(dir, "a.ndjson"), fmt.Sprintf(`{"clock":%d,"event":"Rest"}`+"\n", clock))
		time.Sleep(20 * time.Millisecond)
	}
	if r := <-f.result; outcomeOf(r) != "step at a.ndjson:1" || !strings.Contains(fmt.Sprint(r.Warnings), "not ended") {
		t.Errorf("got %s, with %v", outcomeOf(r), r.Warnings)
	}
}

func TestFolderWithNoUsualNameIsFollowed(t *testing.T) {
	t.Parallel()
	dir := testenv.Write(t, "README", "a run\n", "out.txt", raise("a", 1, 2))
	follow(t, dir, validator.Options{}).expect(t, "step at out.txt:1")
}

func TestInterruptedWaitDoesNotBlameTheSearch(t *testing.T) {
	r, w := io.Pipe()
	defer func() { _ = w.Close() }()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	got := validator.Validate(ctx, relay, []string{"-"}, validator.Options{
		Stdin: io.MultiReader(strings.NewReader(raise("a", 1, 1)), r), Live: &validator.Live{},
		Progress: func(p validator.Progress) {
			if p.Events == 1 {
				cancel()
			}
		},
	})
	if got.Cutoff == nil || !strings.Contains(got.Cutoff.Advice, "the input had not ended") {
		t.Errorf("got %+v", got.Cutoff)
	}
}

func TestValueSetLongAgoHasItsEvent(t *testing.T) {
	text := raise("a", 1, 1) + strings.Repeat(`{"event":"Rest"}`+"\n", 5000) + raise("a", 2, 3)
	for _, path := range []string{testenv.Write(t, "a.ndjson", text), "-"} {
		r := validator.Validate(t.Context(), relay, []string{path}, validator.Options{Stdin: strings.NewReader(text)})
		if by := r.Failure.Reasons[0].Guards[0].Reads[0].SetBy; by.Line != 1 {
			t.Errorf("in %s, the count was set by %+v", path, by)
		}
	}
}

func TestEventLongerThanTheLatenessIsJudgedInTheEnd(t *testing.T) {
	t.Parallel()
	options := lateness(time.Millisecond)
	options.Skew = new(time.Duration)
	dir := testenv.Write(t, "a.ndjson", `{"start":1,"end":3,"event":"Raise","event_args":[2]}`+"\n")
	f := follow(t, dir, options)
	f.awaitNotice(t, "a.ndjson:1, which took 2s, longer than --lateness")
	f.expect(t, "step at a.ndjson:1")
}

func TestLineCountRunsThroughAFileThatWasFirstSeenRotated(t *testing.T) {
	line := func(seq int) string { return fmt.Sprintf(`{"seq":%d,"event":"Rest"}`+"\n", seq) }
	dir := testenv.Write(t, "a.log", line(1))
	path := filepath.Join(dir, "a.log")
	f := follow(t, path, validator.Options{})
	f.awaitEvents(t, 1)
	appendTo(t, path+".1", line(2))
	if os.Rename(path, path+".2") != nil {
		t.Skip("needs to rename an open file")
	}
	appendTo(t, path, line(3))
	f.stop()
	f.expect(t, "accepted 3")
}

func TestFolderThatIsFirstSeenBetweenTwoFilesOfAWriter(t *testing.T) {
	dir := testenv.Write(t, "a.log.1", `{"event":"Raise","event_args":[1]}`+"\n"+`{"event":"Ra`)
	f := follow(t, dir, validator.Options{Strict: true})
	f.awaitEvents(t, 1)
	appendTo(t, filepath.Join(dir, "a.log"), `ise","event_args":[2]}`+"\n")
	f.stop()
	f.expect(t, "accepted 2")
}

func TestFolderIsFollowedThroughDatedFilesWithNoWarning(t *testing.T) {
	const rest = `{"event":"Rest"}` + "\n"
	dir := testenv.Write(t, "a.ndjson-20260130", rest, "a.ndjson-20260131", "", "a.ndjson", rest)
	f := follow(t, dir, validator.Options{Strict: true})
	f.stop()
	f.expect(t, "accepted 2")
}
