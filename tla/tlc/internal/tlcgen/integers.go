package tlcgen

import (
	"maps"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/internal/kinds"
	"github.com/tlatrace/tlatrace/tla/value"
)

// integers lets a trace have integers beyond TLC's 32 bits, such as timestamps, if
// the spec only compares them. Each is then replaced by its rank, counted from the
// nearer end of TLC's range. So is any that fits, but lies among those ranks.
type integers struct {
	ranks map[string]int // by decimal text; nil if all fit as they are
	kinds []*match.Kinds // of the variables, if there are ranks
	first string         // the first that does not fit, and where it stands
}

const needsItsValue = "%s does not fit TLC's 32-bit integers, and its rank will not do, as %s may compute with it"

func fitsTLC(v value.Value) bool {
	n, ok := v.SmallInt()
	return ok && n <= math.MaxInt32 && n > math.MinInt32
}

// rankIntegers finds the large integers in all that will be written.
func (g *generator) rankIntegers(midruns []midrun) {
	large, at := value.Set(), diag.Pos{}
	var firstAt diag.Pos
	note := func(whole value.Value) {
		match.Walk(whole, func(v value.Value) {
			if !match.IsLarge(v) {
				return
			}
			if large = large.With(v); g.first == "" && !fitsTLC(v) {
				g.first, firstAt = v.Brief(40), at
			}
		})
	}
	var in kinds.Inputs
	var lines []value.Value
	for _, e := range g.Events {
		at = e.Pos()
		e.Mentions(note)
		for _, u := range e.Computed {
			for _, operand := range slices.Concat(u.Path, u.Args) {
				note(operand.Value)
			}
		}
	}
	in.LogsLarge = large.Len() > 0
	for _, e := range g.Events {
		if scene := e.Scene(nil, nil); e.Evaluates() {
			at, lines = e.Pos(), append(lines, g.readable(scene.Line), g.readable(scene.Previous))
			note(value.Tuple(lines[len(lines)-2:]...))
		}
	}
	for _, m := range midruns {
		at, in.Starts = m.first.Pos(), append(in.Starts, m.state)
		note(value.Tuple(slices.Concat(m.state, m.initial)...))
	}
	overrides := g.Machine.Overrides()
	for _, d := range slices.SortedFunc(maps.Keys(overrides), byName) {
		at = d.Pos()
		note(overrides[d].Value)
	}
	if g.first == "" {
		return
	}
	for _, line := range lines {
		in.Line = in.Line.Or(match.KindsOf(line))
	}
	vars, arithmetic := g.Machine.ComputesWithLarge(in)
	if arithmetic != nil {
		panic(firstAt.Errorf(needsItsValue, g.first, arithmetic.Span().Pos()))
	}
	g.kinds, g.ranks = vars, map[string]int{}
	lowest, highest := g.giveRanks(large.Sorted())
	if own := g.Machine.IntegerOutside(g.ctx, lowest, highest); own != nil {
		panic(firstAt.Errorf("%s does not fit TLC's 32-bit integers, which have no room for its rank beyond %s at %s",
			g.first, own.Span().Brief(40), own.Span().Pos()))
	}
}

// giveRanks packs sorted integers into TLC's range, and returns the bounds of what that leaves free.
func (g *generator) giveRanks(sorted []value.Value) (lowest, highest int) {
	lowest, highest = -math.MaxInt32, math.MaxInt32
	for _, v := range sorted {
		if v.BigInt().Cmp(big.NewInt(int64(lowest))) <= 0 {
			g.ranks[v.String()] = lowest
			lowest++
		}
	}
	for _, v := range slices.Backward(sorted) {
		if v.BigInt().Cmp(big.NewInt(int64(highest))) >= 0 {
			g.ranks[v.String()] = highest
			highest--
		}
	}
	return lowest, highest
}

// integer returns what TLC is given for v.
func (g *generator) integer(v value.Value, at diag.Pos) value.Value {
	if rank, isRanked := g.ranks[v.String()]; isRanked {
		return value.Int(rank)
	}
	if !fitsTLC(v) {
		panic(at.Errorf("%s does not fit TLC's 32-bit integers", v.Brief(40)))
	}
	return v
}

// checkOp refuses arithmetic by an update on a variable that may hold a rank.
func (g *generator) checkOp(op string, variable int, at diag.Pos) {
	if g.ranks != nil && (op == "Add" || op == "Sub") && g.kinds[variable].Holds(match.Large) {
		panic(at.Errorf(needsItsValue, g.first, op))
	}
}

// checkKeys refuses the key of an object that may be the text of an integer which has a rank.
func (g *generator) checkKeys(f value.Value, at diag.Pos) {
	for _, key := range f.Keys() {
		if g.ranks == nil || key.Kind() != value.KindString {
			continue
		}
		if n, isNumber := new(big.Int).SetString(key.Text(), 10); isNumber && match.IsLarge(value.BigInt(n)) {
			panic(at.Errorf(`gen tlc cannot give a rank to the key %s; write the object as a "#map"`, key))
		}
	}
}

// readable returns a line of the log with text in place of the large integers in
// fields that the mapping's TLA+ never names, such as its timestamp.
func (g *generator) readable(line value.Value) value.Value {
	var hide func(v value.Value, isNamed bool) value.Value
	hide = func(v value.Value, isNamed bool) value.Value {
		switch {
		case match.IsLarge(v) && !isNamed:
			return value.String(v.String())
		case v.Kind() != value.KindFunction:
			return v
		}
		return value.FunctionOf(v.Domain(), func(key value.Value) value.Value {
			if key.Kind() != value.KindString {
				return hide(v.Get(key), isNamed)
			}
			if g.readsWhole(key) {
				return v.Get(key)
			}
			return hide(v.Get(key), g.mappingWords[key.Text()])
		})
	}
	return hide(line, true)
}

// readsWhole reports whether the mapping's TLA+ may use a field's value, and not only fields of that.
func (g *generator) readsWhole(key value.Value) bool {
	text, field := g.mappingText, "."+key.Text()
	return strings.Contains(text, key.String()) ||
		g.mappingWords[key.Text()] && strings.Count(text, field) > strings.Count(text, field+".")
}
