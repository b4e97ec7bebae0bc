package instrument

import (
	"fmt"
	"slices"
	"testing"
	"time"
)

func pauses(seed, logger string, count int) (yields int, stalls []time.Duration) {
	j := newJitter(seed, logger)
	for range count {
		yield, stall := j.next()
		if yield {
			yields++
		}
		if stall > 0 {
			stalls = append(stalls, stall)
		}
	}
	return yields, stalls
}

func TestJitterIsOffWithoutASeed(t *testing.T) {
	for _, seed := range []string{"", "0", "many"} {
		if newJitter(seed, "n") != nil {
			t.Errorf("the seed %q switches it on", seed)
		}
	}
}

func TestTheSeedDecidesThePauses(t *testing.T) {
	plans, early := map[string]bool{}, 0
	for n := 1; n <= 20; n++ {
		seed := fmt.Sprint(n)
		yields, stalls := pauses(seed, "n", 100_000)
		if again, same := pauses(seed, "n", 100_000); again != yields || !slices.Equal(stalls, same) {
			t.Errorf("seed %d gives two plans", n)
		}
		var total time.Duration
		for _, stall := range stalls {
			total += stall
		}
		if total > 100*time.Millisecond {
			t.Errorf("seed %d holds a long run up for %v", n, total)
		}
		plans[fmt.Sprint(yields, stalls)] = true
		_, stalls = pauses(seed, "n", 10)
		early += min(len(stalls), 1)
	}
	if len(plans) < 15 || early < 8 {
		t.Errorf("20 seeds give %d plans, and %d of them stall a short run", len(plans), early)
	}
}
