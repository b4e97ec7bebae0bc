package machine

// StateSet is a set of states. A match of hashes is confirmed by equality.
// The zero StateSet is empty. Index may be called from several goroutines
// while nothing is added.
type StateSet struct {
	states []State
	slots  []slot // open addressing, at most half full
}

type slot struct {
	hash  uint32
	index uint32 // from 1; 0 marks a free slot
}

func fold(hash uint64) uint32 { return uint32((hash * 0x9e3779b97f4a7c15) >> 32) }

// Len returns the number of states.
func (set *StateSet) Len() int { return len(set.states) }

// At returns the i-th state that was added.
func (set *StateSet) At(i int) State { return set.states[i] }

// Index returns the position of s among the states added, or -1.
func (set *StateSet) Index(s State) int {
	if len(set.states) == 0 {
		return -1
	}
	return int(set.find(s, fold(s.Hash())).index) - 1
}

func (set *StateSet) find(s State, hash uint32) *slot {
	for i := hash; ; i++ {
		at := &set.slots[i&uint32(len(set.slots)-1)]
		if at.index == 0 || at.hash == hash && s != nil && set.states[at.index-1].Equal(s) {
			return at
		}
	}
}

// Add keeps s, and returns its position and whether it is new.
func (set *StateSet) Add(s State) (index int, added bool) {
	if old := set.slots; 2*len(set.states) >= len(old) {
		set.slots = make([]slot, max(8, 2*len(old)))
		for _, moved := range old {
			if moved.index != 0 {
				*set.find(nil, moved.hash) = moved
			}
		}
	}
	hash := fold(s.Hash())
	at := set.find(s, hash)
	if added = at.index == 0; added {
		set.states = append(set.states, s)
		*at = slot{hash, uint32(len(set.states))}
	}
	return int(at.index) - 1, added
}
