package library

import (
	"math/big"
	"slices"

	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/value"
)

func function(v value.Value) value.Value {
	if v.Kind() != value.KindFunction {
		sets.Failf("expected a function, found %s", v.Brief(120))
	}
	return v
}

func valuesOf(c *Call) value.Value { return value.Set(function(c.Args[0]).Elems()...) }

func (c *Call) valuesInOrder(f value.Value) []value.Value {
	if f.IsSequence() {
		return f.Elems()
	}
	return valuesAt(f, c.InOrder(f.Domain()))
}

func valuesAt(f value.Value, keys []value.Value) []value.Value {
	values := make([]value.Value, len(keys))
	for i, key := range keys {
		values[i] = f.At(key)
	}
	return values
}

// fold applies argument 0 to each element and the result so far.
func (c *Call) fold(result value.Value, elems []value.Value, resultFirst bool) value.Value {
	for _, e := range elems {
		if resultFirst {
			result = c.op(0, result, e)
		} else {
			result = c.op(0, e, result)
		}
	}
	return result
}

func extreme(set value.Value, greatest bool) value.Value {
	listed := sets.List(set)
	if lo, hi, ok := listed.Bounds(); ok && greatest {
		return value.Int(hi)
	} else if ok {
		return value.Int(lo)
	}
	elems := listed.Elems()
	if len(elems) == 0 || slices.ContainsFunc(elems, func(e value.Value) bool { return e.Kind() != value.KindInt }) {
		sets.Failf("expected a non-empty set of integers, found %s", set.Brief(120))
	}
	if greatest {
		return slices.MaxFunc(elems, value.Compare)
	}
	return slices.MinFunc(elems, value.Compare)
}

func subsetsOfSize(k int, elems []value.Value) value.Value {
	var all []value.Value
	for subset := range sets.SubsetsOfSize(k, elems) {
		all = append(all, subset)
		sets.Bounded(len(all))
	}
	return value.Set(all...)
}

// addToBag changes the count of e, and drops it at zero.
func addToBag(bag, e value.Value, by int) value.Value {
	if count := function(bag).Get(e); count.IsValid() {
		by += count.Int()
	}
	if by <= 0 {
		return bag.Delete(e)
	}
	return bag.Put(e, value.Int(by))
}

func addBags(bag, other value.Value, sign int) value.Value {
	counts := function(other).Elems()
	for i, e := range other.Keys() {
		bag = addToBag(bag, e, sign*counts[i].Int())
	}
	return function(bag)
}

func init() {
	define("Functions", "Range 0", valuesOf).Loops = true
	define("Functions", "IsInjective 0", func(c *Call) value.Value {
		return value.Bool(valuesOf(c).Len() == c.Args[0].Len())
	})
	define("Functions", "FoldFunction 200", func(c *Call) value.Value {
		return c.fold(c.Args[1], c.valuesInOrder(c.Args[2]), false)
	})
	define("Functions", "FoldFunctionOnSet 2000", func(c *Call) value.Value {
		return c.fold(c.Args[1], valuesAt(c.Args[2], c.InOrder(c.Args[3])), false)
	})
	define("FiniteSetsExt", "FoldSet 200", func(c *Call) value.Value {
		return c.fold(c.Args[1], c.InOrder(c.Args[2]), false)
	})
	define("FiniteSetsExt", "Quantify 01", func(c *Call) value.Value {
		count := 0
		for e := range sets.All(c.Args[0], sets.AnyOrder) {
			if c.test(1, e) {
				count++
			}
		}
		return value.Int(count)
	}).TakesRules = true
	define("FiniteSetsExt", "Max 0", func(c *Call) value.Value { return extreme(c.Args[0], true) })
	define("FiniteSetsExt", "Min 0", func(c *Call) value.Value { return extreme(c.Args[0], false) })
	define("FiniteSetsExt", "kSubset 00", func(c *Call) value.Value {
		return subsetsOfSize(c.Args[0].Int(), sets.List(c.Args[1]).Elems())
	}).Loops = true
	define("Folds", "MapThenFoldSet 20110", func(c *Call) value.Value {
		var order []value.Value
		for rest := sets.List(c.Args[4]); rest.Len() > 0; {
			e := c.op(3, rest, value.Value{})
			if !rest.Has(e) {
				sets.Failf("the choice %s is not in %s", e.Brief(80), rest.Brief(80))
			}
			order, rest = append(order, c.op(2, e, value.Value{})), rest.Without(e)
		}
		slices.Reverse(order)
		return c.fold(c.Args[1], order, false)
	})

	define("Bags", "IsABag 0", func(c *Call) value.Value {
		isNoCount := func(v value.Value) bool {
			return v.Kind() != value.KindInt || value.Compare(v, value.Int(0)) <= 0
		}
		return value.Bool(c.Args[0].Kind() == value.KindFunction && !slices.ContainsFunc(c.Args[0].Elems(), isNoCount))
	}).Loops = true
	define("Bags", "BagCardinality 0", func(c *Call) value.Value {
		sum := new(big.Int)
		for count := range function(c.Args[0]).All() {
			sum.Add(sum, count.BigInt())
		}
		return value.BigInt(sum)
	}).Loops = true
	define("Bags", "(+) 00", func(c *Call) value.Value {
		if function(c.Args[0]).Len() < function(c.Args[1]).Len() {
			return addBags(c.Args[1], c.Args[0], 1)
		}
		return addBags(c.Args[0], c.Args[1], 1)
	})
	define("Bags", "(-) 00", func(c *Call) value.Value { return addBags(c.Args[0], c.Args[1], -1) })
	define("BagsExt", "BagAdd 00", func(c *Call) value.Value { return addToBag(c.Args[0], c.Args[1], 1) })
	define("BagsExt", "BagRemove 00", func(c *Call) value.Value { return addToBag(c.Args[0], c.Args[1], -1) })
	define("BagsExt", "FoldBag 200", func(c *Call) value.Value {
		result, bag := c.Args[1], c.Args[2]
		for _, e := range c.InOrder(bag.Domain()) {
			if bag.At(e).Int() < 0 {
				sets.Failf("%s is no bag", bag.Brief(120))
			}
			for range bag.At(e).Int() {
				result = c.op(0, result, e)
			}
		}
		return result
	})

	define("VectorClocks", "CausalOrder 0111", causalOrder)
}

// causalOrder takes, round after round, each node's next entry if all that it
// has heard of are taken.
func causalOrder(c *Call) value.Value {
	type entry struct {
		line, clock value.Value
		time        int
	}
	var nodes []value.Value
	var queues [][]entry
	for _, line := range items(c.Args[0]) {
		node, clock := c.op(2, line, value.Value{}), c.op(1, line, value.Value{})
		if !slices.ContainsFunc(nodes, node.Equal) {
			nodes, queues = append(nodes, node), append(queues, nil)
		}
		i := slices.IndexFunc(nodes, node.Equal)
		queues[i] = append(queues[i], entry{line, clock, clock.At(node).Int()})
	}
	for _, queue := range queues {
		slices.SortStableFunc(queue, func(a, b entry) int { return a.time - b.time })
	}
	taken := make([]int, len(nodes))
	isReady := func(i int) bool {
		clock := queues[i][taken[i]].clock
		return !slices.ContainsFunc(sets.List(c.op(3, clock, value.Value{})).Elems(), func(node value.Value) bool {
			j := slices.IndexFunc(nodes, node.Equal)
			return j != i && clock.At(node).Int() > 0 && (j < 0 || taken[j] < clock.At(node).Int())
		})
	}
	var order []value.Value
	for before := -1; len(order) > before; {
		before = len(order)
		for i, queue := range queues {
			if taken[i] < len(queue) && isReady(i) {
				order, taken[i] = append(order, queue[taken[i]].line), taken[i]+1
			}
		}
	}
	if len(order) < c.Args[0].Len() {
		sets.Failf("the log has no causal order: its clocks count entries that it lacks")
	}
	return value.Tuple(order...)
}
