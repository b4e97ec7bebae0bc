package affected

import (
	"slices"

	"github.com/tlatrace/tlatrace/tla/value"
)

// Dropped returns how many entries have left the front of a sequence that is read at the element's position.
func Dropped(uses []Use, old, now []value.Value) (by int) {
	for i := 0; i < len(uses) && by == 0; i++ {
		if u := &uses[i]; u.moves() && len(u.keys) > 0 {
			by = now[i].Dropped(old[i])
		}
	}
	return by
}

// Slide returns the values of the uses' sources as if positions counted from after the first few.
func (d *Doubts) Slide(uses []Use, sources []value.Value, by int) ([]value.Value, bool) {
	sources = slices.Clone(sources)
	for i, source := range sources {
		n, isPosition := modest(source)
		switch u := &uses[i]; {
		case !u.moves():
		case len(u.keys) == 0 && isPosition:
			sources[i] = value.Int(n - by)
		case len(u.keys) > 0 && source.IsSequence() && by <= source.Len() && d.between(u.keys[0].locator, 1-by, 0):
			sources[i] = source.Slice(by, source.Len())
		default:
			return nil, false
		}
	}
	return sources, true
}
