package report

import (
	"fmt"

	"github.com/tlatrace/tlatrace/validator"
)

// hunted says what the repeats of a run came to.
func hunted(r *validator.Result) (list facts) {
	h := r.Hunt
	if h == nil {
		return nil
	}
	runs := fmt.Sprint(h.Runs)
	if h.GrewAt > 0 {
		runs += fmt.Sprintf("; coverage last grew at run %d", h.GrewAt)
	}
	list.add("runs", runs)
	if c := r.Coverage; c != nil {
		if r.Verdict != validator.Accepted { // an acceptance has listed them
			list.add("never ran", c.NeverRan()...)
		}
		for _, action := range c.Actions {
			for _, branch := range action.Branches {
				if action.Count > 0 && branch.Count == 0 {
					list.add("never taken", action.Name+": "+branch.Name)
				}
			}
		}
	}
	list.add("repeat with", h.Command)
	return list
}
