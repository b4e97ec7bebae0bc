package model_test

import (
	"fmt"
	"slices"
	"testing"
	"testing/fstest"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/model"
)

const post = `---- MODULE M ----
EXTENDS Integers, Sequences
VARIABLE box
CONSTANT Node
Init == box = {}
Send(n) == box' = box \cup {[from |-> n, to |-> "a", body |-> 1], [from |-> n, to |-> "b"]}
Read(m) == m.from # m.to /\ m.body = 1 /\ box' = box \ {m}
Wait(k, word, keys, list) == UNCHANGED box
Next == \/ \E n \in Node : Send(n)
        \/ \E m \in box : Read(m)
        \/ \E k \in Nat \ box, word \in STRING, keys \in SUBSET Nat, list \in Seq(Nat) : Wait(k + 1, word, keys, list)
Few == box = {}
Count == [m \in box |-> 1]
Empties == <>Few
Grows == Init /\ [][box \subseteq box']_box
Each == \A n \in Node : [](n \notin box)
====`

func open(t *testing.T, setup machine.Setup) *model.Machine {
	t.Helper()
	files := fstest.MapFS{
		"M.tla": {Data: []byte(post)},
		"M.cfg": {Data: []byte(`CONSTANT Node = {"a", "b", "c", "d", "e"}`)},
	}
	m, err := tla.Spec{File: "M.tla", FS: files}.Open(t.Context(), setup)
	if err != nil {
		t.Fatal(err)
	}
	return m.(*model.Machine)
}

func action(m *model.Machine, name string) int { return slices.Index(m.Info().ActionNames(), name) }

func TestPropertiesOnRequest(t *testing.T) {
	m := open(t, machine.Setup{Purpose: machine.Describing, Invariants: []string{"Few"}})
	got := slices.Sorted(slices.Values(m.Info().Optional))
	if want := []string{"Each", "Empties", "Grows"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestDomainsOfParameters(t *testing.T) {
	m := open(t, machine.Setup{})
	if d := m.Domain(t.Context(), action(m, "Send"), 0); d.Text != "Node" || d.Varies || d.Set.Len() != 5 {
		t.Errorf("Send: got %+v", d)
	}
	if d := m.Domain(t.Context(), action(m, "Read"), 0); !d.Varies || fmt.Sprint(d.Fields) != "[from to]" {
		t.Errorf("Read: got %+v, want the fields that all messages have", d)
	}
	if d := m.Domain(t.Context(), action(m, "Wait"), 0); d.Text != "" {
		t.Errorf("an argument that is computed has the domain %+v", d)
	}
}

func TestNamesThatTheSpecDoesNotSpellAreAlike(t *testing.T) {
	if got := fmt.Sprint(open(t, machine.Setup{}).Info().Alike()); got != `[{"c", "d", "e"}]` {
		t.Errorf("got %s", got)
	}
}

func TestKindsOfInfiniteSets(t *testing.T) {
	m, got := open(t, machine.Setup{}), map[string][]string{}
	for _, name := range []string{"Send", "Read", "Wait"} {
		for site := m.Uses(action(m, name))[0]; site != nil; site = site.Parent {
			if site.Node.Op == ir.Exists {
				_, got[site.Node.Slots[0].Name] = m.Unlistable(t.Context(), site.Node.Kids[0])
			}
		}
	}
	if want := "map[k:[int] keys:[set] list:[function] m:[] n:[] word:[string]]"; fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

func TestFormulasAreSortedByWhenTheyHold(t *testing.T) {
	all, err := open(t, machine.Setup{Invariants: []string{"Few"}, Properties: []string{"Grows"}}).Formulas()
	if err != nil || len(all.Init) != 1 || len(all.Always) != 1 || len(all.AtFirst) != 1 || len(all.EachStep) != 1 {
		t.Errorf("got %+v, %v", all, err)
	}
	if _, err := open(t, machine.Setup{Properties: []string{"Each"}}).Formulas(); err == nil {
		t.Error("a formula under a quantifier is given out by itself")
	}
}
