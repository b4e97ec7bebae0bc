package library

import (
	"slices"
	"sort"
	"strings"

	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/value"
)

func sequence(v value.Value) value.Value {
	if !v.IsSequence() {
		sets.Failf("expected a sequence, found %s", v.Brief(120))
	}
	return v
}

// items lists a sequence, which takes time in proportion to its length.
func items(v value.Value) []value.Value { return sequence(v).Elems() }

// text returns a string's characters, and notes that the spec looks into it.
func (c *Call) text(v value.Value) string {
	if v.Kind() != value.KindString {
		sets.Failf("expected a string, found %s", v.Brief(120))
	}
	c.World().Asymmetric.Store(true)
	return v.Text()
}

func isString(v value.Value) bool { return v.Kind() == value.KindString }

// length and slice serve both sequences and strings.
func (c *Call) length(v value.Value) int {
	if isString(v) {
		return len([]rune(c.text(v)))
	}
	return sequence(v).Len()
}

func (c *Call) slice(v value.Value, from, to int) value.Value {
	if n := c.length(v); from > to {
		from, to = 1, 0
	} else if from < 1 || to > n {
		sets.Failf("positions %d to %d are not all in %s", from, to, v.Brief(120))
	}
	if isString(v) {
		return value.String(string([]rune(v.Text())[from-1 : to]))
	}
	return v.Slice(from-1, to)
}

func (c *Call) concat(a, b value.Value) value.Value {
	if isString(a) {
		sets.Bounded((len(c.text(a)) + len(c.text(b))) / 16)
		return value.String(a.Text() + b.Text())
	}
	sets.Bounded(sequence(a).Len() + sequence(b).Len())
	return a.Concat(b)
}

func (c *Call) nonEmpty() value.Value {
	if c.length(c.Args[0]) == 0 {
		sets.Failf("the sequence is empty")
	}
	return c.Args[0]
}

// find returns the first position, going from one end to the other, whose
// element passes the test that is argument i; or 0.
func (c *Call) find(i, from, to int, backwards bool) value.Value {
	if n := sequence(c.Args[0]).Len(); from <= to && (from < 1 || to > n) {
		sets.Failf("positions %d to %d are not all in %s", from, to, c.Args[0].Brief(120))
	}
	for k := range max(to-from+1, 0) {
		at := from + k
		if backwards {
			at = to - k
		}
		if c.test(i, c.Args[0].Get(value.Int(at))) {
			return value.Int(at)
		}
	}
	return value.Int(0)
}

// sorted moves each element left for as long as the order puts it first. That is
// TLC's way, and shows in where ties end up and in what a partial order gives.
func (c *Call) sorted(elems []value.Value, order int) value.Value {
	const mostSteps = 256 // beyond this many the order is taken to be total
	done := make([]value.Value, 0, len(elems))
	for _, e := range elems {
		isBefore := func(i int) bool { return c.op(order, e, done[i]).Bool() }
		at := len(done)
		for at > 0 && isBefore(at-1) {
			if at--; len(done)-at == mostSteps {
				at = sort.Search(at, isBefore)
				break
			}
		}
		done = slices.Insert(done, at, e)
	}
	return value.Tuple(done...)
}

func init() {
	const module = "Sequences"
	define(module, "Seq 0", func(c *Call) value.Value { return sets.Sequences(c.Args[0]) }).TakesRules = true
	define(module, "Len 0", func(c *Call) value.Value { return value.Int(c.length(c.Args[0])) })
	define(module, `\o 00`, func(c *Call) value.Value { return c.concat(c.Args[0], c.Args[1]) })
	define(module, "Append 00", func(c *Call) value.Value {
		if isString(c.Args[0]) {
			return c.concat(c.Args[0], c.Args[1])
		}
		return c.Args[0].Append(c.Args[1])
	})
	define(module, "Head 0", func(c *Call) value.Value { return sequence(c.nonEmpty()).Get(value.Int(1)) })
	define(module, "Tail 0", func(c *Call) value.Value { return c.slice(c.nonEmpty(), 2, c.length(c.Args[0])) })
	define(module, "SubSeq 000", func(c *Call) value.Value {
		return c.slice(c.Args[0], c.Args[1].Int(), c.Args[2].Int())
	})
	define(module, "SelectSeq 01", func(c *Call) value.Value {
		return value.Tuple(slices.DeleteFunc(slices.Clone(items(c.Args[0])), func(e value.Value) bool {
			return !c.test(1, e)
		})...)
	})
	define("TLC", "SortSeq 02", func(c *Call) value.Value { return c.sorted(items(c.Args[0]), 1) })
}

func init() {
	const module = "SequencesExt"
	define(module, "ToSet 0", valuesOf).Loops = true
	define(module, "SetToSeq 0", func(c *Call) value.Value { return value.Tuple(c.InOrder(c.Args[0])...) }).Loops = true
	define(module, "SetToSortSeq 02", func(c *Call) value.Value { return c.sorted(c.InOrder(c.Args[0]), 1) })
	define(module, "SetToSeqs 0", func(c *Call) value.Value {
		return arrangements(c.Args[0], value.Tuple)
	}).Loops = true
	define(module, "SelectInSeq 01", func(c *Call) value.Value {
		return c.find(1, 1, sequence(c.Args[0]).Len(), false)
	})
	define(module, "SelectLastInSeq 01", func(c *Call) value.Value {
		return c.find(1, 1, sequence(c.Args[0]).Len(), true)
	})
	define(module, "SelectInSubSeq 0001", func(c *Call) value.Value {
		return c.find(3, c.Args[1].Int(), c.Args[2].Int(), false)
	})
	define(module, "SelectLastInSubSeq 0001", func(c *Call) value.Value {
		return c.find(3, c.Args[1].Int(), c.Args[2].Int(), true)
	})
	define(module, "IsPrefix 00", func(c *Call) value.Value {
		n := c.length(c.Args[0])
		return value.Bool(n <= c.length(c.Args[1]) && c.slice(c.Args[1], 1, n).Equal(c.Args[0]))
	}).Loops = true
	define(module, "FoldSeq 200", func(c *Call) value.Value {
		return c.fold(c.Args[1], c.valuesInOrder(c.Args[2]), false)
	})
	define(module, "FoldLeft 200", func(c *Call) value.Value { return c.fold(c.Args[1], items(c.Args[2]), true) })
	define(module, "FoldRight 200", func(c *Call) value.Value {
		backwards := slices.Clone(items(c.Args[1]))
		slices.Reverse(backwards)
		return c.fold(c.Args[2], backwards, false)
	})
	define(module, "IndexFirstSubSeq 00", func(c *Call) value.Value {
		return value.Int(c.indexOf(c.Args[0], c.Args[1]))
	}).Loops = true
	define(module, "ReplaceAllSubSeqs 000", func(c *Call) value.Value {
		with, old, rest := c.Args[0], c.Args[1], c.Args[2]
		if old.Equal(rest) {
			return with
		}
		done, n := c.slice(rest, 1, 0), c.length(old)
		for at := c.indexOf(old, rest); at > 0 && c.length(rest) > 0; at = c.indexOf(old, rest) {
			done, rest = c.concat(c.concat(done, c.slice(rest, 1, at-1)), with), c.slice(rest, at+n, c.length(rest))
			if n == 0 { // the empty sequence stands before each element
				done, rest = c.concat(done, c.slice(rest, 1, 1)), c.slice(rest, 2, c.length(rest))
			}
		}
		return c.concat(done, rest)
	}).Loops = true
}

// indexOf returns the first position at which part stands in whole; or 0.
func (c *Call) indexOf(part, whole value.Value) int {
	if isString(whole) {
		before, _, found := strings.Cut(c.text(whole), c.text(part))
		if !found {
			return 0
		}
		return len([]rune(before)) + 1
	}
	for at, n := 1, c.length(part); at+n-1 <= c.length(whole); at++ {
		if c.slice(whole, at, at+n-1).Equal(part) {
			return at
		}
	}
	return 0
}

// arrangements returns what build makes of each ordering of a set.
func arrangements(set value.Value, build func(...value.Value) value.Value) value.Value {
	elems, count := slices.Clone(sets.List(set).Elems()), 1
	for i := range elems {
		count *= i + 1
		sets.Bounded(count)
	}
	var all []value.Value
	var arrange func(i int)
	arrange = func(i int) {
		if i == len(elems) {
			all = append(all, build(elems...))
		}
		for j := i; j < len(elems); j++ {
			elems[i], elems[j] = elems[j], elems[i]
			arrange(i + 1)
			elems[i], elems[j] = elems[j], elems[i]
		}
	}
	arrange(0)
	return value.Set(all...)
}
