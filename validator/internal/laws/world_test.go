package laws

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"pgregory.net/rapid"

	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/tla/value"
)

// The variables of every generated spec: a register, a set, a queue and a table.
const (
	register = iota
	set
	queue
	table
)

var variables = []string{"r", "s", "q", "f"}

type state [4]value.Value

func (s state) with(variable int, v value.Value) state {
	s[variable] = v
	return s
}

// world is a generated spec: some of the actions, over values that JSON confuses.
type world struct {
	pool    value.Value // what arguments range over
	first   state
	actions []action
}

// step is a step of the reference model, with the updates that a program would log.
type step struct {
	action  string
	args    []value.Value
	picked  value.Value
	updates map[int][]update
	next    state
}

type update struct {
	op         string
	path, args []value.Value
}

func op(name string, args ...value.Value) update { return update{op: name, args: args} }

// action is written three times: in TLA+, as a model, and as part of an encoding.
type action struct {
	name, tla string
	arity     int
	picks     bool // it takes an m from the set
	model     func(s state, args []value.Value) []step
	encode    func(s *specmap.State, v vars, args []value.Value)
}

type vars [4]specmap.Var[value.Value]

func one(holds bool, variable int, next state, updates ...update) []step {
	if !holds {
		return nil
	}
	return []step{{next: next, updates: map[int][]update{variable: updates}}}
}

// wide is too large to be tried member by member where the log gives the choice.
var wide = func() value.Value {
	all := []value.Value{value.Model("None")}
	for bits := range 64 {
		all = append(all, value.Range(0, 5).Filter(func(n value.Value) bool { return bits>>n.Int()&1 == 1 }))
	}
	return value.Set(all...)
}()

var actions = []action{{
	name: "Write", arity: 1, tla: `(a) == r' = a /\ UNCHANGED <<s, q, f>>`,
	model: func(s state, a []value.Value) []step {
		return one(true, register, s.with(register, a[0]), op("Update", a[0]))
	},
	encode: func(s *specmap.State, v vars, a []value.Value) { v[register].Set(s, a[0]) },
}, {
	name: "Read", arity: 1, tla: `(a) == r \in {a} /\ UNCHANGED <<r, s, q, f>>`,
	model: func(s state, a []value.Value) []step {
		return one(s[register].Equal(a[0]), register, s, op("Observe", a[0]))
	},
	encode: func(s *specmap.State, v vars, a []value.Value) { s.Require("read", v[register].Get(s).Equal(a[0])) },
}, {
	name: "Add", arity: 1, tla: `(a) == a \notin s /\ s' = s \cup {a} /\ UNCHANGED <<r, q, f>>`,
	model: func(s state, a []value.Value) []step {
		return one(!s[set].Has(a[0]), set, s.with(set, s[set].With(a[0])), op("AddElement", a[0]))
	},
	encode: func(s *specmap.State, v vars, a []value.Value) {
		s.Require("new", !v[set].Has(s, a[0]))
		v[set].Add(s, a[0])
	},
}, {
	name: "Drop", arity: 1, tla: `(a) == a \in s /\ s' = s \ {a} /\ UNCHANGED <<r, q, f>>`,
	model: func(s state, a []value.Value) []step {
		return one(s[set].Has(a[0]), set, s.with(set, s[set].Without(a[0])), op("RemoveElement", a[0]))
	},
	encode: func(s *specmap.State, v vars, a []value.Value) {
		s.Require("there", v[set].Has(s, a[0]))
		v[set].Remove(s, a[0])
	},
}, {
	name: "Peek", picks: true, tla: ` == \E m \in s : UNCHANGED <<r, s, q, f>>`,
	model: func(s state, _ []value.Value) (steps []step) {
		for _, m := range s[set].Sorted() {
			steps = append(steps, step{picked: m, next: s})
		}
		return steps
	},
	encode: func(s *specmap.State, v vars, _ []value.Value) { v[set].Pick(s, "m") },
}, {
	name: "Push", arity: 2, tla: `(a, b) == q' = Tail(q \o <<a, b>>) /\ UNCHANGED <<r, s, f>>`,
	model: func(s state, a []value.Value) []step {
		longer := s[queue].Append(a[0]).Append(a[1])
		return one(true, queue, s.with(queue, longer.Slice(1, longer.Len())),
			op("AppendElement", a[0]), op("AppendElement", a[1]), op("PopFront"))
	},
	encode: func(s *specmap.State, v vars, a []value.Value) {
		longer := v[queue].Get(s).Append(a[0]).Append(a[1])
		v[queue].Set(s, longer.Slice(1, longer.Len()))
	},
}, {
	name: "Put", arity: 2, tla: `(a, b) == f' = (a :> b) @@ f /\ UNCHANGED <<r, s, q>>`,
	model: func(s state, a []value.Value) []step {
		return one(true, table, s.with(table, s[table].Put(a[0], a[1])), op("Put", a...))
	},
	encode: func(s *specmap.State, v vars, a []value.Value) { v[table].Set(s, v[table].Get(s).Put(a[0], a[1])) },
}, {
	name: "Set", arity: 2, tla: `(a, b) == a \in DOMAIN f /\ f' = [f EXCEPT ![a] = b] /\ UNCHANGED <<r, s, q>>`,
	model: func(s state, a []value.Value) []step {
		return one(s[table].Get(a[0]).IsValid(), table, s.with(table, s[table].Put(a[0], a[1])),
			update{"Update", a[:1], a[1:]})
	},
	encode: func(s *specmap.State, v vars, a []value.Value) {
		if s.Require("a key", v[table].Get(s).Get(a[0]).IsValid()) {
			v[table].At(a[0]).Set(s, a[1])
		}
	},
}, {
	// Only the log says what this one reads.
	name: "Look", tla: ` == UNCHANGED <<r, s, q, f>>`,
	model: func(s state, _ []value.Value) (steps []step) {
		for _, key := range s[table].Domain().Sorted() {
			seen := update{"Observe", []value.Value{key}, []value.Value{s[table].Get(key)}}
			steps = append(steps, one(true, table, s, seen)...)
		}
		return steps
	},
	encode: func(*specmap.State, vars, []value.Value) {},
}, {
	name: "Choose", arity: 1, tla: `(a) == f' \in [{a} -> {None} \cup SUBSET (0..5)] /\ UNCHANGED <<r, s, q>>`,
	model: func(s state, a []value.Value) (steps []step) {
		for _, v := range wide.Sorted() {
			steps = append(steps, one(true, table, s.with(table, value.Tuple().Put(a[0], v)),
				op("Clear"), op("Put", a[0], v))...)
		}
		return steps
	},
	encode: func(s *specmap.State, v vars, a []value.Value) {
		if chosen, ok := s.Pick("chosen", wide); ok {
			v[table].Set(s, value.Tuple().Put(a[0], chosen))
		}
	},
}}

var models = []string{"None", "n"}

// drawValue draws from few atoms, so that values often differ only in their kinds.
func drawValue(t *rapid.T, depth int) value.Value {
	atoms := []value.Value{
		value.Int(1), value.Int(2), value.Model("n"), value.String("a"), value.Model("None"), value.String("n"),
	}
	form := rapid.SampledFrom([]int{1, 3, 2, 0}).Draw(t, "form")
	if form == 0 || depth == 0 {
		return rapid.SampledFrom(atoms).Draw(t, "atom")
	}
	parts := make([]value.Value, rapid.IntRange(0, 2).Draw(t, "size"))
	f := value.Tuple()
	for i := range parts {
		if parts[i] = drawValue(t, depth-1); form == 3 {
			f = f.Put(rapid.SampledFrom(atoms).Draw(t, "key"), parts[i])
		}
	}
	return []value.Value{value.Set(parts...), value.Tuple(parts...), f}[form-1]
}

// lookalike returns v with sets and tuples changed into one another.
func lookalike(t *rapid.T, v value.Value) value.Value {
	if v.Kind() != value.KindSet && !v.IsSequence() {
		return v
	}
	var parts []value.Value
	for _, part := range v.Elems() {
		parts = append(parts, lookalike(t, part))
	}
	if rapid.Bool().Draw(t, "as a set") {
		return value.Set(parts...)
	}
	return value.Tuple(parts...)
}

func drawWorld(t *rapid.T) *world {
	w := &world{pool: value.Set()}
	for range rapid.IntRange(1, 2).Draw(t, "values") {
		v := drawValue(t, 2)
		w.pool = w.pool.With(v).With(lookalike(t, v))
	}
	some := func() value.Value { return rapid.SampledFrom(w.pool.Sorted()).Draw(t, "first") }
	w.first = state{some(), value.Set(some(), some()), value.Tuple(some()), value.Tuple().Put(some(), some())}
	// Actions on one variable come together, or they would seldom meet.
	families := []string{"Set Look", "Add Drop Peek", "Write Read Push", "Drop Peek Write", "Put Set Choose", "Push"}
	names := rapid.SampledFrom(families).Draw(t, "family") + " " + rapid.SampledFrom(actions).Draw(t, "besides").name
	for _, a := range actions {
		if slices.Contains(strings.Fields(names), a.name) {
			w.actions = append(w.actions, a)
		}
	}
	return w
}

// steps lists all the steps that the model can take from s.
func (w *world) steps(s state) (all []step) {
	for _, a := range w.actions {
		lists := [][]value.Value{nil}
		for range a.arity {
			var longer [][]value.Value
			for _, list := range lists {
				for _, v := range w.pool.Sorted() {
					longer = append(longer, append(slices.Clip(list), v))
				}
			}
			lists = longer
		}
		for _, args := range lists {
			for _, taken := range a.model(s, args) {
				taken.action, taken.args = a.name, args
				all = append(all, taken)
			}
		}
	}
	return all
}

func (w *world) module() string {
	text := fmt.Sprintf("---- MODULE World ----\nEXTENDS Naturals, Sequences, TLC\nCONSTANTS None, n\n"+
		"VARIABLES r, s, q, f\nPool == %s\nInit == r = %s /\\ s = %s /\\ q = %s /\\ f = %s\n",
		w.pool, w.first[0], w.first[1], w.first[2], w.first[3])
	var next []string
	for _, a := range w.actions {
		text += a.name + a.tla + "\n"
		forms := []string{`%s`, `(\E a \in Pool : %s(a))`, `(\E a, b \in Pool : %s(a, b))`}
		next = append(next, fmt.Sprintf(forms[a.arity], a.name))
	}
	return text + "Next == " + strings.Join(next, ` \/ `) + "\n====\n"
}

func (w *world) encoding() *specmap.Encoding {
	return &specmap.Encoding{Name: "World", Build: func(m *specmap.Model) {
		var v vars
		for i, name := range variables {
			v[i] = specmap.NewVar[value.Value](m, name, w.first[i])
		}
		m.Set("Names")
		arg := specmap.Arg[value.Value]{Name: "a", In: w.pool}
		for _, a := range w.actions {
			run := func(s *specmap.State, args ...value.Value) { a.encode(s, v, args) }
			switch a.arity {
			case 0:
				specmap.Action0(m, a.name, func(s *specmap.State) { run(s) })
			case 1:
				specmap.Action1(m, a.name, arg, func(s *specmap.State, x value.Value) { run(s, x) })
			default:
				specmap.Action2(m, a.name, arg, arg, func(s *specmap.State, x, y value.Value) { run(s, x, y) })
			}
		}
	}}
}

// drawSpec returns the world as a module or as an encoding.
func (w *world) drawSpec(t *rapid.T, dir string) specmap.Spec {
	t.Log(w.module())
	if rapid.IntRange(0, 2).Draw(t, "engine") == 2 {
		return w.encoding()
	}
	return w.writeModule(t, dir)
}

func (w *world) writeModule(t *rapid.T, dir string) specmap.Spec {
	write(t, dir, "World.cfg", "INIT Init NEXT Next CONSTANTS None = None n = n")
	return &tla.Spec{File: write(t, dir, "World.tla", w.module())}
}

func write(t *rapid.T, dir, name, text string) string {
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}
