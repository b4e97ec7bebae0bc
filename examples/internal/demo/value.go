package demo

import "github.com/tlatrace/tlatrace/instrument"

// Value is what the examples agree on.
type Value string

// None is the absence of a value.
const None Value = ""

// MarshalTLA logs None as the specs' model value of that name.
func (v Value) MarshalTLA() (any, error) {
	if v == None {
		return instrument.Model("None"), nil
	}
	return string(v), nil
}
