package machine

import (
	"testing"

	"github.com/tlatrace/tlatrace/tla/value"
)

func TestFootprintsConflict(t *testing.T) {
	type adder = func(f *Footprint, variable int, path ...value.Value)
	read, write, writeLogged := (*Footprint).Read, (*Footprint).Write, (*Footprint).WriteLogged
	at := func(add adder, variable int, path ...value.Value) *Footprint {
		f := &Footprint{}
		add(f, variable, path...)
		return f
	}
	a, b, modelA := value.String("a"), value.String("b"), value.Model("a")
	for name, c := range map[string]struct {
		f, g *Footprint
		want bool
	}{
		"two reads":                       {at(read, 0, a), at(read, 0, a), false},
		"a write and a read":              {at(write, 0, a), at(read, 0, a), true},
		"two writes":                      {at(write, 0, a), at(write, 0, a), true},
		"other variables":                 {at(write, 0), at(write, 1), false},
		"other keys":                      {at(write, 0, a), at(read, 0, b), false},
		"a part and the whole":            {at(write, 0, a, b), at(read, 0), true},
		"a string and a model value":      {at(write, 0, a), at(read, 0, modelA), false},
		"a logged name and a model value": {at(writeLogged, 0, a), at(read, 0, modelA), true},
		"a logged array and a set":        {at(writeLogged, 0, value.Array(b, a)), at(read, 0, value.Set(a, b)), true},
		"a logged name and another":       {at(writeLogged, 0, b), at(read, 0, modelA), false},
		"a logged null and any key":       {at(writeLogged, 0, value.Null()), at(read, 0, modelA), true},
	} {
		if c.f.Conflicts(c.g) != c.want || c.g.Conflicts(c.f) != c.want {
			t.Errorf("%s: want a conflict to be %t", name, c.want)
		}
	}
}

func TestFootprintGrowsOnlyByWhatIsNew(t *testing.T) {
	var f Footprint
	f.Read(0, value.Int(1))
	f.Read(0, value.Int(1), value.Int(2))
	f.Read(0)
	f.Read(0, value.Int(3))
	var places []Place
	for place := range f.Places() {
		places = append(places, place)
	}
	if f.Growth != 2 || len(places) != 1 || len(places[0].Path) != 0 {
		t.Errorf("grew %d times, to %v; want twice, to the whole variable", f.Growth, places)
	}
}

func TestLargeFootprintLosesNoPlace(t *testing.T) {
	var large Footprint
	for i := range 1000 {
		large.Write(i%2, value.Int(i))
	}
	for i := range 1000 {
		var one Footprint
		if one.Read(i%2, value.Int(i)); !large.Conflicts(&one) {
			t.Fatalf("the write at key %d is lost", i)
		}
	}
}
