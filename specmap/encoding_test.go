package specmap_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/validator"
	"github.com/tlatrace/tlatrace/validator/report"
)

// gauge counts up and down by one, and never passes Top.
var gauge = &specmap.Encoding{Name: "gauge", Build: func(m *specmap.Model) {
	top, n := specmap.Constant[int](m, "Top"), specmap.NewVar[int](m, "n", value.Int(0))
	specmap.Action1(m, "Up", specmap.Arg[int]{Name: "to", In: value.Range(0, 9)}, func(s *specmap.State, to int) {
		s.Require("it is the next", to == n.Get(s)+1)
		s.Require("there is room", to <= top)
		n.Set(s, to)
	})
	specmap.Action0(m, "Down", func(s *specmap.State) { n.Set(s, n.Get(s)-1) })
}}

// mailbox holds letters, and refines a gauge by their number plus Extra.
var mailbox = &specmap.Encoding{Name: "mailbox", Build: func(m *specmap.Model) {
	box, extra := specmap.NewVar[value.Value](m, "box", value.Set()), specmap.ConstantOr(m, "Extra", 0)
	to := specmap.Arg[string]{Name: "to", In: m.Set("Person")}
	id := specmap.Arg[int]{Name: "id", In: specmap.Nat()}
	specmap.Action2(m, "Post", to, id, func(s *specmap.State, to string, id int) {
		box.Add(s, value.Fields("to", "id").New(value.String(to), value.Int(id)))
	})
	specmap.Action1(m, "Collect", to, func(s *specmap.State, to string) {
		if letter, ok := box.Pick(s, "letter", specmap.Is("to", to)); ok {
			box.Remove(s, letter)
		}
	})
	m.OptionalInvariant("AnnHasNone", func(s *specmap.State) {
		s.Require("no letter is for ann", len(box.Where(s, specmap.Is("to", "ann"))) == 0)
	})
	m.Eventually("Fills", func(s *specmap.State) bool { return box.Get(s).Len() == 2 })
	count := func(s *specmap.State) value.Value { return value.Int(box.Get(s).Len() + extra) }
	m.Refines(specmap.Refinement{
		Name: "Counted", Spec: gauge, Constants: map[string]value.Value{"Top": value.Int(2)},
		Vars: map[string]func(*specmap.State) value.Value{"n": count},
	})
}}

// judge returns the text report on a trace, with its spaces squeezed.
func judge(t *testing.T, spec specmap.Spec, options validator.Options, constants string, events ...string) string {
	t.Helper()
	options.Stdin = strings.NewReader(`{"#trace":1,"constants":{` + constants + "}}\n" + strings.Join(events, "\n"))
	r := validator.Validate(t.Context(), spec, []string{"-"}, options)
	var text strings.Builder
	if err := report.Text(&text, report.Style{}, r); err != nil {
		t.Fatal(err)
	}
	return strings.Join(strings.Fields(fmt.Sprintln(text.String(), r.Error)), " ")
}

func TestReportsOnAnEncoding(t *testing.T) {
	const people = `"Person":["ann","bob"]`
	post := func(to string, id int) string { return fmt.Sprintf(`{"event":"Post","event_args":[%q,%d]}`, to, id) }
	collect := func(bind string) string { return `{"event":"Collect","event_args":["ann"],"bind":{` + bind + "}}" }
	ann, bob, first := post("ann", 1), post("bob", 2), `"letter":{"to":"ann","id":1}`
	var usual validator.Options
	for _, c := range []struct {
		options   validator.Options
		constants string
		events    []string
		want      string
	}{
		{usual, people, []string{ann, bob, collect(first), post("bob", 3)}, "ACCEPTED"},
		{usual, people, []string{bob, collect("")}, `FAIL there is some letter with ["to"] = "ann"`},
		{usual, people, []string{post("ann", 2), collect(first)}, "FAIL letter is one that the spec offers"},
		{usual, people, []string{ann, collect(`"note":1`)}, "FAIL the action picks a value named note"},
		{usual, people, []string{ann, bob, post("bob", 3)}, "n = 2 n' = 3"},
		{usual, people, []string{ann, bob, post("bob", 3)}, "FAIL there is room"},
		{usual, people + `,"Extra":1`, []string{ann}, "FAIL the first state is an initial state of gauge"},
		{validator.Options{NoInvariants: true}, people + `,"Extra":1`, []string{ann}, "ACCEPTED"},
		{validator.Options{Invariants: []string{"AnnHasNone"}}, people, []string{bob, ann},
			`a member of box = [id |-> 1, to |-> "ann"]`},
		{validator.Options{Invariants: []string{"AnnHasNon"}}, people, []string{ann}, "did you mean AnnHasNone?"},
		{validator.Options{Properties: []string{"Fills"}}, people, []string{ann, bob}, "ACCEPTED"},
		{validator.Options{Properties: []string{"Fills"}}, people, []string{ann}, "REJECTED"},
		{usual, "", []string{ann}, "the constant Person has no value"},
		{usual, `"Person":3`, []string{ann}, "the constant Person must be a set, not 3"},
		{usual, people + `,"Extra":"one"`, []string{ann}, "the constant Extra: "},
	} {
		if got := judge(t, mailbox, c.options, c.constants, c.events...); !strings.Contains(got, c.want) {
			t.Errorf("%s %s:\ngot  %s\nwant %s", c.constants, c.events, got, c.want)
		}
	}
}

func TestMistakesInAnEncodingAreErrors(t *testing.T) {
	type number = specmap.Var[int]
	refines := func(spec *specmap.Encoding, name string) func(*specmap.Model, number) {
		return func(m *specmap.Model, n number) {
			vars := map[string]func(*specmap.State) value.Value{
				name: func(s *specmap.State) value.Value { return value.Int(n.Get(s)) },
			}
			m.Refines(specmap.Refinement{Name: "R", Spec: spec, Vars: vars})
		}
	}
	anyNumber := &specmap.Encoding{Name: "any", Build: func(m *specmap.Model) {
		specmap.Action1(m, "Set", specmap.Arg[int]{Name: "k", In: specmap.Nat()},
			specmap.NewVar[int](m, "n", value.Int(0)).Set)
	}}
	for want, build := range map[string]func(*specmap.Model, number){
		"the action A is declared twice": func(m *specmap.Model, _ number) { specmap.Action0(m, "A", nil) },
		"the variable n is declared twice": func(m *specmap.Model, _ number) {
			specmap.NewVar[int](m, "n", value.Int(0))
		},
		"List lists a member twice": func(m *specmap.Model, _ number) { m.List("List") },
		"at most four keys deep":    func(_ *specmap.Model, n number) { n.At(value.Range(1, 5).Elems()...) },
		"only an action can change a variable": func(m *specmap.Model, n number) {
			m.Invariant("I", func(s *specmap.State) { n.Set(s, 1) })
		},
		"only an action can pick a value": func(m *specmap.Model, _ number) {
			m.Invariant("I", func(s *specmap.State) { s.Pick("k", value.Range(1, 2)) })
		},
		"encoding_test.go:": func(m *specmap.Model, _ number) {
			m.Init(func(*specmap.State) { panic("a bug") })
		},
		"R: gauge: the constant Top has no value": refines(gauge, "n"),
		"R must map exactly the variables [n]":    refines(anyNumber, "m"),
		"so the refinement needs Witnesses":       refines(anyNumber, "n"),
	} {
		spec := &specmap.Encoding{Name: "faulty", Build: func(m *specmap.Model) {
			n := specmap.NewVar[int](m, "n", value.Int(0))
			specmap.Action0(m, "A", func(s *specmap.State) { n.Set(s, 7) })
			m.Has("List")
			build(m, n)
		}}
		got := judge(t, spec, validator.Options{}, `"List":[1,1]`, `{"event":"A"}`)
		if !strings.Contains(got, "ERROR") || !strings.Contains(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestAnEncodingIsDescribedWithoutItsConstants(t *testing.T) {
	m, err := mailbox.Open(t.Context(), machine.Setup{Purpose: machine.Describing})
	if err != nil {
		t.Fatal(err)
	}
	describer := m.(machine.Describer)
	if id, to := describer.Domain(t.Context(), 0, 1), describer.Domain(t.Context(), 1, 0); id.Set != specmap.Nat() ||
		to.Set.IsValid() {
		t.Errorf("got the domains %+v and %+v", id, to)
	}
}
