package mapping_test

import (
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/internal/input/mapping"
	"github.com/tlatrace/tlatrace/internal/input/records"
	"github.com/tlatrace/tlatrace/specmap"
)

// FuzzMapping wants any mapping to convert a line or be refused by name.
func FuzzMapping(f *testing.F) {
	f.Add("version: 1\nlogger: {from: n, prefix: p}\nclock: t\ntables: {k: {a: [1, {b: 2}]}}\n"+
		"rules:\n- match: {msg: [go, 1]}\n  action: A\n"+
		"  args: [a.b, {from: a.b, table: k}, {const: 1}, {any: true}, {tla: x}]\n"+
		"  updates: [{var: x, at: [n], op: Add, value: {from: t, int: true, add: 1}}]\n",
		`{"msg":"go","n":1,"t":2,"a":{"b":["a"]}}`)
	f.Add("constants: {N: &a [1, 2], M: *a}\nstart: time\ninstance: $prefix\nhidden: {actions: [B], max: 1}\n"+
		"rules:\n- {has: [x], hold: true}\n- {match: {level: DEBUG}, drop: true}\n"+
		"- one_of: [{action_from: msg}, {sequence: [{action: A, bind: {m: n}}, {when: x}]}]\n",
		`web | time=2024-01-02T03:04:05Z level=INFO msg="a b" n=3`)
	f.Add("vclock: v\nsource: s\nrules: [{starts: midrun, updates: {var: x, value: v}}]",
		`12:00 {"v":{"a":1},"s":{"file":"f","line":1}}`)
	f.Add(`{pattern: '(?P<p>\d) (?P<t>\S+) (?P<v>.*)', calls: {by: p, begin: {t: in}, done: {t: ok}, same: v}, `+
		`rules: {action: A, args: [$call.v.0, v]}}`, "1 :in [1 #{2}]\n2 :in nil\n1 :ok [1 #{2}]\n2 :in {:a 1}")
	f.Fuzz(func(t *testing.T, text, lines string) {
		read, err := specmap.ReadMapping("m.yaml", strings.NewReader(text))
		var m *mapping.Mapper
		if err == nil {
			m, err = mapping.New(read)
		}
		if err != nil {
			if !strings.HasPrefix(err.Error(), "m.yaml") {
				t.Fatalf("the error has no place: %v", err)
			}
			return
		}
		joiner, pairer := mapping.NewJoiner(), m.NewPairer(func(error) {})
		var paired []records.Record
		for line := range strings.Lines(lines + "\n" + lines) {
			if record, some, _ := pairer.Take(records.Record{Text: line}); some {
				paired = append(paired, record)
			}
		}
		for _, record := range append(paired, pairer.Finish("")...) {
			if e, role, err := m.Map(record); e != nil && err == nil {
				_, _ = joiner.Join(e, role) // only a panic is a fault
			}
		}
	})
}
