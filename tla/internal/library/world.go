package library

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/machine"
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
	// Models are the configuration's model values, which TLC's binary files refer to by index.
	Models []value.Value
	// Spec is TLCGet("spec").
	Spec func() value.Value
	// Warnf is called by one worker at a time.
	Warnf func(format string, args ...any)

	mu        sync.Mutex
	started   time.Time
	registers value.Value
	random    *rand.Rand
	files     map[[2]string]value.Value
	lines     map[value.Value]diag.Pos
	written   atomic.Bool
}

// NewWorld returns a World. Its random numbers are the same in every run.
func NewWorld() *World {
	return &World{
		Asymmetric: new(atomic.Bool), started: time.Now(), random: rand.New(rand.NewPCG(1, 2)),
		registers: value.Tuple(), Warnf: func(string, ...any) {},
		files: map[[2]string]value.Value{}, lines: map[value.Value]diag.Pos{},
	}
}

func (w *World) register(key value.Value) value.Value {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.registers.Get(key)
}

// Count notes whether a predicate that the configuration lists under _POSSIBLE holds.
func (w *World) Count(name string, holds bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	counts := cmp.Or(w.registers.Get(countsRegister), value.Tuple())
	count, _ := counts.Get(value.String(name)).SmallInt()
	if holds {
		count++
	}
	w.registers = w.registers.Put(countsRegister, counts.Put(value.String(name), value.Int(count)))
}

// Counts maps the name of each such predicate to how often it has held.
func (w *World) Counts() value.Value { return cmp.Or(w.register(countsRegister), value.Tuple()) }

var countsRegister = value.String("s:_possible")

// allRegisters maps each register whose key is of a kind to its value on each worker, of which there is one.
func (w *World) allRegisters(kind value.Kind) value.Value {
	w.mu.Lock()
	defer w.mu.Unlock()
	keys := w.registers.Domain().Filter(func(key value.Value) bool { return key.Kind() == kind && !isProperty(key) })
	return value.FunctionOf(keys, func(key value.Value) value.Value { return value.Tuple(w.registers.Get(key)) })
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
	return isProperty(key) || isString(key) && slices.Contains([]string{"config", "revision", "spec"}, key.Text())
}

var (
	configShape = value.Fields("mode", "deadlock", "worker", "seed", "fingerprint", "install")
	statsShape  = value.Fields("queue", "distinct", "generated", "diameter", "duration", "worker")
	// revision is what a TLC that was built outside its repository gives.
	revision = value.Fields("count", "timestamp", "date", "tag", "calver").New(value.Int(0), value.Int(0),
		value.String("1970-01-01T00:00:00.0Z"), value.String("development"), value.String("1970.01.01.000000"))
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
	case key.Equal(value.String("revision")):
		return revision
	case key.Equal(value.String("spec")) && w.Spec != nil:
		return w.Spec()
	case key.Equal(value.String("config")):
		none, deadlock := value.String(""), value.Bool(w.Run != nil && w.Run.Deadlock)
		return configShape.New(value.String("bfs"), deadlock, value.Int(1), none, none, none)
	case w.Run == nil:
		sets.Failf(`TLCGet(%s) has a meaning only under "tlatrace check"`, key)
	}
	stats := statsShape.New(value.Int(w.Run.Queue), value.Int(w.Run.Distinct), value.Int(w.Run.Generated),
		value.Int(max(w.Run.Diameter, 1)), value.Int(int(time.Since(w.started).Seconds())), value.Int(0))
	switch {
	case key.Equal(value.String("level")):
		return value.Int(c.Level())
	case key.Equal(value.String("stats")):
		return stats
	case key.Equal(value.String("all")):
		return w.allRegisters(value.KindInt)
	case key.Equal(value.String("all:named")):
		return w.allRegisters(value.KindString)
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
