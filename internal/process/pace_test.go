package process

import "testing"

func TestTheHeapGrowsLessOnceItIsLarge(t *testing.T) {
	for megabytes, want := range map[int64]int{0: 166, 16: 125, 60: 240, 170: 100, 250: 36, 300: 33, 3000: 20} {
		if got := percentFor(megabytes<<20, 2*megabytes<<20); got != want {
			t.Errorf("with %d MB live the heap grows by %d%%, want %d%%", megabytes, got, want)
		}
	}
}

func TestARunThatMakesMuchGarbageGetsMoreRoom(t *testing.T) {
	for megabytes, want := range map[int64]int{16: 125, 400: 100} {
		if got := percentFor(megabytes<<20, 100<<30); got != want {
			t.Errorf("with %d MB live the heap grows by %d%%, want %d%%", megabytes, got, want)
		}
	}
}
