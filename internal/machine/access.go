package machine

// Access describes an action that uses just one place in the state, which its
// arguments name, and in just one way. All else that it does is the same in every state.
type Access struct {
	Kind AccessKind
	// Arg, for Compares, is the argument that the place must equal.
	Arg int
}

// AccessKind is a way to use a place.
type AccessKind int

// The ways to use a place.
const (
	Varied     AccessKind = iota // none of those below, as far as is known
	Compares                     // it changes nothing, and is enabled only if the place holds an argument
	Overwrites                   // it sets the place without looking at it
	Extends                      // it adds to the end of the string or sequence there
)
