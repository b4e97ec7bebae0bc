package validator_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/validator"
)

// A node may ask another, which answers. It may finish only if it has no question open.
const shrinkPost = `
VARIABLES open, net, answered
Node == {"a", "b", "c", "d", "e"}
Init == open = [n \in Node |-> 0] /\ net = {} /\ answered = [n \in Node |-> FALSE]
Ask(n, to, id) == net' = net \cup {<<"ask", n, to, id>>} /\ open' = [open EXCEPT ![n] = @ + 1] /\ UNCHANGED answered
Answer(n, to, id) ==
  /\ <<"ask", to, n, id>> \in net
  /\ net' = (net \ {<<"ask", to, n, id>>}) \cup {<<"answer", n, to, id>>} /\ UNCHANGED <<open, answered>>
Hear(n, from, id) ==
  /\ <<"answer", from, n, id>> \in net /\ net' = net \ {<<"answer", from, n, id>>}
  /\ open' = [open EXCEPT ![n] = @ - 1] /\ answered' = [answered EXCEPT ![n] = TRUE]
Finish(n) ==
  /\ answered[n]
  /\ open[n] = 0
  /\ UNCHANGED <<open, net, answered>>
Next == \E n \in Node : Finish(n) \/ \E m \in Node, id \in Nat : Ask(n, m, id) \/ Answer(n, m, id) \/ Hear(n, m, id)
Patient == \A n \in Node : open[n] < 3`

// shrinkRun shrinks a trace, and checks that the small one fails as the result says.
func shrinkRun(t *testing.T, spec specmap.Spec, trace string, o validator.Options) (*validator.Result, string) {
	t.Helper()
	var small strings.Builder
	whole := validateText(t, spec, trace, o)
	o.Stdin = strings.NewReader(trace)
	r := validator.Shrink(t.Context(), spec, []string{"-"}, &small, o)
	if r.Shrunk == nil || verdictAndLine(r) != verdictAndLine(whole) || r.Failure.Guard != whole.Failure.Guard {
		t.Fatalf("the run is %s, and shrinks to %s", verdictAndLine(whole), verdictAndLine(r))
	}
	if !r.Shrunk.Mapped {
		o.Mapping, o.Strict = nil, true
	}
	again := validateText(t, spec, small.String(), o)
	if f := again.Failure; f == nil || f.Call != r.Failure.Call || again.Events != len(r.Shrunk.Kept) {
		t.Fatalf("the small trace is %s:\n%s", verdictAndLine(again), &small)
	}
	return r, small.String()
}

func keptLines(r *validator.Result) (lines []int) {
	for _, e := range r.Shrunk.Kept {
		lines = append(lines, e.Line)
	}
	return lines
}

// postRun scatters a's story among the exchanges of other nodes. It returns the lines of the story.
func postRun(seed uint64, exchanges int, stamp func(node, from string, line int) string) (string, []int) {
	type step struct {
		name, node, other string
		id                int
	}
	exchange := func(n, m string, id int) []step {
		return []step{{"Ask", n, m, id}, {"Answer", m, n, id}, {"Hear", n, m, id}}
	}
	random := rand.New(rand.NewPCG(seed, 0))
	threads := [][]step{append(exchange("a", "b", 0), step{"Ask", "a", "c", 1}, step{"Finish", "a", "", 0}), nil, nil}
	for id := range exchanges {
		others := []string{"b", "c", "d", "e"}
		threads[1+id%2] = append(threads[1+id%2], exchange(others[random.IntN(4)], others[random.IntN(4)], id+2)...)
	}
	var lines []string
	var story []int
	for total := len(slices.Concat(threads...)); len(lines) < total; {
		pick, thread := random.IntN(total-len(lines)), 0
		for ; pick >= len(threads[thread]); thread++ {
			pick -= len(threads[thread])
		}
		s := threads[thread][0]
		args, from := fmt.Sprintf("%q,%q,%d", s.node, s.other, s.id), s.other
		if s.name == "Finish" {
			args = `"a"`
		}
		if s.name == "Finish" || s.name == "Ask" {
			from = s.node
		}
		lines = append(lines, fmt.Sprintf(`{"logger":%q,%s"event":%q,"event_args":[%s]}`,
			s.node, stamp(s.node, from, len(lines)), s.name, args))
		if threads[thread] = threads[thread][1:]; thread == 0 {
			story = append(story, len(lines))
		}
	}
	return ndjson(lines...), story
}

func TestShrinkLeavesTheEventsThatMatter(t *testing.T) {
	for seed := range uint64(3) {
		counts, clocks := map[string]int{}, map[string]map[string]int{}
		for name, c := range map[string]struct {
			exchanges int
			skew      *time.Duration
			stamp     func(node, from string, line int) string
		}{
			"in order": {340, nil, func(node, _ string, _ int) string {
				counts[node]++
				return fmt.Sprintf(`"seq":%d,`, counts[node])
			}},
			"times": {30, new(time.Duration), func(_, _ string, line int) string {
				return fmt.Sprintf(`"start":%d,"end":%d.5,`, line+10, line+10)
			}},
			"vector clocks": {8, nil, func(node, from string, _ int) string {
				clock, parts := map[string]int{}, []string{}
				for _, n := range []string{"a", "b", "c", "d", "e"} {
					if clock[n] = max(clocks[node][n], clocks[from][n]); n == node {
						clock[n]++
					}
					parts = append(parts, fmt.Sprintf("%q:%d", n, clock[n]))
				}
				clocks[node] = clock
				return `"vclock":{` + strings.Join(parts, ",") + "},"
			}},
		} {
			trace, story := postRun(seed, c.exchanges, c.stamp)
			r, small := shrinkRun(t, moduleOf(shrinkPost), trace, validator.Options{Skew: c.skew})
			if !slices.Equal(keptLines(r), story) || r.Shrunk.From != 3*c.exchanges+5 {
				t.Errorf("%s, seed %d: kept %v of %d, want %v", name, seed, keptLines(r), r.Shrunk.From, story)
			}
			if cited := fmt.Sprintf(`"desc":"from -:%d"`, story[1]); !strings.Contains(small, cited) {
				t.Errorf("%s lacks %s", small, cited)
			}
		}
	}
}

func TestShrinkKeepsTheReason(t *testing.T) {
	const store = `VARIABLES x, y
Init == x = 0 /\ y = 0
Put(v) == x' = v /\ y' = y
Poke == y' = 1 - y /\ x' = x
Get(v) == x = v /\ UNCHANGED <<x, y>>
Bump == x' = x + 1 /\ y' = y
Next == (\E v \in Nat : Put(v) \/ Get(v)) \/ Poke \/ Bump`
	call := func(name string, args ...any) string {
		return fmt.Sprintf(`{"event":%q,"event_args":%s}`, name, strings.ReplaceAll(fmt.Sprintf("%v", args), " ", ","))
	}
	ask := func(n string, id int) string { return call("Ask", `"`+n+`"`, `"b"`, id) }
	for name, c := range map[string]struct {
		spec  specmap.Spec
		lines []string
		want  []int
	}{
		// Each of the first two would also be rejected alone.
		"a stale read": {moduleOf(store), []string{
			call("Put", 1), call("Put", 2), call("Poke"), call("Get", 1),
		}, []int{2, 4}},
		"a wrong update": {moduleOf(store), []string{
			call("Put", 1), call("Put", 5), call("Poke"), `{"event":"Bump","x":[{"op":"Update","args":[7]}]}`,
		}, []int{2, 4}},
		"an event that would fail alone": {moduleOf(shrinkPost), []string{
			ask("c", 1), call("Answer", `"b"`, `"c"`, 1), ask("d", 2), call("Answer", `"b"`, `"c"`, 1),
		}, []int{1, 2, 4}},
		"an unknown name": {moduleOf(store), []string{call("Put", 1), call("Putt", 2), call("Poke")}, []int{2}},
		"a first state": {moduleOf(store), []string{
			`{"#start":"midrun","x":[{"op":"Update","args":[4]}],"y":[{"op":"Update","args":[0]}]}`,
			call("Poke"), call("Get", 1),
		}, []int{1, 3}},
		"other instances": {moduleOf(store), []string{
			`{"instance":"k","event":"Put","event_args":[1]}`, call("Put", 2), call("Get", 1),
		}, []int{2, 3}},
		"an invariant": {moduleOf(shrinkPost, "INVARIANT Patient"), []string{
			ask("a", 1), ask("c", 2), ask("a", 3), ask("c", 4), ask("a", 5),
		}, []int{1, 3, 5}},
	} {
		t.Run(name, func(t *testing.T) {
			if r, _ := shrinkRun(t, c.spec, ndjson(c.lines...), validator.Options{}); !slices.Equal(
				keptLines(r),
				c.want,
			) {
				t.Errorf("kept %v, want %v", keptLines(r), c.want)
			}
		})
	}
}

func TestShrinkAMappedLog(t *testing.T) {
	const spec = `VARIABLE x
Init == x = 0
Up == x < 2 /\ x' = x + 1
Idle == x' = x
Next == Up \/ Idle`
	const rules = `rules:
  - {match: {m: idle}, action: Idle}
  - {match: {m: up}, action: Up}
  - {match: {m: twice}, sequence: [{action: Up}, {action: Up}]}
  - {match: {m: is}, hold: true, updates: [{var: x, value: x}]}
  - {match: {m: chat}, drop: true}`
	o := validator.Options{Mapping: parseMapping(t, rules)}
	up, idle := `{"m":"up"}`, `{"m":"idle"}`
	r, small := shrinkRun(t, moduleOf(spec), ndjson(up, idle, `{"m":"chat"}`, up, up, idle), o)
	if r.Shrunk.Mapped || !slices.Equal(keptLines(r), []int{1, 4, 5}) || strings.Count(small, `"event":"Up"`) != 3 {
		t.Errorf("kept %v as\n%s", keptLines(r), small)
	}
	// The trace format cannot say a sequence, so the log's own lines are written.
	r, small = shrinkRun(t, moduleOf(spec), ndjson(idle, `{"m":"is","x":2}`, `12:00 {"m":"twice"}`, idle, up), o)
	want := ndjson(`{"#trace":1,"spec":"M.tla"}`, `{"m":"is","x":2,"shrunk_from":"-:2"}`,
		`12:00 {"m":"twice","shrunk_from":"-:3"}`, `{"m":"up","shrunk_from":"-:5"}`)
	if !r.Shrunk.Mapped || small != want || r.Shrunk.Kept[0].Call != "Up then Up" {
		t.Errorf("kept %v as\n%s", r.Shrunk.Kept, small)
	}
}

func TestShrinkALogWhoseLinesDependOnEarlierOnes(t *testing.T) {
	const spec = `VARIABLE x
Init == x = 0
Add(n) == n < 5 /\ x' = x + n
Next == \E n \in 0..9 : Add(n)`
	o := validator.Options{Mapping: parseMapping(t, `rules:
  - {match: {m: start}, action: Stuttering}
  - {match: {m: total}, action: Add, args: [{tla: line.n - previous.n}]}`)}
	r, _ := shrinkRun(t, moduleOf(spec), ndjson(
		`{"m":"start","n":9}`, `{"m":"total","n":10}`, `{"m":"total","n":11}`, `{"m":"total","n":18}`), o)
	if kept := keptLines(r); len(kept) != 2 || kept[0] != 1 {
		t.Errorf("kept %v", kept)
	}
}

func TestShrinkWritesOnlyRejections(t *testing.T) {
	for trace, want := range map[string]validator.Verdict{
		`{"event":"Ask","event_args":["a","b",1]}`: validator.Accepted,
		`{"event":"Finish"}` + "\nbroken\n":        validator.Errored,
		"":                                         validator.Errored,
	} {
		var small strings.Builder
		o := validator.Options{Stdin: strings.NewReader(trace)}
		r := validator.Shrink(t.Context(), moduleOf(shrinkPost), []string{"-"}, &small, o)
		if r.Verdict != want || r.Shrunk != nil || small.Len() > 0 {
			t.Errorf("%q is %s, and gives %q", trace, r.Verdict, &small)
		}
	}
}

func TestShrinkStoppedEarlyWritesWhatItHas(t *testing.T) {
	trace, story := postRun(1, 100, func(string, string, int) string { return "" })
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	o := validator.Options{Stdin: strings.NewReader(trace), Progress: func(p validator.Progress) {
		if p.Events < 305 && p.States == 0 { // the first removal
			stop()
		}
	}}
	var small strings.Builder
	r := validator.Shrink(ctx, moduleOf(shrinkPost), []string{"-"}, &small, o)
	if r.Shrunk == nil || r.Shrunk.Unfinished == "" || len(r.Shrunk.Kept) <= len(story) {
		t.Fatalf("got %s, %+v", verdictAndLine(r), r.Shrunk)
	}
	expectOutcome(t, moduleOf(shrinkPost), small.String(), validator.Options{}, fmt.Sprint("step at ", r.Events+1))
}
