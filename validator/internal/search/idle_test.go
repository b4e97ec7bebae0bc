package search

import (
	"testing"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tracefmt"
)

func TestARestingSearchGoesOnFromItsLastState(t *testing.T) {
	s := open(t, register, "")
	events := s.look([]*tracefmt.Event{
		during(1, 2, call("Write", 2)), during(3, 4, call("Read", 2)), during(5, 6, call("Write")),
		during(7, 8, call("Read", 3)),
	})
	settled := 0
	c := s.context(Config{Settle: func(*Node) { settled++ }})
	l := c.NewLinear()
	if !l.Feed(events[0]) || !l.Rest() || settled != 2 || l.Head().Event != nil || !l.Feed(events[1]) {
		t.Fatalf("the search did not rest, or did not go on; %d steps were settled", settled)
	}
	if !l.Feed(events[2]) || l.Rest() {
		t.Fatal("the search rested with a choice open")
	}
	l.Trust = Guessed
	if !l.Rest() || lateIn(machine.Try(func() { l.Feed(events[3]) })) == nil {
		t.Error("a failure after a dropped choice was not put in doubt")
	}

	settled = 0
	o := c.NewOrdered(0, Guessed)
	if !o.Feed(events[0]) || !o.Rest() || o.Held() != 0 || settled != 2 || !o.Feed(events[1]) || !o.Finish() {
		t.Errorf("the search over orders did not rest, or did not go on; %d steps were settled", settled)
	}
}

func TestACheckpointIsGivenOnlyWithNoChoiceOpen(t *testing.T) {
	s := open(t, register, "")
	events := s.look([]*tracefmt.Event{call("Write"), call("Read", 2), call("Read", 2), call("Read", 2)})
	c := s.context(Config{})
	l := c.NewEager()
	if !l.Feed(events[0]) || l.Checkpoint() != nil {
		t.Fatal("a checkpoint was given for four explanations")
	}
	for _, e := range events[1:] {
		l.Feed(e)
	}
	if n := l.Checkpoint(); n == nil || n.State[0].Int() != 2 || !c.Resume(n).Reaches(n) {
		t.Errorf("got the checkpoint %+v", n)
	}
}
