package machine

import (
	"math/rand/v2"
	"testing"

	"github.com/tlatrace/tlatrace/tla/value"
)

func TestStateSetAgreesWithAMap(t *testing.T) {
	random, positions := rand.New(rand.NewPCG(1, 0)), map[[2]int]int{}
	var set StateSet
	for range 5000 {
		key := [2]int{random.IntN(40), random.IntN(40)}
		s := State{value.Int(key[0]), value.Set(value.Int(key[1]))}
		want, known := positions[key]
		if got := set.Index(s); known && got != want || !known && got != -1 {
			t.Fatalf("%v is found at %d", s, got)
		}
		if !known {
			want = len(positions)
			positions[key] = want
		}
		if got, added := set.Add(s); got != want || added == known || !set.At(got).Equal(s) {
			t.Fatalf("adding %v gave %d, %t; want %d, %t", s, got, added, want, !known)
		}
	}
	if set.Len() != len(positions) {
		t.Errorf("got %d states, want %d", set.Len(), len(positions))
	}
}
