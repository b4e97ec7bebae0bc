package match

import (
	"slices"
	"sync/atomic"

	"github.com/tlatrace/tlatrace/internal/shortcuts"
	"github.com/tlatrace/tlatrace/tla/value"
)

// A trace mostly writes a model value as its name. Such a log is read fastest by putting
// the model values in, and comparing hashes; it is matched part by part only if that fails.

// spellings remembers the latest collections that were respelt. All goroutines share it.
type spellings struct {
	needed atomic.Bool // some collection has been respelt; a trace that tags its model values has none
	slots  [1 << 13]struct {
		hash  atomic.Uint64 // saves a look at a spelling that cannot match
		known atomic.Pointer[spelling]
	}
}

func (s *spellings) areNeeded() bool { return s != nil && s.needed.Load() }

type spelling struct{ logged, meant value.Value }

// Prepare does some of the work of matching logged, so that another goroutine need not.
func (m *Matcher) Prepare(logged ...value.Value) {
	for i := 0; m.spellings.areNeeded() && i < len(logged); i++ {
		if logged[i].Kind() > value.KindModel {
			m.respelt(logged[i])
		}
	}
}

// respelt returns one reading of logged: that in which each name of a model value means it,
// outside large collections.
func (m *Matcher) respelt(logged value.Value) value.Value {
	switch kind := logged.Kind(); {
	case m.spellings == nil || logged.IsPlain() || !shortcuts.On():
	case kind == value.KindString:
		if model, known := m.Models[logged.Text()]; known {
			return model
		}
	case (kind == value.KindSet || kind == value.KindFunction) && logged.Len() <= fewElements:
		hash := logged.Hash()
		slot := &m.spellings.slots[hash%uint64(len(m.spellings.slots))]
		if slot.hash.Load() == hash {
			if known := slot.known.Load(); known != nil && known.logged.Equal(logged) {
				return known.meant
			}
		}
		meant := m.respeltCollection(logged)
		if meant != logged && !m.spellings.areNeeded() {
			m.spellings.needed.Store(true)
		}
		slot.known.Store(&spelling{logged, meant})
		slot.hash.Store(hash)
		return meant
	}
	return logged
}

func (m *Matcher) respeltCollection(logged value.Value) value.Value {
	var room [8]value.Value
	elems, changed := room[:0], false
	for _, e := range logged.Elems() {
		meant := m.respelt(e)
		elems, changed = append(elems, meant), changed || !meant.Equal(e)
	}
	if logged.Kind() == value.KindSet {
		if changed {
			return value.Set(elems...)
		}
		return logged
	}
	names := logged.Domain()
	switch domain := m.respelt(names); {
	case domain.Len() < names.Len(): // it has a name beside its model value
	case !domain.Equal(names):
		var room [8]value.Value
		values := append(room[:0], elems...)
		for i, name := range logged.Keys() {
			values[placeOf(m.respelt(name), domain.Elems())] = elems[i]
		}
		return value.Function(domain, values...)
	case changed:
		return value.Function(names, elems...)
	}
	return logged
}

func placeOf(v value.Value, among []value.Value) int { return slices.IndexFunc(among, v.Equal) }
