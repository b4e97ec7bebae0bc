package cassandra

import (
	"slices"

	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/specmap/internal/quorum"
	"github.com/tlatrace/tlatrace/tla/value"
)

func (c *cluster) isChosen(all, m value.Value) bool {
	return c.Agrees(func(a value.Value) bool {
		return all.Has(reply.New(str("Accept"), a, field(m, "bal"), field(m, "val")))
	})
}

func (c *cluster) commitIsChosen(s *specmap.State) {
	all := c.msgs.Get(s)
	for _, m := range c.msgs.Where(s, specmap.Is("type", "Commit")) {
		s.Note("the commit", m)
		s.Require("a quorum accepted what is committed", c.isChosen(all, m))
	}
}

func (c *cluster) oneProposal(s *specmap.State) {
	for _, m := range c.msgs.Where(s, specmap.Is("type", "Propose")) {
		s.Require("a ballot decides at most once", c.decisions(s, field(m, "bal")) == 1)
	}
}

func (c *cluster) noLostUpdate(s *specmap.State) {
	all := c.msgs.Get(s)
	isOpen := func(m value.Value) bool { return !c.isChosen(all, m) }
	chosen := slices.DeleteFunc(c.msgs.Where(s, specmap.Is("type", "Propose")), isOpen)
	for _, m := range chosen {
		b := field(m, "bal")
		if !all.Has(bare.New(str("Read"), b)) {
			continue
		}
		notBelow := func(other value.Value) bool { return field(other, "bal").Int() >= b.Int() }
		below := slices.DeleteFunc(slices.Clone(chosen), notBelow)
		_, previous := quorum.Highest(below, "bal")
		for _, before := range previous {
			s.Note("the update", m)
			s.Note("the one before it", before)
			s.Require("a chosen update's condition holds for the one before it",
				c.satisfies(field(before, "val"), field(c.balValue.At(b).Get(s), "expVal")))
		}
	}
}
