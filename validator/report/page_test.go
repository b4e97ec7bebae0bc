package report

import (
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/validator"
)

const selected = `.row[aria-selected="true"]`

func TestPage(t *testing.T) {
	browser := startChromium(t)
	for name, test := range map[string]func(*testing.T, context.Context){
		"rejection": browseRejection, "instances": browseInstances, "verdicts": browseVerdicts,
		"hostile text": browseHostileText, "states": recoverStates,
		"lanes and sources": browseLanesAndSources, "long run": browseLongRun, "mapped run": browseMappedRun,
		"history": browseHistory,
	} {
		t.Run(name, func(t *testing.T) { test(t, browser) })
	}
}

func browseRejection(t *testing.T, browser context.Context) {
	const huge = "123456789012345678901234567890"
	events := slices.Concat(
		[]string{with(`"desc":"a Needle (1+1)"`, send("a", huge)), receive("b", "a", huge)}, chatter(1500),
		[]string{with(`"clock":9007199254740993`, reply("b", 7))}, chatter(100))
	for i := range events[:1502] {
		events[i] = with(fmt.Sprintf(`"clock":%d`, i), events[i])
	}
	page := openReport(t, browser, record(t, validator.Options{}, events...))

	page.expect("header", "REJECTED", "mail.ndjson:1503", "clock 9007199254740993")
	page.expect(selected, "1503", "FAILS")
	page.expect("#panel", "✖ FAIL", "v is the last value received", `last["b"] = `+huge, "mail.go:30", events[1502])
	if !evaluate[bool](page, `(box => document.elementFromPoint(box.x + 9, box.y + 9).closest(".failing") !== null)(
		document.querySelector(".row.failing").getBoundingClientRect())`) {
		t.Error("the failing event is not in view")
	}
	if rows, arrows := page.count(".row"), page.count(".arrow"); rows > 40 || arrows == 0 {
		t.Errorf("%d rows and %d arrows are drawn, want one screenful", rows, arrows)
	}

	page.press(kb.ArrowUp)
	page.expect("#panel", "Event 1502 on a", "event 1501 on c")
	page.expect(".entry.changed.leaf", "a-374→-375changed")
	page.click(".entry.changed.leaf .value.old")
	page.expect(selected, "1498")
	page.press("bk")
	page.expect(".entry.added", `[body |-> -375, from |-> "c"]`)
	page.press("f")
	page.expect("#panel h2", "Event 1503")
	page.click(".read .link")
	page.expect(".entry.changed.leaf", "b0→"+huge)
	page.click("#row-4")
	page.expect("#panel h2", "Event 4 on c")

	page.choose("lane", "node c")
	page.expect("#shown", "800 of 1,603")
	page.choose("action", "Send")
	page.expect("#shown", "400 of 1,603")
	page.click("#to-failure") // which the filters hide
	page.expect(selected, "1503")
	page.click("#causes")
	page.expect("#shown", "3 of 1,603")
	page.click("#reset")

	search := kb.Escape + "/" + kb.Backspace
	page.press(search + "needle (1+")
	page.expect("#matches", "1 of 1 found")
	page.expect("#panel", "a Needle (1+1)")
	page.press(search + "#1200")
	page.expect("#panel h2", "Event 1200")
	page.press(search + `"c", -2)`)
	page.expect("#matches", "of 2 found")
	page.press(kb.Escape + kb.Home + "nn")
	page.expect("#panel h2", "Event 1510")

	paper := "getComputedStyle(document.body).backgroundColor"
	before := evaluate[string](page, paper)
	if page.click("#theme"); evaluate[string](page, paper) == before {
		t.Error("the theme did not change")
	}
}

func browseInstances(t *testing.T, browser context.Context) {
	x, y := `"instance":"x"`, `"instance":"y"`
	page := openReport(t, browser, record(t, validator.Options{Hidden: 1},
		with(x, send("b", 1)), with(y, reply("a", 2)), with(x, reply("b", 1))))
	page.expect("#shown", "1 of 3")
	page.expect(selected, `Reply("a", 2)`)
	page.choose("instance", "instance x")
	page.expect("#shown", "2 of 3")
	page.click(".row.hidden")
	page.expect("#panel", "An unlogged step before event 3 on b", "b0→1")
}

func browseVerdicts(t *testing.T, browser context.Context) {
	summed := record(t, validator.Options{}, reply("a", 1))
	summed.Trace, summed.Steps = "summed", nil
	accepted := record(t, validator.Options{}, send("a", 1))
	stopped := record(t, validator.Options{MaxStates: 3}, send("a", 1), send("a", 2), send("a", 3),
		`{"event":"Receive"}`, `{"event":"Receive"}`)
	broken := record(t, validator.Options{}, "{", send("a", 1))
	accepted.Trace, stopped.Trace, broken.Trace = "good", "stopped", "broken"
	page := openReport(t, browser, accepted, summed, stopped, broken, statesAsResult(value.Int(4), value.Int(5)))

	page.expect("#panel", "summed", "v is the last value received", "set by the initial state")
	page.click("#all-tab")
	page.expect("#panel", "5 traces: 1 accepted, 2 rejected, 1 inconclusive, 1 error",
		"Reply: v is the last value received")
	page.click(".runs .accepted .link")
	page.expect("header", "ACCEPTED")
	page.expect(".coverage tr", "1Send", "neverReceive")
	page.choose("run", "stopped")
	page.expect("#panel", "This is not a pass", "advice")
	page.choose("run", "broken")
	page.expect("header", "ERROR", "mail.ndjson:1")
	page.choose("run", "model")
	page.expect("#panel", "State 2", "no step is possible", "x4→5")

	openReport(t, browser).expect("header", "no trace")
}

func browseHostileText(t *testing.T, browser context.Context) {
	for _, r := range hostileResults(t) {
		page := openReport(t, browser, r)
		page.expect("#headline, #panel", `</script><img src=x onerror=alert(1)>`, `\x1b[2J`, `\u202e`)
		for _, keys := range []string{kb.Home, "j", kb.End} {
			page.press(keys)
			text := evaluate[string](page,
				`document.title + [...document.querySelectorAll("header, #toolbar, main")].map(e => e.textContent)`)
			requireInert(t, "the page", text)
			if n := page.count("img, body script:not(#data, [type=module])"); n > 0 {
				t.Fatalf("a trace made %d elements", n)
			}
		}
	}
}

// recoverStates checks the states that the page works out from random changes.
func recoverStates(t *testing.T, browser context.Context) {
	random := rand.New(rand.NewPCG(1, 2))
	small := func() value.Value { return value.Int(random.IntN(6)) }
	set, queue, table := value.Set(), value.Tuple(), value.Tuple()
	var states []value.Value
	var want []string
	for range 600 {
		switch key := small(); random.IntN(8) {
		case 0:
			set = set.With(small()).With(small())
		case 1:
			set = set.Without(small())
		case 2:
			for range random.IntN(20) {
				queue = queue.Append(small())
			}
		case 3:
			queue = queue.Slice(queue.Len()/8, queue.Len()-random.IntN(queue.Len()/8+1))
		case 4:
			table = table.Put(key, set)
		case 5:
			table = table.Put(key, queue)
		case 6:
			table = table.Put(key, small())
		case 7:
			table = table.Put(key, key).Delete(key)
		}
		states = append(states, value.Fields("queue", "set", "table").New(queue, set, table))
		want = append(want, value.Fields("x").New(states[len(states)-1]).String())
	}
	data, err := json.Marshal(timelineOf(t, statesAsResult(states...)))
	if err != nil {
		t.Fatal(err)
	}
	got := evaluate[[]string](openReport(t, browser), fmt.Sprintf(`(({rows, values}) => { %s
		const states = new States(values, rows.map((row, index) => ({...row, index})));
		return rows.map((_, index) => states.after(index).print(Infinity));
	})(%s)`, asset("web/states.js"), data))
	for i := range want {
		if got[i] != want[i] {
			t.Fatalf("state %d\ngot  %s\nwant %s", i, got[i], want[i])
		}
	}
}
