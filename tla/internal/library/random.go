package library

import (
	"math/rand/v2"

	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/value"
)

// random defines an operator that draws from a set, which it need not list.
func random(module, signature string, draw func(args []value.Value, source *rand.Rand) value.Value) {
	n := define(module, signature, func(c *Call) value.Value {
		w := c.World()
		w.mu.Lock()
		source := rand.New(rand.NewPCG(w.random.Uint64(), 0)) // listing a set may evaluate, and draw again
		w.mu.Unlock()
		return draw(c.Args[:], source)
	})
	n.Effects, n.ReadsText, n.TakesRules = ir.Volatile, true, true
}

func randomSubsets(args []value.Value, source *rand.Rand) value.Value {
	k, mean, elems := args[0].Int(), args[1].Int(), sets.List(args[2])
	if sets.Bounded(k); k < 0 || mean < 0 || mean > elems.Len() {
		sets.Failf("cannot draw %d subsets of about %d elements from %s", k, mean, elems.Brief(80))
	}
	var all []value.Value
	for range k {
		all = append(all, elems.Filter(func(value.Value) bool { return source.IntN(elems.Len()) < mean }))
	}
	return value.Set(all...)
}

func init() {
	const module = "Randomization"
	random("TLC", "RandomElement 0", func(args []value.Value, source *rand.Rand) value.Value {
		return sets.Draw(args[0], source)
	})
	random(module, "RandomSubset 00", func(args []value.Value, source *rand.Rand) value.Value {
		return sets.Sample(args[0].Int(), args[1], source)
	})
	random(module, "RandomSetOfSubsets 000", randomSubsets)
	random(module, "TestRandomSetOfSubsets 000", func(args []value.Value, source *rand.Rand) value.Value {
		return value.FunctionOf(value.Range(1, 5), func(value.Value) value.Value {
			return value.Int(randomSubsets(args, source).Len())
		})
	})
}
