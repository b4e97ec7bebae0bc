package validator

import "slices"

const (
	// idleEvents of other instances pass before one is taken to have ended.
	idleEvents = 4096
	// Instances from the first keptWhole keep their history, which costs little for so few.
	keptWhole = 64
)

// wake notes that an instance has an event.
func (v *validation) wake(in *instance, event int) {
	if in.lastEvent == 0 && in.mayRest {
		v.awake = append(v.awake, in)
	}
	in.lastEvent = event
}

// restIdle lets go of all but the state of each instance that has had no event for long.
// Nothing marks the end of an instance, so it can still go on from there.
func (v *validation) restIdle(event int) {
	if event%idleEvents != 0 {
		return
	}
	v.awake = slices.DeleteFunc(v.awake, func(in *instance) bool {
		if event-in.lastEvent < idleEvents {
			return false
		}
		v.current, in.lastEvent = in, 0
		if in.stop == nil && (in.ordered != nil && in.ordered.Rest() || in.linear != nil && in.linear.Rest()) {
			in.history.rest(v.info)
		}
		return true
	})
}
