package match_test

import (
	"math/rand/v2"
	"testing"

	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/internal/shortcuts"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// randomValue draws from so few values that two draws are often near one another.
func randomValue(random *rand.Rand, depth int) value.Value {
	atoms := []value.Value{value.Int(1), value.String("a"), value.Model("n"), value.Model("k")}
	if depth == 0 {
		return atoms[random.IntN(len(atoms))]
	}
	parts := make([]value.Value, random.IntN(4))
	for i := range parts {
		parts[i] = randomValue(random, random.IntN(depth))
	}
	switch random.IntN(3) {
	case 0:
		return value.Set(parts...)
	case 1:
		return value.Tuple(parts...)
	}
	return value.ShapeOf(atoms[len(atoms)-len(parts):]...).New(parts...)
}

func byName(v value.Value) value.Value {
	return match.Rename(v, func(name value.Value) value.Value { return value.String(name.Text()) })
}

func randomUpdate(random *rand.Rand, part, arg value.Value) tracefmt.Update {
	ops := []string{"Update", "Update", "AppendElement", "PopFront", "AddElement", "Add"}
	u := tracefmt.Update{Op: ops[random.IntN(len(ops))], Args: []value.Value{byName(arg)}}
	for part.Kind() == value.KindFunction && part.Len() > 0 && random.IntN(4) > 0 {
		key := part.Keys()[random.IntN(part.Len())]
		if part = part.Get(key); random.IntN(4) > 0 {
			key = byName(key)
		}
		u.Path = append(u.Path, key)
	}
	return u
}

func TestShortcutsChangeNoMatch(t *testing.T) {
	random, m := rand.New(rand.NewPCG(4, 4)), &match.Matcher{}
	m.Learn(value.Set(value.Model("n"), value.Model("k")))
	fitted, many := 0, value.Range(2, 40)
	for range 20_000 {
		old, v := randomValue(random, 3), randomValue(random, random.IntN(3))
		updates := []tracefmt.Update{randomUpdate(random, old, v)}
		for random.IntN(3) == 0 {
			updates = append(updates, randomUpdate(random, old, randomValue(random, random.IntN(2))))
		}
		next, misfit := m.Apply(updates, match.Sides{Current: old})
		if misfit != nil {
			next = old
		}
		if next.Kind() == value.KindFunction && random.IntN(2) == 0 {
			next = next.Delete(randomValue(random, 0)).Put(randomValue(random, 0), randomValue(random, 0))
		}
		outcome := func() value.Value {
			return value.Tuple(value.Bool(m.Fits(updates, match.Sides{Current: old, Next: next})),
				value.Bool(m.Matches(byName(next), old)), value.Bool(m.Matches(byName(old), old)),
				value.Set(m.Members(byName(v), value.Set(old, v, next), nil)...),
				value.Set(m.Members(byName(v), value.Set(old, v, next).Union(many), nil)...))
		}
		m.Prepare(updates[0].Args...)
		got, want := outcome(), value.Value{}
		if shortcuts.Without(func() { want = outcome() }); !got.Equal(want) {
			t.Fatalf("%v from %s to %s: %s, but without shortcuts %s", updates, old, next, got, want)
		}
		if got.Elems()[0].Bool() {
			fitted++
		}
	}
	if fitted < 2000 {
		t.Errorf("only %d updates fitted", fitted)
	}
}
