package instrument

import (
	"hash/fnv"
	"math/rand/v2"
	"runtime"
	"strconv"
	"sync"
	"time"
)

// jitter holds goroutines up around their events, so that runs under different
// seeds take different interleavings.
type jitter struct {
	mu     sync.Mutex
	random *rand.Rand
	yields float64 // the chance of giving way once
	stalls float64 // about how many longer stops come as the number of events triples
	count  float64
}

// longestStall is above the millisecond after which a sync.Mutex goes to its
// waiter, and no longer back to the goroutine that has just unlocked it.
const longestStall = 3 * time.Millisecond

// newJitter returns nil unless the seed is a number above zero.
func newJitter(seedText, logger string) *jitter {
	seed, err := strconv.ParseUint(seedText, 10, 64)
	if err != nil || seed == 0 {
		return nil
	}
	name := fnv.New64a()
	name.Write([]byte(logger))
	j := &jitter{random: rand.New(rand.NewPCG(seed, name.Sum64()))}
	// Some bugs need a goroutine to run on undisturbed, so the rates vary too.
	j.yields = []float64{0, 0.05, 0.2, 0.5}[j.random.IntN(4)]
	j.stalls = []float64{0, 1, 2, 4}[j.random.IntN(4)]
	return j
}

// next says whether to give way now, and for how long. Stalls grow rarer as the
// run goes on, so that a short run has some and a long one is not much slowed.
func (j *jitter) next() (yield bool, stall time.Duration) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.count++
	if j.random.Float64()*(j.count+2*j.stalls) < j.stalls {
		return true, longestStall >> j.random.IntN(6)
	}
	return j.random.Float64() < j.yields, 0
}

// pause never sleeps. Under testing/synctest a goroutine that slept while
// another waited for its lock would never wake. The clock stands still there,
// so the turns are counted as well.
func (j *jitter) pause() {
	yield, stall := j.next()
	if !yield {
		return
	}
	const shortestTurn = 50 * time.Nanosecond
	start := time.Now()
	runtime.Gosched()
	for turns := stall / shortestTurn; turns > 0 && time.Since(start) < stall; turns-- {
		runtime.Gosched()
	}
}
