package library

import (
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/limits"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/value"
)

// World is what the workers of one spec share with the outside.
type World struct {
	// Run is nil unless the spec is being checked.
	Run *machine.Run
	// Dir is the spec's folder, in which a file is looked for if the working
	// directory lacks it.
	Dir string
	// Environ is the environment, as NAME=value.
	Environ []string
	// Asymmetric is set once the spec has told apart values by their order or text.
	Asymmetric *atomic.Bool

	mu        sync.Mutex
	started   time.Time
	registers value.Value
	random    *rand.Rand
	files     map[string]value.Value
	lines     map[value.Value]diag.Pos
}

// NewWorld returns a World. Its random numbers are the same in every run.
func NewWorld() *World {
	return &World{
		Asymmetric: new(atomic.Bool), started: time.Now(), registers: value.Tuple(), random: rand.New(rand.NewPCG(1, 2)),
		files: map[string]value.Value{}, lines: map[value.Value]diag.Pos{},
	}
}

func (w *World) register(key value.Value) value.Value {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.registers.Get(key)
}

func isRegister(key value.Value) bool {
	n, ok := key.SmallInt()
	return ok && n >= 0 || isString(key) && (strings.HasPrefix(key.Text(), "s:") || isProperty(key))
}

// isProperty reports whether key names one of Java's system properties, which
// here are only registers.
func isProperty(key value.Value) bool { return isString(key) && strings.HasPrefix(key.Text(), "-D") }

// IsFixed reports whether TLCGet gives one value for key throughout a run.
func IsFixed(key value.Value) bool {
	return isString(key) && (key.Text() == "config" || isProperty(key))
}

var (
	configShape = value.Fields("mode", "deadlock", "worker", "seed", "fingerprint", "install")
	statsShape  = value.Fields("queue", "distinct", "generated", "diameter", "duration", "worker")
)

func tlcGet(c *Call) value.Value {
	w, key := c.World(), c.Args[0]
	switch {
	case key.Equal(value.String("-Dtlc2.tool.impl.Tool.cdot")): // TLC's switch for \cdot, which is always on here
		return value.String("true")
	case isProperty(key) && !w.register(key).IsValid():
		return key
	case isRegister(key) && !w.register(key).IsValid():
		sets.Failf("TLCGet(%s) is undefined: nothing has set it", key)
	case isRegister(key):
		return w.register(key)
	case IsFixed(key):
		none := value.String("")
		return configShape.New(value.String("bfs"), value.Bool(w.Run != nil && w.Run.Deadlock), value.Int(1), none, none, none)
	case w.Run == nil:
		sets.Failf(`TLCGet(%s) has a meaning only under "tlatrace check"`, key)
	}
	stats := statsShape.New(value.Int(w.Run.Queue), value.Int(w.Run.Distinct), value.Int(w.Run.Generated), value.Int(w.Run.Diameter),
		value.Int(int(time.Since(w.started).Seconds())), value.Int(0))
	switch {
	case key.Equal(value.String("level")):
		return value.Int(c.Level())
	case key.Equal(value.String("stats")):
		return stats
	case key.Equal(value.String("all")):
		w.mu.Lock()
		defer w.mu.Unlock()
		return value.FunctionOf(w.registers.Domain(), func(k value.Value) value.Value { return value.Tuple(w.registers.Get(k)) })
	case !stats.Get(key).IsValid():
		sets.Failf("TLCGet(%s) is not supported", key)
	}
	return stats.Get(key)
}

func tlcSet(c *Call) value.Value {
	w, key := c.World(), c.Args[0]
	switch {
	case isRegister(key):
		w.mu.Lock()
		defer w.mu.Unlock()
		w.registers = w.registers.Put(key, c.Args[1])
	case !isString(key) || key.Text() != "exit" && key.Text() != "pause":
		sets.Failf("TLCSet(%s, ...) is not supported", key)
	case key.Text() == "exit" && w.Run != nil && c.Args[1].Bool():
		w.Run.Exit = true
	}
	return value.Bool(true)
}

// draw returns up to k different elements of a set.
func (c *Call) draw(k int, set value.Value) []value.Value {
	w := c.World()
	elems := slices.Clone(sets.List(set).Elems())
	w.mu.Lock()
	defer w.mu.Unlock()
	w.random.Shuffle(len(elems), func(i, j int) { elems[i], elems[j] = elems[j], elems[i] })
	return elems[:min(max(k, 0), len(elems))]
}

func (c *Call) randomSubsets() value.Value {
	k, mean, elems := c.Args[0].Int(), c.Args[1].Int(), sets.List(c.Args[2])
	sets.Bounded(k)
	w := c.World()
	w.mu.Lock()
	defer w.mu.Unlock()
	var all []value.Value
	for range k {
		all = append(all, elems.Filter(func(value.Value) bool { return w.random.IntN(elems.Len()) < mean }))
	}
	return value.Set(all...)
}

func volatile(module, signature string, run func(*Call) value.Value) {
	n := define(module, signature, run)
	n.Effects, n.ReadsText = ir.Volatile, module == "Randomization" || strings.HasPrefix(signature, "Random")
}

func stateful(module, signature string, run func(*Call) value.Value) {
	n := define(module, signature, run)
	n.Effects, n.ReadsText = ir.Stateful, true
}

func init() {
	const module = "TLC"
	define(module, ":> 00", func(c *Call) value.Value { return value.Function(value.Set(c.Args[0]), c.Args[1]) })
	define(module, "@@ 00", func(c *Call) value.Value {
		f, g := function(c.Args[0]), function(c.Args[1])
		if f.Len() < g.Len() {
			for _, key := range f.Keys() {
				g = g.Put(key, f.Get(key))
			}
			return g
		}
		for _, key := range g.Keys() {
			if !f.Get(key).IsValid() {
				f = f.Put(key, g.Get(key))
			}
		}
		return f
	})
	define(module, "Permutations 0", func(c *Call) value.Value {
		return arrangements(c.Args[0], func(values ...value.Value) value.Value { return value.Function(c.Args[0], values...) })
	}).Loops = true
	define(module, "ToString 0", func(c *Call) value.Value { return value.String(textOf(c.Args[0])) }).ReadsText = true
	define(module, "TLCEval 0", func(c *Call) value.Value { return c.Args[0] })
	define(module, "Any", func(*Call) value.Value { return sets.Any })
	define(module, "Assert 00", nil) // the evaluator does this one, since it is lazy
	volatile(module, "Print 00", func(c *Call) value.Value { c.Print(textOf(c.Args[0]) + "  " + textOf(c.Args[1])); return c.Args[1] })
	volatile(module, "PrintT 0", func(c *Call) value.Value { c.Print(textOf(c.Args[0])); return value.Bool(true) })
	volatile(module, "JavaTime", func(*Call) value.Value { return value.Int(int(time.Now().Unix())) })
	volatile(module, "RandomElement 0", func(c *Call) value.Value {
		if sets.List(c.Args[0]).Len() == 0 {
			sets.Failf("RandomElement of the empty set")
		}
		return c.draw(1, c.Args[0])[0]
	})
	stateful(module, "TLCGet 0", tlcGet)
	stateful(module, "TLCSet 00", tlcSet)

	define("TLCExt", "AssertError 00", nil) // likewise
	define("TLCExt", "TLCModelValue 0", func(c *Call) value.Value { return value.Model(c.text(c.Args[0])) })
	define("TLCExt", "TLCFP 0", func(c *Call) value.Value { return value.Int(int(int32(c.Args[0].Hash()))) }).ReadsText = true
	stateful("TLCExt", "TLCGetOrDefault 00", func(c *Call) value.Value {
		if v := c.World().register(c.Args[0]); v.IsValid() {
			return v
		}
		return c.Args[1]
	})
	refuse("TLCExt", "it is not supported", "Trace", "CounterExample", "ToTrace 0", "TLCEvalDefinition 0")

	volatile("Randomization", "RandomSubset 00", func(c *Call) value.Value { return value.Set(c.draw(c.Args[0].Int(), c.Args[1])...) })
	volatile("Randomization", "RandomSetOfSubsets 000", (*Call).randomSubsets)
	volatile("Randomization", "TestRandomSetOfSubsets 000", func(c *Call) value.Value {
		return value.FunctionOf(value.Range(1, 5), func(value.Value) value.Value { return value.Int(c.randomSubsets().Len()) })
	})
}

// textOf has a limit because a small value that shares its parts can have a vast text.
func textOf(v value.Value) string {
	text := v.Brief(limits.Text)
	if len(text) > limits.Text {
		sets.Failf("the value's text is longer than the limit of %d bytes", limits.Text)
	}
	return text
}
