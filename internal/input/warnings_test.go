package input_test

import (
	"errors"
	"io"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/tools/recordtest"
	"github.com/tlatrace/tlatrace/tools/testenv"
)

const module = `---- MODULE Tap ----
EXTENDS Integers
VARIABLE level
Most == 3
Init == level = 0
Fill(n) == level' = level + n
Drain == \E k \in 1..2 : level' = level - k
Next == Drain \/ \E n \in 1..Most : Fill(n)
Low == level < 9
Sane == Most > 0
====`

// reading is a way to read a log against the module.
type reading struct {
	input.Options
	mapping string
	hidden  int
}

func (r reading) open(t *testing.T, lines ...string) (*input.Session, error) {
	t.Helper()
	var err error
	if r.Stdin = strings.NewReader(strings.Join(lines, "\n") + "\n"); r.mapping != "" {
		if r.Mapping, err = specmap.ReadMapping("m", strings.NewReader(r.mapping)); err != nil {
			return nil, err
		}
	}
	trace, err := input.OpenTrace([]string{"-"}, r.Options)
	if err != nil {
		return nil, err
	}
	spec := tla.Spec{File: filepath.Join(testenv.Write(t, "Tap.tla", module), "Tap.tla")}
	return input.Open(t.Context(), trace, spec, nil, machine.Setup{Invariants: []string{"Sane"}}, r.hidden)
}

// said returns the warnings on a log, each note marked as one, and then any error.
func (r reading) said(t *testing.T, lines ...string) (said []string) {
	t.Helper()
	r.Warn = func(warning error) {
		kind := "warning "
		if _, isNote := errors.AsType[diag.Note](warning); isNote {
			kind = "note "
		}
		said = append(said, kind+warning.Error())
	}
	s, err := r.open(t, lines...)
	for err == nil {
		_, err = s.Next()
	}
	if !errors.Is(err, io.EOF) {
		said = append(said, "error "+err.Error())
	}
	return said
}

var (
	want  = recordtest.Want
	plain reading
)

const drain = `{"event":"Drain"}`

func TestNearMissesOfKeys(t *testing.T) {
	for key, known := range map[string]string{
		"Event": "event", "eventArgs": "event_args", "bnid": "bind", "vclocks": "vclock", "outcome": "#outcome",
		"Level": "level", "levle": "level", "#Trace": "#trace",
	} {
		line := `{"` + key + `":1}`
		want(t, plain.said(t, drain, line, line), `warning -:2: the key "`+key+`" is ignored; did you mean `+known+"?")
	}
	want(t, plain.said(t, `{"event":"Drain","events":3,"req":1,"trace":"x","ratio":NaN,"t":[-Infinity]}`))
	want(t, plain.said(t, `{"event":"Fill","event_args":[NaN]}`), "error -:1: NaN is not an integer")
	want(t, plain.said(t, `{"event":"Drain","start":"midrun"}`), "warning ...did you mean #start?")
	want(t, plain.said(t, `{"#trace":1,"Constants":{},"level":[{"op":"Init"}]}`, drain),
		"warning -:1: ...did you mean constants?", "warning -:1: a header is no event")
	want(t, plain.said(t, drain, `{"resourceSpans":[{}]}`), "error -:2: this line is OTLP")
	want(t, plain.said(t, `{"complete":["level"]}`, drain), `warning -:1: ...only a line with "#trace" is a header`)
	want(t, plain.said(t, `{"event":"Drain","complete":[1]}`, `{"constants":true}`))
	want(t, plain.said(t, `{"event":"Drain","levle":[]}`), "error -:1: Tap has no variable levle")
}

func TestEmptyValuesOfAnEvent(t *testing.T) {
	want(t, plain.said(t, drain, `{"event":"","seq":0}`, `{"event":null}`),
		`warning -:2: "event" is empty`, `warning -:2: "seq" is 0`)
	want(t, plain.said(t, `{"event":"Drain","#outcome":null}`), `warning -:1: "#outcome" is empty`)
}

func TestOrdersThatAreNotUsed(t *testing.T) {
	timed := reading{Options: input.Options{Skew: new(time.Duration)}}
	const both = `{"event":"Drain","logger":"a","vclock":{"a":1},"start":1,"end":2}`
	want(t, plain.said(t, `{"event":"Drain","start":1,"end":2}`), "warning -:1: ...give --skew")
	want(t, timed.said(t, both), "warning -:1: ...vector clocks win")
	want(t, timed.said(t, `{"event":"Drain","start":1}`, both), "warning -:2: vclock was not used")
	want(t, timed.said(t, `{"event":"Drain","start":1,"end":null}`), `error -:1: "end" is empty`)
}

func TestLoggersThatOnlyTheClocksKnow(t *testing.T) {
	at := func(logger, vclock string) string {
		return `{"event":"Drain","logger":"` + logger + `","vclock":{` + vclock + "}}"
	}
	want(t, plain.said(t, at("b", `"a":3,"b":1,"c":0`)), "warning -:1: ...3 events of a, which has no line")
	want(t, plain.said(t, at("a", `"a":1`), at("b", `"a":2,"b":1`)), "warning -:2: ...whose lines end at 1")
	want(t, plain.said(t, at("a", `"a":2`), at("b", `"a":3,"b":1`))) // a also counts what it does not log
}

func TestNothingToCheck(t *testing.T) {
	const start = `{"#start":"initial"}`
	want(t, plain.said(t), "error -: the trace has no events")
	want(t, plain.said(t, start), "error -: the trace has no step")
	want(t, plain.said(t, `{"#start":"initial","level":[{"op":"Update","args":[0]}]}`))
	want(t, plain.said(t, `{}`, `{"msg":"x"}`), `error ...keys such as "msg" needs --map`)
	want(t, plain.said(t, `{}`, `{"event":"Stuttering"}`, `{"event":"Drain","#outcome":"failed"}`),
		"warning ...any spec")
	want(t, plain.said(t, `{"logger":"a","clock":1}`, `{}`), "error ...the lines say only who wrote them")
	want(t, plain.said(t, `{"event":"Drain","#outcome":"unknown","logger":"a","vclock":{"a":1}}`),
		"warning -: no step is known to have taken place")
	want(t, plain.said(t, drain, `{"event":"Stuttering","event_args":[1]}`), "warning -:2: Stuttering has no")
	want(t, plain.said(t, `{"#start":"initial","event":"Boot"}`, drain), "warning -:1: ...its action Boot")
	want(t, plain.said(t, `{"#start":"initial","event_args":[1]}`, drain), "warning -:1: ...its arguments")
}

func TestHeaderGivesOnlyConstants(t *testing.T) {
	giving := func(name string) []string {
		return plain.said(t, `{"#trace":1,"constants":{"`+name+`":1}}`, drain)
	}
	want(t, giving("Most"))
	want(t, giving("Sane"), "error -:1: Sane is a property to check")
	for _, name := range []string{"Low", "Drain", "Init", "Next"} {
		want(t, giving(name), "error -:1: "+name+" reads variables")
	}
}

const (
	rules   = "rules:\n- {match: {msg: drain}, action: Drain}\n"
	drained = `{"msg":"drain"}`
)

func TestPartsOfAMappingThatServedNoLine(t *testing.T) {
	said := func(mapping string) []string { return reading{mapping: mapping}.said(t, drained) }
	want(t, said(rules+"- {match: {mgs: fill}, action: Fill}"),
		"warning m:3: the rule for Fill took no line: no line has the field mgs; did you mean msg?")
	want(t, said(rules+"- {match: {msg: fill}, action: Fill, optional: true}\n- drop: true"))
	want(t, said(rules+"- {match: {msg: tick}, drop: true}"), "warning m:3: this rule took no line")
	want(t, said(rules+"logger: node\nkind: type"),
		"warning m:1: kind: no line has the field type", "warning m:3: logger: no line has the field node")
	want(t, said("rules:\n- {has: [], action: Drain, args: []}"), "warning m:2: has is empty")
	want(t, said(rules+"time_unit: hours"), "error m:1: time_unit must be s, ms, us or ns")
	want(t, said("rules:\n- {match: {msg: fill}, action: Fill}"), "warning", "error ...no rule took these kinds: drain")
}

func TestStrictNamesTheFirstLineThatNoRuleTakes(t *testing.T) {
	log := []string{drained, "PASS", `{"msg":"drained"}`, `{"msg":"x"}`}
	want(t, reading{mapping: rules}.said(t, log...))
	want(t, reading{mapping: rules + "strict: true"}.said(t, log...), "warning -:2: no rule took or dropped")
	want(
		t,
		reading{mapping: rules + "- {has: $text, drop: true}", Options: input.Options{Strict: true}}.said(t, log...),
		"warning -:3: no rule took or dropped",
	)
}

func TestZeroHiddenStepsInAFile(t *testing.T) {
	for _, c := range []struct {
		hidden      string
		given, want int
	}{
		{"{actions: [Fill]}", 0, 1}, {"{actions: [Fill], max: 0}", 0, 0}, {"{actions: [Fill], max: 0}", 2, 2},
		{"{max: 3}", 0, 3}, {"{actions: [], max: 3}", 0, 0},
	} {
		s, err := reading{mapping: rules + "hidden: " + c.hidden, hidden: c.given}.open(t, drained)
		if err != nil || s.Hidden != c.want {
			t.Errorf("%+v: got %+v and %v", c, s, err)
		}
	}
}

func TestZeroHiddenStepsInGoAreUnset(t *testing.T) {
	m := &specmap.Mapping{Rules: make([]specmap.Rule, 1)}
	m.Rules[0].Action = "Drain"
	m.Hidden.Actions = []string{"Fill"}
	s, err := reading{Options: input.Options{Mapping: m}}.open(t, drained)
	if err != nil || s.Hidden != 1 {
		t.Errorf("got %+v and %v", s, err)
	}
}

func TestWhatMayHideAnEventIsAnError(t *testing.T) {
	mapped := reading{mapping: rules + "- {match: {a.b: c}, has: [d], action: Drain, optional: true}"}
	for line, message := range map[string]string{
		"web | " + drained + drained:    "broken JSON",
		`web | {"msg":"dr` + drained:    "broken JSON",
		"web | {web | " + drained:       "broken JSON",
		`level=INFO msg="dra`:           "the quote after msg= is never closed",
		`{"a":{"b":"x","b":"c"},"d":1}`: `duplicate key "a.b"`,
		`{"a":{},"a":{"b":"x"}}`:        `duplicate key "a"`,
	} {
		want(t, mapped.said(t, drained, line), "error -:2: "+message)
	}
	want(t, mapped.said(t, `{"msg":"drain","load":NaN}`, `{"z":1,"z":2}`))
}

func TestMatchReadsEachFieldOneWay(t *testing.T) {
	takes := func(match, line string) bool {
		return reading{mapping: "rules: [{match: " + match + ", action: Drain}]"}.said(t, line) == nil
	}
	if takes(`{e: ""}`, `{"e":null}`) || !takes(`{e: null}`, `{"e":null}`) || !takes(`{e: ""}`, `{"e":""}`) {
		t.Error("null and the empty text are mixed up")
	}
	if !takes(`{a.b.c.0.d.e: x}`, `{"a":{"b":1,"b.c":[{"d.e":"x"}]}}`) {
		t.Error("a path does not pass through keys with dots")
	}
}

func TestHeldLines(t *testing.T) {
	const hold = rules + "- {match: {msg: call}, hold: true, bind: {k: k}}\n" +
		"- {match: {msg: fail}, drop: true, optional: true}\n- {has: debug, drop: true, optional: true}\n"
	const call, fail, debug = `{"msg":"call","k":1,"t":1}`, `{"msg":"fail"}`, `{"debug":1}`
	held := reading{mapping: hold}
	want(t, held.said(t, call, debug, call, drained))
	want(t, held.said(t, call, fail, drained), "note -:1: the line is held past -:2")
	want(t, held.said(t, call, fail, call, drained), "warning -:1: the line is held past -:2")
	want(t, reading{mapping: hold + "start: t"}.said(t, call, fail, `{"msg":"drain","t":2}`),
		"warning -:1: ...held past")
	want(t, held.said(t, drained, call), "warning -:2: the line is held for an event that never came")
	want(t, held.said(t, call, `{"msg":"call","k":2}`), "error -:2: ...a value of its own")
	starting := reading{mapping: rules + "- {hold: true, starts: initial, updates: {var: level, value: k}}"}
	want(t, starting.said(t, call, call, drained), "error -:3: the line held at -:2 is part of a first state")
}
