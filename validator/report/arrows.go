package report

import (
	"maps"
	"slices"
	"sort"

	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/validator"
)

// post follows the messages of one instance. A message is a record or a tuple
// that a step adds to a set, a bag or a sequence. A later step receives it by
// naming it, in bind or as an argument, or by taking it out.
type post struct {
	senders valueMap
	sent    []numbered
	matcher match.Matcher
}

func newPost(initial []value.Value) *post {
	p := &post{senders: valueMap{}}
	for _, v := range initial {
		p.matcher.Learn(v)
	}
	// The spec's "no value" is one of these, and an arrow need not know which.
	p.matcher.Nulls = slices.Collect(maps.Values(p.matcher.Models))
	return p
}

// pass returns the rows whose messages a step receives, and notes those it sends.
func (p *post) pass(row int, s validator.Step, changes []change) (senders []int) {
	var sent, received []value.Value
	if isLogged(s) {
		received = slices.Clone(s.Event.Args)
		for _, b := range s.Event.Bind {
			received = append(received, b.Value)
		}
	}
	for _, c := range changes {
		in, out := c.traffic()
		sent, received = append(sent, in...), append(received, out...)
	}
	for _, message := range received {
		if sender, known := p.senderOf(message); known {
			senders = append(senders, sender)
		}
	}
	for _, message := range sent {
		if isMessage(message) {
			p.senders.put(message, row)
			p.sent = append(p.sent, numbered{message, row})
		}
	}
	return senders
}

func isMessage(v value.Value) bool {
	return (v.Kind() == value.KindFunction || v.Kind() == value.KindArray) && v.Len() > 0
}

func (p *post) senderOf(message value.Value) (row int, known bool) {
	if !isMessage(message) {
		return 0, false
	}
	if row, known = p.senders.get(message); known {
		return row, true
	}
	// Plain JSON has no hash in common with the value that it stands for.
	const mostTried = 500
	for _, sent := range slices.Backward(p.sent[max(0, len(p.sent)-mostTried):]) {
		if p.matcher.Matches(message, sent.Value) {
			return sent.number, true
		}
	}
	return 0, false
}

// traffic returns what a change puts into a collection, and what it takes out.
func (c change) traffic() (in, out []value.Value) {
	if c.before.IsSequence() && c.after.IsSequence() { // a queue, replaced whole
		var skip, keep int
		if c.after.Len() > longSequence {
			skip, keep = overlap(c.before, c.after)
		}
		before := value.Set(c.before.Slice(0, skip).Concat(c.before.Slice(skip+keep, c.before.Len())).Elems()...)
		after := value.Set(c.after.Slice(keep, c.after.Len()).Elems()...)
		return after.Minus(before).Elems(), before.Minus(after).Elems()
	}
	if len(c.path) == 0 {
		return nil, nil
	}
	key := c.path[len(c.path)-1:]
	had, wasCount := c.before.SmallInt()
	has, isCount := c.after.SmallInt()
	switch isBag := wasCount || isCount; {
	case isBag && has > had:
		return key, nil
	case isBag && has < had:
		return nil, key
	case !c.before.IsValid():
		return []value.Value{c.after}, nil
	case !c.after.IsValid():
		return nil, []value.Value{c.before}
	}
	return nil, nil
}

// clockArrows gives, for each row whose vector clock shows news of other
// loggers, the latest rows that it has newly heard of.
func clockArrows(steps []validator.Step) map[int][]int {
	type chainKey struct{ instance, logger string }
	chains := map[chainKey][]int{}
	for i, s := range steps {
		if isLogged(s) && s.Event.VClock != nil {
			key := chainKey{s.Instance, s.Event.Logger}
			chains[key] = append(chains[key], i)
		}
	}
	ownCount := func(row int) int { return steps[row].Event.VClock[steps[row].Event.Logger] }
	knows := func(row, of int) bool { return steps[row].Event.VClock[steps[of].Event.Logger] >= ownCount(of) }
	for _, chain := range chains {
		slices.SortFunc(chain, func(a, b int) int { return ownCount(a) - ownCount(b) })
	}
	arrows := map[int][]int{}
	for key, chain := range chains {
		for place, row := range chain {
			var news []int
			for logger := range steps[row].Event.VClock {
				other := chains[chainKey{key.instance, logger}]
				heard := sort.Search(len(other), func(i int) bool { return !knows(row, other[i]) })
				if logger != key.logger && heard > 0 && (place == 0 || !knows(chain[place-1], other[heard-1])) {
					news = append(news, other[heard-1])
				}
			}
			for _, sender := range news {
				relayed := slices.ContainsFunc(
					news,
					func(other int) bool { return other != sender && knows(other, sender) },
				)
				if !relayed {
					arrows[row] = append(arrows[row], sender)
				}
			}
		}
	}
	return arrows
}
