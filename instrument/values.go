package instrument

// Model is a model value of the spec, such as Model("None"). It differs from
// the string of the same letters.
type Model string

// SetOf is a slice that is logged as a set: order and repeats do not count.
type SetOf[T any] []T

func (SetOf[T]) isSet() {}

// Set marks a slice as a set, without copying it.
func Set[T any](elements []T) SetOf[T] { return elements }

// Marshaler is a type that chooses how the spec sees it. The value that
// MarshalTLA returns is logged in its place.
//
// A value given directly to a method of [Event], or pointed to by what is
// given, is copied before MarshalTLA is called. If it holds a lock the tracer
// fails instead; log a snapshot of such a value.
type Marshaler interface {
	MarshalTLA() (any, error)
}
