package value

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
)

// checkShape fails unless v's tree is the one that its entries would be built into.
func checkShape(t *testing.T, v Value) {
	t.Helper()
	root, values := v.tree(), v.Kind() == KindFunction
	if root == nil {
		return
	}
	var vals []Value
	if values {
		vals = root.list(true)
	}
	if built := buildTree(root.list(false), vals); !root.equal(built, values) || root.ints != built.ints {
		t.Fatalf("the tree of %s is not in its one shape", v.Brief(200))
	}
}

func checkSame(t *testing.T, what string, got, want Value) {
	t.Helper()
	checkShape(t, got)
	if !got.Equal(want) || !want.Equal(got) || got.IsSequence() != want.IsSequence() ||
		!equalSlices(slices.Collect(got.All()), want.Elems()) || got.Brief(40) != want.Brief(40) {
		t.Fatalf("%s: got %s, want %s", what, got.Brief(300), want.Brief(300))
	}
}

// checkChanges compares what is said of two versions with what listing them shows.
func checkChanges(t *testing.T, v, old Value) {
	t.Helper()
	differs := func(k Value) bool { return !v.Get(k).Equal(old.Get(k)) }
	want := Set(slices.Concat(v.Keys(), old.Keys())...).Filter(differs)
	if got := slices.Collect(v.ChangedKeys(old)); len(got) != want.Len() || !Set(got...).Equal(want) {
		t.Fatalf("ChangedKeys gave %v, want %s", got, want.Brief(200))
	}
	if v.Equal(old) != (want.Len() == 0) {
		t.Fatalf("Equal is %v, and the keys that differ are %s", v.Equal(old), want.Brief(200))
	}
}

func TestLogsFollowSlices(t *testing.T) {
	type log struct {
		seq   Value
		model []Value
	}
	for seed, size := range []int{20, 70, 600} {
		random := rand.New(rand.NewPCG(uint64(seed), 6))
		logs := []log{{seq: Tuple()}, {seq: Tuple()}, {seq: Tuple()}}
		for range 250 {
			at := random.IntN(len(logs))
			old, other := logs[at], logs[random.IntN(len(logs))]
			seq, model, n := old.seq, slices.Clone(old.model), len(old.model)
			switch cut := random.IntN(n + 1); {
			case n > 2*size:
				seq, model = seq.Slice(cut/4, cut), model[cut/4:cut]
			case n < size/2 || random.IntN(5) == 0:
				for range random.IntN(size/2) + 1 {
					model = append(model, Tuple(Int(len(model)%3)))
					seq = seq.Append(model[len(model)-1])
				}
			case random.IntN(4) == 0:
				cut = min(cut, len(other.model))
				seq = seq.Slice(0, cut).Concat(other.seq.Slice(cut, len(other.model)))
				model = append(model[:cut], other.model[cut:]...)
			case random.IntN(3) == 0:
				seq, model = seq.Slice(cut, n).Concat(other.seq), append(model[cut:], other.model...)
			case random.IntN(2) == 0:
				seq, model = seq.Slice(1, n), model[1:]
			default:
				model[cut%n] = Int(random.IntN(3))
				seq = seq.Put(Int(cut%n+1), model[cut%n])
			}
			logs[at] = log{seq, model}
			checkSame(t, "the new log", seq, Tuple(model...))
			checkSame(t, "the old log", old.seq, Tuple(old.model...))
			checkSame(t, "the domain", seq.Domain(), Set(listRange(1, len(model)).Elems()...))
			checkChanges(t, seq, old.seq.Slice(seq.Dropped(old.seq), n))
			checkChanges(t, seq, old.seq)
			checkChanges(t, seq, other.seq)
			if seq.Get(Int(0)).IsValid() || seq.Get(Int(len(model)+1)).IsValid() {
				t.Fatal("a log has an entry outside its domain")
			}
		}
	}
}

func TestASequenceThatIsCutOftenFollowsItsSlice(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 7))
	for _, size := range []int{40, 130, 300} {
		seq, model := Tuple(), []Value{}
		for range size + 3 {
			model = append(model, Int(random.IntN(9)))
			seq = seq.Append(model[len(model)-1])
		}
		seq, model = seq.Slice(3, size+3), model[3:]
		for range 100 {
			hi := random.IntN(size + 1)
			lo := random.IntN(hi + 1)
			checkSame(t, "a part", seq.Slice(lo, hi), Tuple(model[lo:hi]...))
			checkSame(t, "a longer part", seq.Slice(lo, hi).Append(Int(9)), Tuple(model[lo:hi]...).Append(Int(9)))
		}
		checkSame(t, "the whole", seq, Tuple(model...))
	}
}

func TestALargeSetKeepsEqualPartsOnce(t *testing.T) {
	random, set, model := rand.New(rand.NewPCG(1, 8)), Set(), []Value{}
	for i := range 2 * sharesFrom {
		// Tuples of these two have one hash, and must still be told apart.
		name := Value{String(strconv.Itoa(random.IntN(2))).o, 7}
		view := Fields("ballot", "name").New(Int(random.IntN(3)), Tuple(name))
		model = append(model, Tuple(Int(i), Set(Int(i%2)), Tuple(view, Set()), Range(1, 20)))
		set = set.With(model[i])
	}
	checkSame(t, "the set", set, Set(model...))
	copies := map[Value]bool{}
	for e := range set.All() {
		if e.At(Int(1)).Int() >= sharesFrom {
			copies[e.At(Int(2))] = true
		}
	}
	if len(copies) > sharesFrom/4 {
		t.Errorf("two sets are held as %d copies", len(copies))
	}
}

// keyKinds give each number a key. The last makes many keys with one hash.
var keyKinds = []func(int) Value{
	func(n int) Value { return Int(n + 1) },
	func(n int) Value { return Int((n - 50) * 37) },
	func(n int) Value { return Int([]int{math.MinInt + n, math.MaxInt - n}[n%2]) },
	func(n int) Value { return []Value{Int(n), String(strconv.Itoa(n))}[n%2] },
	func(n int) Value { return Value{String(strconv.Itoa(n)).o, int64(n % 3 * 20)} },
}

func TestMergedFunctionsAndTheirDomainsFollowMaps(t *testing.T) {
	type version struct {
		f     Value
		model map[int]int
	}
	for seed, key := range keyKinds {
		for _, size := range []int{40, 150, 700} {
			random := rand.New(rand.NewPCG(uint64(seed), uint64(size)))
			flat := func(model map[int]int) Value {
				var keys, vals []Value
				for n, v := range model {
					keys, vals = append(keys, key(n)), append(vals, Int(v))
				}
				return ShapeOf(keys...).New(vals...)
			}
			versions := []version{{Tuple(), map[int]int{}}}
			for range 20 + 2000/size {
				old, other := versions[random.IntN(len(versions))], versions[random.IntN(len(versions))]
				f, model, adds := old.f, maps.Clone(old.model), random.IntN(3) > 0
				first := random.IntN(2) * random.IntN(size)
				for n, end := first, min(size, first+random.IntN(size)); n < end; n++ {
					if delete(model, n); adds {
						model[n] = random.IntN(2)
						f = f.Put(key(n), Int(model[n]))
					} else {
						f = f.Delete(key(n))
					}
				}
				checkSame(t, "Put and Delete", f, flat(model))
				checkChanges(t, f, old.f)
				checkChanges(t, f, other.f)
				merged := maps.Clone(other.model)
				maps.Copy(merged, model)
				checkSame(t, "Merge", f.Merge(other.f), flat(merged))
				checkSame(t, "Union", f.Domain().Union(other.f.Domain()), flat(merged).Domain())
				checkSame(t, "Minus", f.Domain().Minus(other.f.Domain()),
					flat(model).Domain().Filter(func(k Value) bool { return !other.f.Get(k).IsValid() }))
				checkSame(t, "a changed domain", f.Domain().Without(key(3)).With(key(size)),
					Set(append(slices.DeleteFunc(slices.Clone(f.Keys()), key(3).Equal), key(size))...))
				versions = append(versions, version{f, model}, version{f.Merge(other.f), merged})
			}
		}
	}
}

func TestEqualHashesAreConfirmed(t *testing.T) {
	a, b := Range(1, 100), Range(1, 100)
	x, y := Value{String("x").o, 7}, Value{String("y").o, 7}
	long := Tuple(a.Elems()...)
	for range 2 { // the second time, the nodes have classes
		if a.With(x).Equal(b.With(y)) || long.Append(x).Equal(long.Append(y)) || !a.With(x).Equal(b.With(x)) {
			t.Fatal("a hash decided an equality")
		}
	}
	f, g := long.Append(x), long.Append(y)
	if !f.Domain().Equal(g.Domain()) || f.Equal(g) {
		t.Fatal("equal domains made functions equal")
	}
}

// below is the integers under a bound. It counts how often it is asked.
type below struct{ bound, asked int }

func (b *below) Has(v Value) bool    { b.asked++; return v.Int() < b.bound }
func (b *below) List() (Value, bool) { return Value{}, false }
func (b *below) String() string      { return "below" }

func TestWithinTestsLittleMoreThanTheChange(t *testing.T) {
	rule := &below{bound: 10}
	small, log := ByRule(rule), Tuple()
	for i := range 5000 {
		log = log.Append(Int(i % 10))
	}
	if !log.Within(small) || log.Domain().Within(small) || log.Within(ByRule(&below{bound: 9})) {
		t.Fatal("Within mistakes keys for values, or one set for another")
	}
	rule.asked = 0
	if !log.Slice(1, 5000).Append(Int(1)).Within(small) || log.Put(Int(2500), Int(10)).Within(small) {
		t.Fatal("Within is wrong after a change")
	}
	if dropped := log.Slice(3, 4000).Append(Int(1)).Dropped(log.Slice(1, 5000)); dropped != 2 {
		t.Errorf("Dropped is %d, want 2", dropped)
	}
	if rule.asked > 3*leafSize {
		t.Errorf("three changes took %d tests", rule.asked)
	}
}

func TestRangesFollowListedSets(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	some := func() (Value, Value) {
		lo := random.IntN(300) - 20
		hi := lo + random.IntN(600) - 5
		listed := Set(listRange(lo, max(lo, hi)).o.elems[:max(hi-lo+1, 0)]...)
		if gap := Int(lo + random.IntN(3)*40); random.IntN(3) == 0 {
			return Range(lo, hi).Without(gap), listed.Filter(func(e Value) bool { return e != gap })
		}
		return Range(lo, hi), listed
	}
	for range 400 {
		a, listedA := some()
		b, listedB := some()
		rest := Set(slices.DeleteFunc(slices.Clone(listedA.Elems()), listedB.Has)...)
		checkSame(t, "Range", a, listedA)
		checkSame(t, "Minus", a.Minus(b), rest)
		checkSame(t, "Union", a.Union(b), Set(slices.Concat(listedA.Elems(), listedB.Elems())...))
		if a.SubsetOf(b) != (rest.Len() == 0) || a.Within(listedB) != (rest.Len() == 0) {
			t.Fatalf("SubsetOf is wrong for a difference of %s", rest.Brief(100))
		}
	}
}

func TestBoundsAreThoseOfTheListedElements(t *testing.T) {
	random, set := rand.New(rand.NewPCG(8, 1)), Set()
	for range 600 {
		if e := Int(random.IntN(400) - 200); random.IntN(3) == 0 {
			set = set.Without(e)
		} else {
			set = set.With(e)
		}
		for _, s := range []Value{set, Range(random.IntN(9), set.Len()), set.With(String("x"))} {
			lo, hi, ok := s.Bounds()
			if all := s.Sorted(); ok != (len(all) > 0 && !s.Has(String("x"))) ||
				ok && (lo != all[0].Int() || hi != all[len(all)-1].Int()) {
				t.Fatalf("%s: got %d, %d, %v", s, lo, hi, ok)
			}
		}
	}
}
