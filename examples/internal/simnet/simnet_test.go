package simnet

import (
	"slices"
	"testing"
)

const sent = 200

// arrivals returns what arrives of the numbers below sent, in order of arrival.
func arrivals(network *Network) (got []int) {
	network.Attach("b", func(_ string, m any) { got = append(got, m.(int)) })
	a := network.Attach("a", nil)
	for i := range sent {
		a.Send(i, "b")
	}
	network.Run()
	return got
}

func distinct(numbers []int) int { return len(slices.Compact(slices.Sorted(slices.Values(numbers)))) }

func TestRunLosesRepeatsAndReorders(t *testing.T) {
	got := arrivals(New(1, 0))
	if distinct(got) == sent || distinct(got) == len(got) || slices.IsSorted(got) {
		t.Errorf("a fault is missing from %v", got)
	}
}

func TestAtMostOnce(t *testing.T) {
	network := New(1, 0)
	network.AtMostOnce = true
	if got := arrivals(network); len(got) == 0 || distinct(got) != len(got) {
		t.Errorf("got %v, want some messages and no repeats", got)
	}
}

func TestRoundTripLeavesOtherMessagesInFlight(t *testing.T) {
	network := New(1, 0)
	var got []string
	var b Port
	a := network.Attach("a", func(_ string, m any) { got = append(got, "a got "+m.(string)) })
	b = network.Attach("b", func(_ string, m any) {
		got = append(got, "b got "+m.(string))
		b.Send("answer", "a", "c")
	})
	a.Send("old", "b")
	a.Send("new", "b", "c")
	network.RoundTrip("a", "b")
	if want := []string{"b got new", "b got new", "a got answer", "a got answer"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if len(network.inFlight) != 4 {
		t.Errorf("in flight: %v, want the old message and the three for c", network.inFlight)
	}
}
