package machine

import "iter"

// Places yields each place in f, and whether it was written.
func (f *Footprint) Places() iter.Seq2[Place, bool] {
	return func(yield func(Place, bool) bool) {
		for i, places := range [][]touch{f.reads, f.writes} {
			for _, p := range places {
				if !yield(p.Place, i == 1) {
					return
				}
			}
		}
	}
}
