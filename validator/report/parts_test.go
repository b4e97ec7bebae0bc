package report

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/specmap/twophase"
	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
	"github.com/tlatrace/tlatrace/validator"
)

const register = `---- MODULE Register ----
EXTENDS Integers
VARIABLES x, spare
Init == x = 0 /\ spare = 0
Write(p, v) == x' = v /\ UNCHANGED spare
Read(p, v) ==
  /\ v >= 0   \* a remark
  /\ x =
       v
  /\ UNCHANGED <<x, spare>>

Next == \E p \in {"ada", "bob", "cy"}, v \in 0..99 : Write(p, v) \/ Read(p, v)
====
`

// inFolder writes files to a new working directory, and validates the one named trace.
func inFolder(t *testing.T, o validator.Options, files map[string]string) *validator.Result {
	t.Chdir(t.TempDir())
	files["Register.tla"] = register
	for name, text := range files {
		if os.MkdirAll(filepath.Dir(name), 0o700) != nil || os.WriteFile(name, []byte(text), 0o600) != nil {
			t.Fatal("cannot write", name)
		}
	}
	o.Record = true
	return validator.Validate(t.Context(), tla.Spec{File: "Register.tla"}, []string{"trace"}, o)
}

func access(name, process string, v int) string {
	return fmt.Sprintf(`{"event":%q,"event_args":[%q,%d]}`+"\n", name, process, v)
}

func TestLanings(t *testing.T) {
	for want, calls := range map[string][]string{
		"argument 1: a b; logger":                {`one|Go("a")`, `one|Go(b)`},
		"argument 2: a b; logger; argument 1":    {`one|Go(7, "a")`, `one|Go(8, "b")`},
		"argument 1: 1 2; logger":                {`one|Go(1)`, `one|Go(2)`},
		"argument 1:  a b; logger":               {`one|Ballot(3)`, `one|Go("a")`, `one|Go("b")`},
		"logger: one one; argument 1":            {`one|Go("a")`, `one|Go("a")`},
		"logger: one two; argument 1":            {`one|Go("a")`, `two|Go("b")`},
		"nothing:  ; argument 1":                 {`|Put(1)`, `|Put(2)`},
		"argument 1: a ; nothing":                {`|Go("a")`, `|Set(TRUE, "b")`},
		"logger: one one":                        {`one|Go([a |-> 1], "a")`, `one|Go({}, "b")`},
		"argument 1: a, b c; logger; argument 2": {`one|Go("a, b", 1)`, `one|Go("c", 1)`},
	} {
		var steps []validator.Step
		for _, text := range calls {
			logger, call, _ := strings.Cut(text, "|")
			steps = append(steps, validator.Step{Call: call, Event: &tracefmt.Event{Logger: logger}})
		}
		lanings := laningsOf(steps)
		got := lanings[0].Name + ": " + strings.Join(lanings[0].Lanes, " ")
		for _, other := range lanings[1:] {
			got += "; " + other.Name
		}
		if got != want {
			t.Errorf("%q: got %q, want %q", calls, got, want)
		}
	}
}

func TestOnlyGoFilesAreQuoted(t *testing.T) {
	r := inFolder(t, validator.Options{}, map[string]string{
		"notes.txt": "private\n", "app/main.go": "package main\n",
		"trace": with(`"source":"notes.txt:1"`, access("Write", "ada", 1)) +
			with(`"source":"app/main.go:9"`, access("Write", "ada", 2)) +
			with(`"source":"/ci/app/main.go:1"`, access("Write", "ada", 3)),
	})
	quoted := timelineOf(t, r).Excerpts
	if e := quoted["/ci/app/main.go:1"]; quoted["notes.txt:1"] != nil || quoted["app/main.go:9"] != nil ||
		e == nil || !slices.Equal(e.Lines, []string{"package main"}) {
		t.Errorf("got %v", quoted)
	}
}

func TestABuiltInModuleIsQuoted(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("TwoPhase.tla", []byte(strings.Repeat("another spec\n", 99)), 0o600); err != nil {
		t.Fatal(err)
	}
	r := validator.Validate(t.Context(), twophase.Spec, []string{"-"}, validator.Options{
		Stdin: strings.NewReader(
			`{"event":"TMCommit"}`,
		), Constants: map[string]value.Value{"RM": value.Set(value.Int(1))},
	})
	excerpts := timelineOf(t, r).Excerpts
	for _, e := range excerpts {
		if e.says(r.Failure.Guard) && strings.HasPrefix(e.Lines[0], "TMCommit ==") {
			return
		}
	}
	t.Errorf("%v lacks %s", excerpts, r.Failure.Guard)
}

func browseLanesAndSources(t *testing.T, browser context.Context) {
	shared := func(line int, event string) string {
		return with(fmt.Sprintf(`"logger":"office","source":"app/main.go:%d"`, line), event)
	}
	page := openReport(t, browser, inFolder(t, validator.Options{}, map[string]string{
		"app/main.go": "package main\n\nfunc write() {\n\tlog(\"<b>write</b>\")\n}\n\nfunc read() { log(\"read\") }\n",
		"trace":       shared(4, access("Write", "ada", 1)) + shared(7, "{\n"+access("Read", "bob", 2)[1:]),
	}))
	page.expect("#lanes", "eventadabob")
	page.expect(".failure .excerpt", "6Read(p, v) ==", `\* a remark`, "UNCHANGED")
	page.expect(".failure .cited", `8  /\ x =`)
	page.expect("#panel > .excerpt .cited", `7func read() { log("read") }`)
	text := evaluate[string](page, "panel.textContent")
	if strings.Contains(text, `\x0`) || strings.Contains(text, "Next ==") {
		t.Errorf("the panel shows\n%s", text)
	}
	page.press(kb.ArrowUp)
	page.expect("#panel > .excerpt .cited", `4    log("<b>write</b>")`)

	page.choose("lane", "node bob")
	page.expect("#shown", "1 of 2")
	page.choose("laning", "logger")
	page.expect("#lanes", "eventoffice")
	page.expect("#shown", "2 of 2")
	page.choose("laning", "argument 1")
	page.expect("#lanes", "eventadabob")
	page.expect("#panel h2", "Event 2 on bob")
	if page.count("#overview[hidden], #fold-switch[hidden], #bar-key[hidden]") != 3 {
		t.Error("a short run shows the parts that serve other runs")
	}
}

func browseLongRun(t *testing.T, browser context.Context) {
	idle := `{"event":"Stuttering"}` + "\n"
	trace := access("Write", "ada", 1) + strings.Repeat(idle, 20)
	trace += with(`"desc":"needle"`, idle) + strings.Repeat(idle, 9)
	for i := range 1000 {
		trace += access("Write", []string{"ada", "bob"}[i/500], i%100)
	}
	page := openReport(t, browser, inFolder(t, validator.Options{}, map[string]string{
		"trace": trace + access("Read", "cy", 5),
	}))
	page.expect(selected, "1032", "FAILS")
	heightOf := func(selector string) float64 {
		return evaluate[float64](page, fmt.Sprintf(
			`document.querySelector(%q).getBoundingClientRect().y / overview.getBoundingClientRect().bottom`, selector))
	}
	if heightOf("#overview .fails") < 0.98 || heightOf("#overview .window") < 0.9 {
		t.Error("the overview does not show the failure, and the view, at the end")
	}
	page.click("#overview") // its middle
	page.expect("#rows", "530Write")
	page.do(chromedp.KeyEvent(kb.Home))

	page.expect(".row.folded", "Stuttering × 30", "to 31")
	page.expect("#shown", "1,032 of 1,032")
	page.press("/" + kb.Backspace + "needle")
	page.expect("#matches", "1 of 1 found")
	page.expect(selected, "22Stuttering")
	page.expect(".row.folded", "× 20", "× 9")
	if heightOf("#overview .found") > 0.2 {
		t.Error("the overview does not show the match at the start")
	}
	page.click(".row.folded")
	page.expect("#rows", "3Stuttering", "× 9")
	page.click("#fold")
	if page.count(".row.folded") > 0 {
		t.Error("rows are still folded")
	}
}

func browseMappedRun(t *testing.T, browser context.Context) {
	mapping, err := specmap.ReadMapping("map.yaml", strings.NewReader(`rules:
  - match: {m: both}
    sequence: [{action: Write, args: [who, v]}, {action: Read, args: [who, v]}]
  - match: {m: never}
    action: Write
    when: |
      /\ x > 50
      /\ x < 60
`))
	if err != nil {
		t.Fatal(err)
	}
	o, both := validator.Options{Mapping: mapping}, strings.Repeat(`{"m":"both","who":"ada","v":1}`+"\n", 3)
	page := openReport(t, browser, inFolder(t, o, map[string]string{"trace": both}))
	page.expect("header", "3 events")
	page.expect("#shown", "3 of 3 events")
	page.expect("#panel", "Never logged: x, spare")
	if text := evaluate[string](page, "panel.textContent.toLowerCase()"); strings.Count(text, "never logged") != 1 {
		t.Errorf("the summary is\n%s", text)
	}
	page = openReport(t, browser, inFolder(t, o, map[string]string{"trace": both + `{"m":"never"}`}))
	if page.expect(".failure", "x > 50"); strings.Contains(evaluate[string](page, "document.body.innerText"), `\x0a`) {
		t.Error("a condition shows its line ends")
	}
}

func browseHistory(t *testing.T, browser context.Context) {
	timed := func(start, end int, name, client string, v int) string {
		return with(fmt.Sprintf(`"logger":%q,"start":%d,"end":%d`, client, start, end), access(name, client, v))
	}
	page := openReport(t, browser, inFolder(t, validator.Options{Skew: new(time.Duration)}, map[string]string{
		"trace": timed(10, 50, "Write", "ada", 1) + timed(20, 25, "Read", "bob", 0) + timed(30, 35, "Read", "cy", 1) +
			timed(60, 70, "Read", "bob", 0) + timed(65, 75, "Read", "cy", 7),
	}))
	page.expect("#rows", `2Read("bob", 0)1Write("ada", 1)3Read("cy", 1)4Read("bob", 0)FAILS`)
	page.expect("footer", "the order that was found")
	bars := evaluate[[][2]float64](page,
		`[...document.querySelectorAll(".bar")].map(bar => bar.getBBox()).map(box => [box.y, box.y + box.height])`)
	if len(bars) != 5 || page.count(".bar.failing") != 1 || page.count(".order") != 1 {
		t.Fatalf("the bars are %v", bars)
	}
	early, write, late, stale := bars[0], bars[1], bars[2], bars[3]
	if !slices.IsSorted([]float64{write[0], early[0], early[1], late[0], late[1], write[1], stale[0], stale[1]}) {
		t.Errorf("the bars %v do not overlap as their operations did", bars)
	}
	page.click(".next summary")
	page.expect(".next", "2 events could follow the longest order, of 3", `event 5 on cy, Read("cy", 7)✖ FAIL`)
	page.click(".candidate:last-child > .link")
	page.expect("#panel h2", "Event 5 on cy")
}
