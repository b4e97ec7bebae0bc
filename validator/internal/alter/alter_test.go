package alter_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/internal/input"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tracefmt"
	"github.com/tlatrace/tlatrace/validator/internal/alter"
)

type run struct {
	*alter.Run
	events []*tracefmt.Event
}

func record(t *testing.T, yaml string, lines ...string) run {
	t.Helper()
	o := input.Options{
		Stdin: strings.NewReader(strings.Join(lines, "\n") + "\n"), Recording: &input.Recording{}, Warn: func(error) {},
	}
	var err error
	if yaml != "" {
		if o.Mapping, err = specmap.ReadMapping("m", strings.NewReader(yaml)); err != nil {
			t.Fatal(err)
		}
	}
	trace, err := input.OpenTrace([]string{"-"}, o)
	if err != nil {
		t.Fatal(err)
	}
	events, err := trace.ReadAhead()
	if err != nil {
		t.Fatal(err)
	}
	return run{alter.NewRun(trace, o.Recording, events), events}
}

func name(a alter.Alteration) string {
	if a.Op != alter.Changed {
		return fmt.Sprintf("%s(%s)", a.Kind, a.Op)
	}
	return a.Kind + "." + a.Field + map[bool]string{false: "?"}[a.Read]
}

// groups names the groups of a plan, with ? after a field that is not read.
func groups(plan []alter.Alteration) string {
	names := map[string]bool{}
	for _, a := range plan {
		names[name(a)] = true
	}
	return strings.Join(slices.Sorted(maps.Keys(names)), " ")
}

// copies returns the events of each copy, by its alteration and line.
func (r run) copies(show func(*tracefmt.Event) string) map[string]string {
	all := map[string]string{}
	for _, a := range r.Plan(1000, 1, "") {
		c, err := r.Apply(a)
		var shown []string
		for _, e := range slices.Concat(r.events[:c.From], c.Events, r.events[c.To:]) {
			shown = append(shown, show(e))
		}
		if _, line := r.Place(a.Line); err != nil {
			all[fmt.Sprint(name(a), "@", line)] = "error"
		} else {
			all[fmt.Sprint(name(a), "@", line)] = strings.Join(shown, " ")
		}
	}
	return all
}

func expect(t *testing.T, got, want map[string]string) {
	t.Helper()
	for key, events := range want {
		if got[key] != events {
			t.Errorf("%s gives %q, want %q", key, got[key], events)
		}
	}
}

func call(e *tracefmt.Event) string { return fmt.Sprint(e.Name, e.Args) }

func TestGroupsOfAMappedLog(t *testing.T) {
	r := record(t, `
clock: at
rules:
  - {match: {level: DEBUG}, drop: true}
  - {match: {msg: paid}, action: Pay, args: [card.id], when: line.items /= <<>>}
  - {match: {op: 7}, action: Seven, args: [list.0]}`,
		`starting`,
		`web | {"time":"t","at":1,"msg":"paid","card":{"id":1,"kind":"x"},"items":[{"n":1}],"left":2.5}`,
		`{"level":"DEBUG","msg":"noise","a":1}`,
		`{"level":"INFO","msg":"other","a":1}`,
		`{"at":2,"op":7,"list":[[1]]}`)
	want := "7(doubled) 7(dropped) 7.list other(doubled) other(dropped) other.a? " +
		"paid(doubled) paid(dropped) paid(swapped) paid.card.id paid.card.kind? paid.items.#.n paid.left?"
	if got := groups(r.Plan(100, 1, "")); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestGroupsOfATrace(t *testing.T) {
	r := record(t, "", `{"#trace":1}`,
		`{"#start":"initial","x":[{"op":"Update","args":[0]}]}`,
		`{"clock":1,"seq":1,"logger":"a","event":"A","event_args":[1,{"k":[2]}],"bind":{"m":1},"extra":1,`+
			`"#vars":{"seq":[{"op":"Clear","path":["p"]}]}}`)
	want := "(the first state)(doubled) (the first state)(dropped) (the first state)(swapped) (the first state).x " +
		"A(doubled) A(dropped) A.bind.m A.event_args.0 A.event_args.1 A.extra? A.seq"
	if got := groups(r.Plan(100, 1, "")); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestChangedValues(t *testing.T) {
	r := record(t, "rules: {action: A}",
		`{"msg":"m","zero":0,"yes":true,"who":"ann","node":"n9","word":"a\"b","none":null,"real":1.5,"nil":0.0}`,
		`{"msg":"m","who":"bob"}`)
	got := map[string]string{}
	for _, a := range r.Plan(100, 1, "") {
		got[a.From] = a.To
	}
	expect(t, got, map[string]string{
		`0`: `1`, `true`: `false`, `"ann"`: `"bob"`, `"bob"`: `"ann"`, `"n9"`: `"n10"`, `"a\"b"`: `"a\"bx"`,
		`null`: `0`, `1.5`: `0`, `0.0`: `1`,
	})
}

func TestCopies(t *testing.T) {
	r := record(
		t,
		"instance: key\nrules: [{match: {msg: a}, action: A, args: v}, {match: {msg: b}, action: B}]",
		`{"msg":"a","key":"k","v":0}`,
		`text`,
		`{"msg":"b","key":"other"}`,
		`{"msg":"b","key":"k"}`,
		`{"msg":"b","key":"k"}`,
	)
	expect(t, r.copies(call), map[string]string{
		"a.v@1":        "A[1] B[] B[] B[]",
		"a(dropped)@1": "B[] B[] B[]",
		"a(doubled)@1": "A[0] A[0] B[] B[] B[]",
		"a(swapped)@1": "B[] B[] A[0] B[]",
		"b(swapped)@3": "", // the last of its instance
		"b(swapped)@4": "", // the next says the same
	})
	if got := groups(r.Plan(100, 1, "other")); got != "b(doubled) b(dropped) b.key" {
		t.Errorf("one instance has %s", got)
	}
}

func TestCopiesAreJoinedAgain(t *testing.T) {
	r := record(t, "rules: [{match: {msg: h}, hold: true, args: v}, {action: A, when: previous = line}]",
		`{"msg":"a"}`, `{"msg":"h","v":0}`, `{"msg":"b"}`, `{"msg":"c"}`)
	expect(t, r.copies(func(e *tracefmt.Event) string { return call(e) + e.Terms.Previous }), map[string]string{
		"h.v@2":        `A[] A[1]{"msg":"h","v":1} A[]{"msg":"b"}`,
		"h(dropped)@2": `A[] A[]{"msg":"a"} A[]{"msg":"b"}`,
		"b(dropped)@3": `A[] A[0]{"msg":"h","v":0}`,
	})
}

func TestStrictCatchesALineThatGoesUnchecked(t *testing.T) {
	r := record(t, "strict: true\nrules: [{match: {msg: h}, hold: true}, {match: {msg: a, ok: true}, action: A}]",
		`{"msg":"h"}`, `{"msg":"a","ok":true}`)
	expect(t, r.copies(call), map[string]string{"a.ok@2": "error", "a(dropped)@2": "error", "h(dropped)@1": "A[]"})
}

func TestVectorClocksAreRecounted(t *testing.T) {
	r := record(t, "", `{"event":"A","logger":"p","vclock":{"p":1}}`, `{"event":"B","logger":"p","vclock":{"p":2}}`,
		`{"event":"C","logger":"q","vclock":{"p":2,"q":1}}`)
	expect(t, r.copies(func(e *tracefmt.Event) string { return fmt.Sprint(e.Name, e.VClock["p"]) }), map[string]string{
		"A(dropped)@1": "B1 C1", "B(dropped)@2": "A1 C1", "A(doubled)@1": "A1 A2 B3 C3", "A(swapped)@1": "",
	})
}

func TestThePlanIsSeededAndFair(t *testing.T) {
	lines := []string{`{"event":"Rare"}`}
	for i := range 300 {
		lines = append(lines, fmt.Sprintf(`{"event":"Common","event_args":[%d]}`, i))
	}
	r := record(t, "", lines...)
	show := func(seed uint64) (shown []string) {
		for _, a := range r.Plan(23, seed, "") {
			shown = append(shown, fmt.Sprint(name(a), a.Line, a.To))
		}
		return shown
	}
	if first := show(1); len(first) != 23 || !slices.Equal(first, show(1)) || slices.Equal(first, show(2)) {
		t.Errorf("seed 1 gives %v, and seed 2 %v", first, show(2))
	}
	counts := map[string]int{}
	for _, a := range r.Plan(23, 1, "") {
		counts[name(a)]++
	}
	if counts["Rare(dropped)"] != 1 || counts["Common(dropped)"] != 5 || counts["Common.event_args.0"] != 5 {
		t.Errorf("the groups have %v", counts)
	}
}
