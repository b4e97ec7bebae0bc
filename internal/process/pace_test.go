package process

import "testing"

func TestTheHeapGrowsLessOnceItIsLarge(t *testing.T) {
	for megabytes, want := range map[int64]int{0: 166, 16: 125, 60: 240, 170: 100, 250: 50, 3000: 50} {
		if got := percentFor(megabytes << 20); got != want {
			t.Errorf("with %d MB live the heap grows by %d%%, want %d%%", megabytes, got, want)
		}
	}
}
