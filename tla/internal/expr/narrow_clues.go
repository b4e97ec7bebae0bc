package expr

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/shortcuts"
	"github.com/tlatrace/tlatrace/tla/internal/affected"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/value"
)

// clue is a conjunct x' = e, in which e holds parts of the element that an action picks.
// If the event logs x, its new value tells what they are: from
// msgs' = msgs \cup {[id |-> m.id]} we learn m.id, and need not try each m.
type clue struct {
	variable int
	read     reading
}

// reading notes what is learnt of the element if an expression has the value v.
type reading func(s *sleuth, v value.Value)

// sleuth gathers what the clues say.
type sleuth struct {
	*Frame
	tests    []value.Test
	element  value.Value   // as it was logged
	suspects []value.Value // of which the element is one
	old      value.Value   // what @ stands for
}

func (u Unit) appendClue(clues []clue, c *ir.Node, slot *ir.Slot) []clue {
	if c.Op != ir.Equal {
		return clues
	}
	if variable, ok := c.Kids[0].Assigned(false); ok {
		if read := (clueReader{Unit: u, slot: slot}).expression(c.Kids[1]); read != nil {
			return append(clues, clue{variable, read})
		}
	}
	return clues
}

// followClues adds to tests, or else finds the elements themselves.
func (p *plan) followClues(
	f *Frame, set value.Value, tests []value.Test,
) (_ []value.Test, elems []value.Value, done bool) {
	w, s := f.w, sleuth{Frame: f, tests: slices.Clip(tests)}
	q := w.Query
	if q == nil || q.Logs == nil || q.Lenient || q.Base == nil || &q.Base[0] != &w.Now[0] || !shortcuts.On() {
		return tests, nil, false
	}
	for i := range min(len(q.Logs), 63) {
		if p.keeps&ir.Bit(i) != 0 && !q.Fits(i, w.Now[i]) {
			return nil, nil, true
		}
	}
	for _, c := range p.clues {
		if log := q.Logs[c.variable]; log.Known && q.Matcher.LeadOneWay(log.Updates) {
			w.Attempt(func() {
				if next, _ := q.Matcher.Apply(log.Updates, q.Sides(c.variable, value.Value{})); next.IsValid() {
					c.read(&s, next)
				}
			})
		}
	}
	// A collection that is no member may just have been read in another way than the spec's.
	if e := s.element; e.IsValid() && (e.Kind() <= value.KindModel || set.Has(e)) {
		return nil, q.Matcher.Members(e, set, nil), true
	}
	if slices.ContainsFunc(s.suspects, set.Has) {
		for _, e := range s.suspects {
			elems = q.Matcher.Members(e, set, elems)
		}
		return nil, value.Set(elems...).Elems(), true
	}
	return s.tests, nil, false
}

// clueReader compiles readings. It returns nil for an expression that tells nothing.
type clueReader struct {
	Unit
	slot  *ir.Slot
	at    *ir.Slot // the @ whose value is sleuth.old
	depth int
}

func (r clueReader) bare(n *ir.Node) *ir.Node {
	for (n.Op == ir.Lazy || n.Op == ir.Let) && !n.IsOutside(r.slot.Serial) {
		n = n.Inner()
	}
	return n
}

// known compiles an expression whose value does not wait for the element, or returns nil.
func (r clueReader) known(n *ir.Node) func(*sleuth) value.Value {
	switch n = r.bare(n); {
	case n.Op == ir.Bound && n.Slot == r.at:
		return func(s *sleuth) value.Value { return s.old }
	case n.Level <= ir.StateLevel && n.Effects == 0 && n.IsOutside(r.slot.Serial):
		fn := r.Solid(n)
		return func(s *sleuth) value.Value { return fn(s.Frame) }
	}
	return nil
}

func (r clueReader) expression(n *ir.Node) reading {
	const deepest = 6
	if r.depth++; r.depth > deepest {
		return nil
	}
	if l := affected.LocatorOf(n, r.slot); l != nil {
		return func(s *sleuth, v value.Value) { s.learn(l, v) }
	}
	var read reading
	switch n = r.bare(n); {
	case n.IsOutside(r.slot.Serial):
		return nil
	case n.Op == ir.Record || n.Op == ir.Tuple:
		return r.fields(n)
	case n.Op == ir.Union || n.Op == ir.Minus:
		return r.members(n)
	case n.Op == ir.Except:
		read = r.except(n)
	case n.IsNative("Append"):
		if last := r.expression(n.Kids[1]); last != nil {
			return func(s *sleuth, v value.Value) { s.follow(last, v.Get(value.Int(v.Len()))) }
		}
	case n.IsNative("@@"):
		read = r.entry(n)
	}
	if read == nil {
		return r.edited(n)
	}
	return read
}

func (s *sleuth) follow(read reading, v value.Value) {
	if read != nil && v.IsValid() {
		read(s, v)
	}
}

func (s *sleuth) learn(l *affected.Locator, v value.Value) {
	switch v, ok := l.Undo(v); {
	case !ok:
	case l.Path == nil:
		s.element = v
	case v.Kind() <= value.KindModel:
		s.tests = append(s.tests, value.Test{Path: l.Path, Equals: v})
	}
}

func (r clueReader) fields(n *ir.Node) reading {
	reads := make([]reading, len(n.Kids))
	for i, kid := range n.Kids {
		reads[i] = r.expression(kid)
	}
	if !slices.ContainsFunc(reads, func(read reading) bool { return read != nil }) {
		return nil
	}
	return func(s *sleuth, v value.Value) {
		for i, read := range reads {
			s.follow(read, v.Get(n.KeyOf(i)))
		}
	}
}

// members reads a known set with at most one element put in, and one taken out.
func (r clueReader) members(n *ir.Node) reading {
	changes := map[ir.Op]reading{}
	for r.known(n) == nil {
		if _, twice := changes[n.Op]; twice || n.Op != ir.Union && n.Op != ir.Minus {
			return nil
		}
		rest, one := r.bare(n.Kids[0]), r.bare(n.Kids[1])
		if n.Op == ir.Union && rest.Op == ir.Set {
			rest, one = one, rest
		}
		if one.Op != ir.Set || len(one.Kids) != 1 {
			return nil
		}
		changes[n.Op], n = r.expression(one.Kids[0]), rest
	}
	base, put, taken := r.known(n), changes[ir.Union], changes[ir.Minus]
	return func(s *sleuth, v value.Value) {
		before := base(s)
		if added := v.Minus(before); added.Len() == 1 {
			s.follow(put, added.Elems()[0])
		}
		if removed := before.Minus(v); removed.Len() == 1 {
			s.follow(taken, removed.Elems()[0])
		}
	}
}

// onlyChange returns the key at which two functions differ, if there is just one.
func onlyChange(before, after value.Value) (key value.Value) {
	for k := range after.ChangedKeys(before) {
		if key.IsValid() {
			return value.Value{}
		}
		key = k
	}
	return key
}

func (r clueReader) except(n *ir.Node) reading {
	base, last := r.known(n.Kids[0]), len(n.Kids)-1
	if base == nil {
		return nil
	}
	var keys []reading
	for _, key := range n.Kids[1:last] {
		keys = append(keys, r.expression(key))
	}
	r.at = n.Slots[0]
	replacement := r.expression(n.Kids[last])
	return func(s *sleuth, after value.Value) {
		before, outer := base(s), s.old
		for _, read := range keys {
			key := onlyChange(before, after)
			if !key.IsValid() {
				return
			}
			s.follow(read, key)
			before, after = before.Get(key), after.Get(key)
		}
		s.old = before
		s.follow(replacement, after)
		s.old = outer
	}
}

// entry reads f @@ (key :> value), in either order.
func (r clueReader) entry(n *ir.Node) reading {
	rest, pair := r.bare(n.Kids[0]), r.bare(n.Kids[1])
	if !pair.IsNative(":>") {
		rest, pair = pair, rest
	}
	base := r.known(rest)
	if base == nil || !pair.IsNative(":>") {
		return nil
	}
	key, val := r.expression(pair.Kids[0]), r.expression(pair.Kids[1])
	return func(s *sleuth, after value.Value) {
		if k := onlyChange(base(s), after); k.IsValid() {
			s.follow(key, k)
			s.follow(val, after.Get(k))
		}
	}
}
