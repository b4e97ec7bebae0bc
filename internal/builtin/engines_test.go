package builtin_test

import (
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/internal/builtin"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/tla/value"
)

// model is a spec, as both engines have it, under one set of constants.
type model struct {
	encoding *specmap.Encoding
	setup    machine.Setup
	encoded  machine.Machine
	module   machine.Machine
}

func open(t *testing.T, spec machine.Spec, setup machine.Setup) machine.Machine {
	t.Helper()
	m, err := spec.Open(t.Context(), setup)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// models are larger than the small ones, so that every guard comes into play.
func models(t *testing.T, e *specmap.Encoding) (all []model) {
	declared := open(t, e, machine.Setup{Purpose: machine.Describing}).Info().Constants
	nodes := value.Array(value.String("a"), value.String("b"), value.String("c"))
	for _, repaired := range []bool{true, false} {
		setup := machine.Setup{Constants: map[string]machine.Constant{}}
		for name, v := range map[string]value.Value{
			"Participant": nodes, "Acceptor": nodes, "Node": nodes, "RM": nodes, "Value": value.Array(value.Int(1),
				value.Int(2)),
			"MaxBallot": value.Int(3), "Repaired": value.Bool(repaired), "ReadRepair": value.Bool(true),
			"Operator": value.String(map[bool]string{true: "<=", false: "="}[repaired]),
		} {
			if slices.Contains(declared, name) {
				setup.Constants[name] = machine.Constant{Value: v}
			}
		}
		if e.Name == "paxos-epr" {
			setup.Invariants = []string{"Inv"}
		}
		all = append(all, model{e, setup, open(t, e, setup), open(t, builtin.ModuleOf(e, tla.Spec{}), setup)})
	}
	return all
}

// steps returns the states that each call leads to, keyed so that engines agree.
func steps(m machine.Machine, w machine.Worker, s machine.State, action string) map[string]machine.State {
	info, found := m.Info(), map[string]machine.State{}
	q := &machine.Query{Action: slices.Index(info.ActionNames(), action), Matcher: &info.Matcher, WantArgs: true}
	w.Next(s, q, func(step *machine.Step) bool {
		found[fmt.Sprint(info.Actions[step.Action].Name, step.Args, step.Next.Hash())] = slices.Clone(step.Next)
		return true
	})
	return found
}

// walk visits the states of seeded random behaviours, until visit returns false.
// It picks an action before a step, so that rare actions get their turn.
func (m model) walk(t *testing.T, walks int, visit func(before, s machine.State) bool) {
	w, random, info := m.encoded.NewWorker(t.Context()), rand.New(rand.NewPCG(7, 7)), m.encoded.Info()
	for range walks {
		var before, s machine.State
		w.Init(&machine.Query{}, func(initial machine.State) bool { s = slices.Clone(initial); return false })
		for range 60 {
			if !visit(before, s) {
				return
			}
			for _, action := range random.Perm(len(info.Actions)) {
				next := steps(m.encoded, w, s, info.Actions[action].Name)
				maps.DeleteFunc(next, func(_ string, to machine.State) bool { return to.Equal(s) })
				if keys := slices.Sorted(maps.Keys(next)); keys != nil {
					before, s = s, next[keys[random.IntN(len(keys))]]
					break
				}
			}
		}
	}
}

func TestEnginesAgree(t *testing.T) {
	for _, e := range builtin.All {
		for _, m := range models(t, e) {
			if a, b := m.encoded.Info().Vars, m.module.Info().Vars; !slices.Equal(a, b) {
				t.Fatalf("%s: variables %v and %v", e.Name, a, b)
			}
			encoded, module := m.encoded.NewWorker(t.Context()), m.module.NewWorker(t.Context())
			m.walk(t, 8, func(before, s machine.State) bool {
				a, b := steps(m.encoded, encoded, s, ""), steps(m.module, module, s, "")
				if !maps.EqualFunc(a, b, machine.State.Equal) {
					t.Errorf("%s in %v:\nthe encoding takes %v\nthe module takes %v",
						e.Name, s, slices.Sorted(maps.Keys(a)), slices.Sorted(maps.Keys(b)))
				}
				x, y := encoded.Check(before, s, machine.All), module.Check(before, s, machine.All)
				if (x == nil) != (y == nil) ||
					x != nil && x.Name != y.Name {
					t.Errorf("%s in %v: the encoding finds %v broken, and the module %v", e.Name, s, x, y)
				}
				return !t.Failed()
			})
		}
	}
}

var guardComment = regexp.MustCompile(`^ +/\\ .*\\\* (.+)$`)

// moduleGuards returns the named conjuncts of a module's definitions.
func moduleGuards(t *testing.T, e *specmap.Encoding) map[string][]string {
	text, err := fs.ReadFile(e.FS, e.Modules[0])
	if err != nil {
		t.Fatal(err)
	}
	guards, definition := map[string][]string{}, ""
	for line := range strings.Lines(string(text)) {
		if name, _, defines := strings.Cut(strings.Replace(line, "(", " ", 1), " "); defines && name != "" {
			definition = name
		}
		if found := guardComment.FindStringSubmatch(strings.TrimSpace("." + line)[1:]); found != nil {
			guards[definition] = append(guards[definition], found[1])
		}
	}
	return guards
}

// TestEveryGuardMatters finds, for each guard, a state in which the encoding agrees
// with the module, and would not without that guard.
func TestEveryGuardMatters(t *testing.T) {
	for _, e := range builtin.All {
		all, guards := models(t, e), moduleGuards(t, e)
		guards["RMRcvCommitMsg"], guards["RMRcvAbortMsg"] = guards["Obey"], guards["Obey"]
		for _, action := range all[0].encoded.Info().ActionNames() {
			for _, guard := range guards[action] {
				if !slices.ContainsFunc(all, func(m model) bool { return m.differsWithout(t, action, guard) }) {
					t.Errorf("%s: removing %q from %s goes unnoticed", e.Name, guard, action)
				}
			}
		}
	}
}

func (m model) differsWithout(t *testing.T, action, guard string) (differs bool) {
	setup := m.setup
	setup.SkipGuard.Action, setup.SkipGuard.Guard = action, guard
	mutant := open(t, m.encoding, setup)
	mutated, module := mutant.NewWorker(t.Context()), m.module.NewWorker(t.Context())
	encoded := m.encoded.NewWorker(t.Context())
	isWitness := func(s machine.State) bool {
		want := len(steps(m.module, module, s, action))
		return len(steps(mutant, mutated, s, action)) != want && len(steps(m.encoded, encoded, s, action)) == want
	}
	random := rand.New(rand.NewPCG(8, 8))
	var last, earlier machine.State // earlier is where the walk before this one ended
	m.walk(t, 400, func(before, s machine.State) bool {
		if before == nil {
			earlier = last
		}
		last, differs = s, isWitness(s)
		if !differs && earlier != nil {
			// The spec need not be defined in such a state.
			_ = machine.Try(func() { differs = isWitness(splice(s, earlier, random)) })
		}
		return !differs
	})
	return differs
}

// splice mixes a state's messages with those of another behaviour, which gives at
// once what only a rare order of steps would.
func splice(s, other machine.State, random *rand.Rand) machine.State {
	s = slices.Clone(s)
	for i, v := range s {
		if v.Kind() == value.KindSet {
			isLost := func(value.Value) bool { return random.IntN(4) == 0 }
			s[i] = value.Set(slices.DeleteFunc(slices.Concat(v.Elems(), other[i].Elems()), isLost)...)
		}
	}
	return s
}
