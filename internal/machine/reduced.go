package machine

// Reduced is a Machine whose model may be reduced by symmetry. That can both hide
// a cycle and make one up, so it leaves the temporal properties undecided.
type Reduced interface {
	// Unreduced returns the spec that decides them, or nil if there is no need.
	Unreduced() Spec
}
