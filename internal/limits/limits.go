// Package limits holds the bounds on input, which docs/limits.md states.
package limits

const (
	// LineBytes bounds one line of a trace or log.
	LineBytes = 64 << 20
	// FileBytes bounds a file that is read whole: a module, or constants.
	FileBytes = 64 << 20
	// MappingBytes bounds a mapping file; aliases may expand it to twice that.
	MappingBytes = 2 << 20
	// InflateRatio bounds how many times a gzip file may grow, once it has
	// passed InflateFree bytes.
	InflateRatio = 500
	// InflateFree is the size to which any gzip file may grow.
	InflateFree = 128 << 20
	// Nesting bounds the depth of JSON values and of TLA+ expressions.
	Nesting = 1000
	// Recursion bounds the depth of recursive TLA+ definitions.
	Recursion = 50_000
	// Stack bounds the nesting of all the expressions in the calls under way.
	Stack = 1_000_000
	// Text bounds the bytes that ToString makes.
	Text = 64 << 20
	// SetSize bounds a set, sequence or string that must be listed.
	SetSize = 1 << 20
	// Readings bounds the ways in which one plain JSON value may have to be read.
	Readings = 4096
	// IntBits bounds an integer.
	IntBits = 1 << 20
	// Digits bounds a number as it is written.
	Digits = IntBits / 4
	// Tokens bounds the words and symbols of one module or configuration.
	Tokens = 2_000_000
	// Exponent bounds the power of ten in a JSON number.
	Exponent = 1000
	// Nodes bounds a spec's size once its operators are expanded.
	Nodes = 1_000_000
)
