package tracefmt_test

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/tools/testenv"
	"github.com/tlatrace/tlatrace/tracefmt"
)

func drain(r *tracefmt.Reader, err error) (events []*tracefmt.Event, _ error) {
	for err == nil {
		var e *tracefmt.Event
		if e, err = r.Next(); err == nil {
			events = append(events, e)
		}
	}
	if errors.Is(err, io.EOF) {
		return events, nil
	}
	return events, err
}

// outline reads the texts as the files a.json, b.json and so on of one run. It
// returns each event as name@place, then the lines left unchecked, or the error.
func outline(t *testing.T, options tracefmt.Options, texts ...string) string {
	t.Helper()
	var files, parts []string
	for i, text := range texts {
		files = append(files, fmt.Sprintf("%c.json", 'a'+i), text)
	}
	dir := testenv.Write(t, files...)
	r, err := tracefmt.Open([]string{dir}, options)
	if err == nil {
		defer func() { _ = r.Close() }()
	}
	events, err := drain(r, err)
	for _, e := range events {
		parts = append(parts, fmt.Sprintf("%s@%s:%d", e.Name, e.File, e.Line))
	}
	if err != nil {
		parts = []string{err.Error()}
	} else if cut := r.Unchecked(); cut != nil {
		parts = append(parts, fmt.Sprint("cut", cut))
	}
	return strings.NewReplacer(dir+string(filepath.Separator), "", ".json", "").Replace(strings.Join(parts, " "))
}

// outlines maps an outline, or the start of an error with "..." after it, to files.
type outlines map[string][]string

func (cases outlines) check(t *testing.T, options tracefmt.Options) {
	t.Helper()
	for want, texts := range cases {
		start, isStart := strings.CutSuffix(want, "...")
		if got := outline(t, options, texts...); got != want && (!isStart || !strings.HasPrefix(got, start)) {
			t.Errorf("%.200q\n got %s\nwant %s", texts, got, want)
		}
	}
}

func lines(each ...string) string { return strings.Join(each, "\n") + "\n" }

const a, b = `{"event":"A"}`, `{"event":"B"}`

func TestLayoutsKeepLineNumbers(t *testing.T) {
	outlines{
		"A@a:2 B@a:5": {"\n" + a + "\n \t\n\n\t" + b},
		"A@a:1 B@a:1": {"[" + a + "," + b + "]"},
		"A@a:2 B@a:3": {lines("[", a+",", b, "]")},
		"A@a:1 B@a:6": {lines("{", ` "event": "A", "desc": "}\"",`, ` "x": [{"op": "Clear"}`, " ]", "}", b)},
		"A@a:1 B@a:2": {lines(`{"desc":"`+strings.Repeat("é", 1<<19)+`","event":"A"}`, "\ufeff"+b)},
	}.check(t, tracefmt.Options{})
}

func TestDamageIsAnErrorAtItsLine(t *testing.T) {
	for line, want := range map[string]string{
		`{"event":"A","event":"B"}`:                  `duplicate key "event"`,
		`{"event":"A","\u0065vent":"B"}`:             `duplicate key "event"`,
		`{"x":[],"#vars":{"x":[]}}`:                  `duplicate key "x"`,
		`{"x":[{"op":"Clear","op":"Init"}]}`:         `duplicate key "op"`,
		`{"bind":{"m":1,"m":2}}`:                     `duplicate key "m"`,
		`{"vclock":{"a":1,"a":2}}`:                   `duplicate key "a"`,
		`{"event_args":[{"k":1,"k":2}]}`:             "a key is given twice",
		`{"event":"A","x":[`:                         "broken JSON",
		`{"event":"A`:                                "broken JSON",
		a + b:                                        "broken JSON",
		"panic: oops":                                "expected a JSON object",
		"\x00\x00\x00":                               "expected a JSON object",
		"{\"event\":\"caf\xe9\"}":                    "a string is not UTF-8",
		`{"event_args":[1.5]}`:                       "1.5 is not an integer",
		`{"clock":"3"}`:                              `"clock" must be an integer`,
		`{"x":[{"op":"Updat"}]}`:                     `x: unknown op "Updat"; did you mean Update?`,
		`{"event":"__exception","desc":"disk full"}`: "the tracer failed here",
		`{"#trace":2}`:                               "the trace has format version 2",
		`{"#trace":1}`:                               "a header must come before",
	} {
		outlines{"a:2: " + want + "...": {lines(a, line, b, b)}}.check(t, tracefmt.Options{})
	}
	outlines{
		"a:3: broken JSON...": {lines("{", `"event": "A",`, `"seq": x`, "}")},
		"a:3: broken JSON: the array of events is never closed":  {lines("[", a)},
		`a:1: "start": "0001-01-01T00:00:00Z" is not between...`: {`{"start":"0001-01-01T00:00:00Z"}`},
	}.check(t, tracefmt.Options{Timed: true})
}

func TestLastLineMayBeCutAnywhere(t *testing.T) {
	const whole = `{"event":"é\n\u00e9","seq":-1.0e1,"x":[{"op":"Update","args":[{"#set":[12]}]}]}`
	for _, line := range []string{whole, `{"event_args":[true,null,{"k":false},1.25e2]}`} {
		for n := 1; n < len(line); n++ {
			outlines{"A@a:1 cut[a:2]": {a + "\n" + line[:n]}, "a:2: ...": {lines(a, line[:n])}}.check(t,
				tracefmt.Options{})
		}
	}
	outlines{"a:2: broken JSON...": {a + "\n" + `{"event":]`}}.check(t, tracefmt.Options{})
}

func stamped(name, logger string, clock, seq int) string {
	return fmt.Sprintf(`{"event":%q,"logger":%q,"clock":%d,"seq":%d}`, name, logger, clock, seq)
}

func TestSeqShowsLostLines(t *testing.T) {
	first, second := stamped("A", "p", 1, 1), stamped("B", "p", 2, 2)
	outlines{
		`a:2: a gap in seq of logger "p", from 1 to 3...`: {lines(first, stamped("C", "p", 2, 3))},
		`a:1: a gap in seq of logger "p", from 0 to 2...`: {second},
		`a:3: seq of logger "p" goes from 2 to 2...`:      {lines(first, second, second)},
		"A@a:1 Q@a:2 B@a:3":                               {lines(first, stamped("Q", "q", 1, 1), second)},
		"A@a:1 B@b:1":                                     {first, second},
		"A@a:1 B@a:2 Restart@b:1":                         {lines(first, second), stamped("Restart", "p", 3, 1)},
	}.check(t, tracefmt.Options{})
}

func TestFilesMergeByClock(t *testing.T) {
	outlines{
		"A@b:1 B@a:1 C@a:2 D@b:2": {
			lines(stamped("B", "p", 2, 1), stamped("C", "p", 2, 2)),
			lines(stamped("A", "q", 1, 1), stamped("D", "q", 10, 2)),
		},
		"A@b:1 B@a:1": {
			`{"event":"B","vclock":{"p":1,"q":1}}`,
			`{"event":"A","vclock":{"q":1}}`,
		},
		"A@b:1":                          {"", a},
		"b:1: the event has no clock...": {stamped("A", "p", 1, 1), b},
		"a:2: the clock goes back from 5 to 4...": {
			lines(stamped("A", "p", 5, 1), stamped("B", "p", 4, 2)),
			stamped("C", "q", 1, 1),
		},
	}.check(t, tracefmt.Options{})
}

func TestHeadersMustAgree(t *testing.T) {
	const header, differs = `{"#trace":1,"spec":"s","constants":{"N":1},` +
		`"complete":["x","y"]}`, "b:1: this header disagrees with the one at a:1 on "
	other := func(from, to string) []string {
		return []string{lines(header, a), strings.Replace(header, from, to, 1)}
	}
	outlines{
		"A@a:2":                                       other(`"x","y"`, `"y","x"`),
		differs + "the spec...":                       other(`"s"`, `"t"`),
		differs + "complete...":                       other(`,"y"`, ""),
		differs + "the constant N: 2 against 1":       other(`"N":1`, `"N":2`),
		differs + "the constant N: nothing against 1": other(`"N":1`, ""),
	}.check(t, tracefmt.Options{})
}

func TestFolderSkipsWhatIsNoTrace(t *testing.T) {
	r, err := tracefmt.Open(
		[]string{testenv.Write(t, "p.ndjson", a, "p.ndjson.bak", a, "notes.md", "#", ".DS_Store", "\x00")},
		tracefmt.Options{},
	)
	events, err := drain(r, err)
	if err != nil || len(events) != 1 || len(r.Skipped()) != 2 || r.Close() != nil {
		t.Errorf("got %d events and %v", len(events), err)
	}
}

func TestEachOpTakesItsArguments(t *testing.T) {
	for arity, ops := range []string{
		"Init Unchanged Clear ClearBag InitRec PopFront",
		"Update Observe AddElement AddElements RemoveElement AddToBag RemoveFromBag AddElementToBag " +
			"RemoveElementFromBag " +
			"AppendElement ResetKey UpdateRec Add Sub Delete Truncate",
		"SetKey Put",
	} {
		for op := range strings.FieldsSeq(ops) {
			for given, args := range []string{"", "1", "1,2", "1,2,3"} {
				_, err := tracefmt.NewReader("t", strings.NewReader(`{"x":[{"op":"`+op+`","args":[`+args+`]}]}`),
					tracefmt.Options{})
				isPlaceholder := arity == 0 && given == 1 // as the Java tracer writes
				if (err == nil) != (given == arity || isPlaceholder) {
					t.Errorf("%s with %d arguments: %v", op, given, err)
				}
			}
		}
	}
}

func rewrite(t *testing.T, text string) string {
	t.Helper()
	r, err := tracefmt.NewReader("t", strings.NewReader(text), tracefmt.Options{Timed: true})
	events, err := drain(r, err)
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	w := tracefmt.NewWriter(&out)
	err = w.WriteHeader(r.Header())
	for _, e := range events {
		err = errors.Join(err, w.Write(e))
	}
	if err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestVersion1SurvivesReadingAndWriting(t *testing.T) {
	kept, err := os.ReadFile("testdata/version1.ndjson")
	if err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{
		strings.ReplaceAll(string(kept), "\r", ""),
		lines(`{"#trace":1}`,
			`{"start":"2024-01-02T03:04:05.000000006Z","end":"2024-01-02T03:04:06Z","#start":"midrun",`+
				`"event":"日本\"\\","event_args":[null,[],-1]}`),
	} {
		if got := rewrite(t, text); got != text {
			t.Errorf("got\n%swant\n%s", got, text)
		}
	}
}
