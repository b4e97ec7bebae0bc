package validator_test

import (
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tla/value"
)

// One small system, written three times: in TLA+, as an encoding, and as plain
// Go for the brute-force search. Three nodes have a cell each, and share a
// register and a set.

var cellsModule = moduleOf(`
VARIABLES cell, reg, box
Node == 0..2
Val == 0..2
Init == cell = [n \in Node |-> 0] /\ reg \in {0, 1} /\ box = {}
Bump(n) == cell' = [cell EXCEPT ![n] = (@ + 1) % 3] /\ UNCHANGED <<reg, box>>
Write(n, v) == reg' = v /\ UNCHANGED <<cell, box>>
Read(n, v) == reg = v /\ UNCHANGED <<cell, reg, box>>
Load(n) == cell' = [cell EXCEPT ![n] = reg] /\ UNCHANGED <<reg, box>>
Send(n) == box' = box \cup {cell[n]} /\ UNCHANGED <<cell, reg>>
Take(n, v) == v \in box /\ box' = box \ {v} /\ UNCHANGED <<cell, reg>>
Peek(n, v) == cell[cell[n]] = v /\ UNCHANGED <<cell, reg, box>>
Lead(n) == cell' = [cell EXCEPT ![n] = 1] /\ cell'[(n + 1) % 3] # 1 /\ UNCHANGED <<reg, box>>
Next == \E n \in Node : \/ Bump(n) \/ Load(n) \/ Send(n) \/ Lead(n)
                        \/ \E v \in Val : Write(n, v) \/ Read(n, v) \/ Take(n, v) \/ Peek(n, v)
Apart == cell[0] + cell[1] < 3 /\ ~(cell[2] = 1 /\ reg = 2)`)

var cellsEncoding = &specmap.Encoding{Name: "cells", Build: func(m *specmap.Model) {
	three := value.Range(0, 2)
	cells := specmap.NewVar[int](
		m,
		"cell",
		value.FunctionOf(three, func(value.Value) value.Value { return value.Int(0) }),
	)
	cell := func(n int) specmap.Var[int] { return cells.At(value.Int(n)) }
	reg := specmap.NewVar[int](m, "reg", value.Int(0))
	box := specmap.NewVar[value.Value](m, "box", value.Set())
	m.Init(func(s *specmap.State) {
		if v, ok := s.Pick("first", value.Range(0, 1)); ok {
			reg.Set(s, v.Int())
		}
	})
	n, v := specmap.Arg[int]{Name: "n", In: three}, specmap.Arg[int]{Name: "v", In: three}
	specmap.Action1(m, "Bump", n, func(s *specmap.State, n int) { cell(n).Set(s, (cell(n).Get(s)+1)%3) })
	specmap.Action1(m, "Load", n, func(s *specmap.State, n int) { cell(n).Set(s, reg.Get(s)) })
	specmap.Action1(m, "Send", n, func(s *specmap.State, n int) { box.Add(s, value.Int(cell(n).Get(s))) })
	specmap.Action1(m, "Lead", n, func(s *specmap.State, n int) {
		cell(n).Set(s, 1)
		s.Require("the next node does not lead", cell((n+1)%3).Next(s) != 1)
	})
	specmap.Action2(m, "Write", n, v, func(s *specmap.State, _, v int) { reg.Set(s, v) })
	specmap.Action2(m, "Read", n, v, func(s *specmap.State, _, v int) { s.Require("reg is v", reg.Get(s) == v) })
	specmap.Action2(m, "Take", n, v, func(s *specmap.State, _, v int) {
		s.Require("v was sent", box.Has(s, value.Int(v)))
		box.Remove(s, value.Int(v))
	})
	specmap.Action2(m, "Peek", n, v, func(s *specmap.State, n, v int) {
		s.Require("that cell is v", cell(cell(n).Get(s)).Get(s) == v)
	})
	m.OptionalInvariant("Apart", func(s *specmap.State) {
		s.Require("apart", cell(0).Get(s)+cell(1).Get(s) < 3 && (cell(2).Get(s) != 1 || reg.Get(s) != 2))
	})
}}

type cellsState struct {
	cell [3]int
	reg  int
	box  [3]bool
}

type cellCall struct {
	name string
	args []int
}

var cellCalls = func() (calls []cellCall) {
	for n := range 3 {
		for _, name := range []string{"Bump", "Load", "Send", "Lead"} {
			calls = append(calls, cellCall{name, []int{n}})
		}
		for _, name := range []string{"Write", "Read", "Take", "Peek"} {
			for v := range 3 {
				calls = append(calls, cellCall{name, []int{n, v}})
			}
		}
	}
	return calls
}()

func (s cellsState) after(c cellCall) (next cellsState, enabled bool) {
	n, v := c.args[0], c.args[len(c.args)-1]
	switch enabled = true; c.name {
	case "Bump":
		s.cell[n] = (s.cell[n] + 1) % 3
	case "Load":
		s.cell[n] = s.reg
	case "Send":
		s.box[s.cell[n]] = true
	case "Lead":
		s.cell[n], enabled = 1, s.cell[(n+1)%3] != 1
	case "Write":
		s.reg = v
	case "Read":
		enabled = s.reg == v
	case "Take":
		enabled, s.box[v] = s.box[v], false
	case "Peek":
		enabled = s.cell[s.cell[n]] == v
	}
	return s, enabled
}

func (s cellsState) apart() bool { return s.cell[0]+s.cell[1] < 3 && (s.cell[2] != 1 || s.reg != 2) }
