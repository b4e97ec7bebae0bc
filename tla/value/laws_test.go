package value_test

import (
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/tlatrace/tlatrace/internal/jsonval"
	"github.com/tlatrace/tlatrace/tla/value"
)

// These lie on both sides of each change in how a collection is held.
var sizes = []int{3, 40, 80, 900}

var kindAndID = value.Fields("kind", "id")

// element gives each number its own value, of mixed kinds.
func element(n int) value.Value {
	switch n % 4 {
	case 0:
		return value.Int(n/4 - 2)
	case 1:
		return value.String(strconv.Itoa(n))
	}
	return kindAndID.New(value.Int(n%7), value.Int(n))
}

func setOf(model map[int]bool, keep func(int) bool) value.Value {
	var elems []value.Value
	for n := range model {
		if keep == nil || keep(n) {
			elems = append(elems, element(n))
		}
	}
	return value.Set(elems...)
}

func mustBeSame(t *testing.T, what string, got, want value.Value) {
	t.Helper()
	if !got.Equal(want) || !want.Equal(got) || got.Hash() != want.Hash() || value.Compare(got,
		want) != 0 || got.Len() != want.Len() ||
		got.IsSequence() != want.IsSequence() || !slices.EqualFunc(got.Elems(), want.Elems(), value.Value.Equal) {
		t.Fatalf("%s: got %s, want %s", what, got.Brief(300), want.Brief(300))
	}
}

func TestSetsFollowAMap(t *testing.T) {
	type version struct {
		set   value.Value
		model map[int]bool
	}
	for _, size := range sizes {
		random := rand.New(rand.NewPCG(uint64(size), 1))
		first := map[int]bool{}
		for range size * 2 / 3 {
			first[random.IntN(size)] = true
		}
		versions := []version{{setOf(first, nil), first}}
		for range 60 + 4000/max(size, 20) {
			// Old versions are changed too, since they share structure and indexes.
			old := versions[max(0, len(versions)-1-random.IntN(3))]
			set, model := old.set, maps.Clone(old.model)
			for range 1 + random.IntN(2)*random.IntN(size/4+1) {
				if n := random.IntN(size); set.Has(element(n)) != model[n] {
					t.Fatalf("Has(%s) is %v", element(n), !model[n])
				} else if random.IntN(2) == 0 {
					set, model[n] = set.With(element(n)), true
				} else {
					set = set.Without(element(n))
					delete(model, n)
				}
			}
			versions = append(versions, version{set, model})
			mustBeSame(t, "With and Without", set, setOf(model, nil))
			for _, other := range []version{old, versions[random.IntN(len(versions))]} {
				extra, union := setOf(model, func(n int) bool { return !other.model[n] }), maps.Clone(model)
				maps.Copy(union, other.model)
				mustBeSame(t, "Minus", set.Minus(other.set), extra)
				mustBeSame(t, "Union", set.Union(other.set), setOf(union, nil))
				if set.SubsetOf(other.set) != (extra.Len() == 0) ||
					set.Equal(other.set) != maps.Equal(model, other.model) {
					t.Fatalf("SubsetOf or Equal is wrong for a difference of %s", extra.Brief(300))
				}
				checkNarrow(t, other.set, random.IntN(7))
			}
			checkNarrow(t, set, random.IntN(7))
		}
	}
}

func checkNarrow(t *testing.T, set value.Value, kind int) {
	t.Helper()
	test := value.Test{Path: []value.Value{value.String("kind")}, Equals: value.Int(kind)}
	found := set.Narrow(test)
	if lazy, most := set.Narrowed(test); most < len(found) || !slices.Equal(slices.Collect(lazy), found) {
		t.Fatalf("Narrowed differs from Narrow, or its bound %d is under %d", most, len(found))
	}
	for _, e := range set.Elems() {
		if part := e.Get(test.Path[0]); len(found) > 0 && found[0].Equal(e) {
			found = found[1:]
		} else if !part.IsValid() || part.Equal(test.Equals) {
			t.Fatalf("Narrow left out %s", e)
		}
	}
	if len(found) > 0 {
		t.Fatalf("Narrow gave %s, which is no member or is out of order", found[0])
	}
}

func TestFunctionsFollowAMap(t *testing.T) {
	for _, key := range []func(int) value.Value{element, func(n int) value.Value { return value.Int(n + 1) }} {
		for _, size := range sizes {
			random := rand.New(rand.NewPCG(uint64(size), 2))
			f, model := value.Tuple(), map[int]int{}
			check := func() {
				var keys, values []value.Value
				for n, v := range model {
					keys, values = append(keys, key(n)), append(values, value.Int(v))
					if !f.Get(key(n)).Equal(value.Int(v)) {
						t.Fatalf("at %s: got %s, want %d", key(n), f.Get(key(n)), v)
					}
				}
				mustBeSame(t, "Put and Delete", f, value.ShapeOf(keys...).New(values...))
				mustBeSame(t, "Domain", f.Domain(), value.Set(keys...))
			}
			for round := range 6 {
				for i, n := range random.Perm(size) {
					before, was := f, f.Get(key(n))
					if round%2 == 0 || round == 1 && i%2 == 0 {
						model[n] = random.IntN(5)
						f = f.Put(key(n), value.Int(model[n]))
					} else if f = f.Delete(key(n)); f.Get(key(n)).IsValid() {
						t.Fatalf("%s outlived Delete", key(n))
					} else {
						delete(model, n)
					}
					if before.Get(key(n)) != was {
						t.Fatal("a change reached the old function")
					}
					if (i+1)%(size/20+1) == 0 || i == size-1 {
						check()
					}
				}
			}
		}
	}
}

func TestSequencesFollowASlice(t *testing.T) {
	for _, size := range sizes {
		random := rand.New(rand.NewPCG(uint64(size), 3))
		seq, model := value.Tuple(), []value.Value{}
		for range 100 {
			old, oldModel := seq, slices.Clone(model)
			switch n := len(model); {
			case n <= size/2 || random.IntN(3) == 0:
				for range 1 + random.IntN(size/8+1) {
					model = append(model, element(random.IntN(50)))
					seq = seq.Append(model[len(model)-1])
				}
				mustBeSame(t, "a second Append", old.Append(value.Int(-9)),
					value.Tuple(append(oldModel, value.Int(-9))...))
			case random.IntN(2) == 0:
				lo, hi := random.IntN(2)*random.IntN(n/4+1), n-random.IntN(n/4+2)
				seq, model = seq.Slice(lo, hi), model[lo:hi]
			default:
				i := random.IntN(n)
				model[i] = element(random.IntN(50))
				seq = seq.Put(value.Int(i+1), model[i])
			}
			mustBeSame(t, "the new sequence", seq, value.Tuple(model...))
			mustBeSame(t, "the old sequence", old, value.Tuple(oldModel...))
			mustBeSame(t, "as a function", seq, value.Function(value.Range(1, len(model)), model...))
		}
	}
}

func randomValue(random *rand.Rand, depth int) value.Value {
	texts := []string{"", "a", "0", "#set", "#trace", "é\"\\\n\x00", "日本😀"}
	var parts []value.Value
	for range min(depth, 1) * random.IntN(4) {
		parts = append(parts, randomValue(random, depth-1))
	}
	switch random.IntN(5 + 4*min(depth, 1)) {
	case 0:
		return value.Bool(random.IntN(2) == 0)
	case 1:
		return value.Int(random.IntN(5) - 1)
	case 2:
		n := new(big.Int).Lsh(big.NewInt(int64(random.IntN(3)-1)), uint(61+random.IntN(5)))
		return value.BigInt(n.Add(n, big.NewInt(int64(random.IntN(3)-1))))
	case 3:
		return value.String(texts[random.IntN(len(texts))])
	case 4:
		return value.Model([]string{"a", "None"}[random.IntN(2)])
	case 5:
		return value.Set(parts...)
	case 6:
		return value.Tuple(parts...)
	case 7:
		for i := range parts {
			parts[i] = value.String(texts[random.IntN(len(texts))])
		}
	}
	return value.FunctionOf(value.Set(parts...), func(value.Value) value.Value { return randomValue(random, depth-1) })
}

func TestCompareIsATotalOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	values := make([]value.Value, 500)
	for i := range values {
		values[i] = randomValue(random, 2)
	}
	slices.SortFunc(values, value.Compare)
	for i, v := range values {
		for _, w := range values[i:] {
			c, same := value.Compare(v, w), v.String() == w.String()
			if c > 0 || (value.Compare(w, v) > 0) != (c < 0) || (c == 0) != same || v.Equal(w) != same ||
				same && v.Hash() != w.Hash() {
				t.Fatalf("%s and %s: Compare is %d, Equal is %v", v, w, c, v.Equal(w))
			}
		}
	}
}

func TestValuesSurviveJSON(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	for range 5000 {
		v := randomValue(random, 3)
		text := string(jsonval.Append(nil, v))
		if read, err := jsonval.Parse(text); err != nil || !read.Equal(v) {
			t.Fatalf("%s was written as %s, and read as %s (%v)", v, text, read, err)
		}
	}
}

func TestTheIndexFollowsSetsAndDomains(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 6))
	sets, bags := []value.Value{value.Set()}, []value.Value{value.Tuple()}
	for range 1500 {
		from, e := max(0, len(sets)-1-random.IntN(5)/4), element(4*random.IntN(600)+2)
		set, bag := sets[from].With(e), bags[from].Put(e, value.Int(random.IntN(3)))
		if random.IntN(4) == 0 {
			set, bag = sets[from].Without(e), bags[from].Delete(e)
		}
		sets, bags = append(sets, set), append(bags, bag)
		checkNarrow(t, set, random.IntN(7))
		checkNarrow(t, bag.Domain(), random.IntN(7))
	}
	test := value.Test{Path: []value.Value{value.String("id")}, Equals: value.Int(6)}
	for _, set := range []value.Value{sets[len(sets)-1], bags[len(bags)-1].Domain()} {
		if found := set.Narrow(test); len(found) > 1 {
			t.Errorf("the index leaves %d of %d elements", len(found), set.Len())
		}
	}
}
