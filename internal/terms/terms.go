// Package terms holds what a mapping says in TLA+: conditions on steps, and values that depend on
// the state. A mapping writes them, events carry them, and a search has the spec evaluate them.
package terms

import (
	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/tla/value"
)

// The names by which an expression sees the log.
const (
	Line     = "line"
	Previous = "previous"
)

// Expr is some TLA+ text. A spec compiles each *Expr once.
type Expr struct {
	Text string
	Pos  diag.Pos // of the text's first character
	// Prefix and Suffix go around the text, as the braces that make a set of x \in S : P.
	Prefix, Suffix string
	// Primes allows the expression to read the next state. With Stateless, it can read none.
	Primes, Stateless bool
	// NamesModels lets it name the model values of a .cfg file, as a report prints them.
	NamesModels bool
	// Comment is what YAML took for a comment at the end of the text, from its # on.
	Comment string
}

// Rule is what all the events of one rule share.
type Rule struct {
	Line int // in the mapping
	// Ways has the shape of the event's ways. A step with no terms is nil.
	Ways [][]*Step
	// Evaluates says that the rule has an expression, and Remembers that the mapping may read Previous.
	Evaluates, Remembers bool
}

// Step is the terms of one spec step.
type Step struct {
	When []*Expr // hold before the step
	Args []Arg   // nil, or one for each of the step's arguments
	// Until, if set, repeats the step up to Max times. Its unprimed variables are those before the first.
	Until *Expr
	Max   int
	After []After
}

// Arg is an argument that the state decides. The zero Arg is one that it does not.
type Arg struct {
	Value *Expr
	// Set holds the values to try, and Exists is the condition that it is not empty.
	Set, Exists *Expr
}

// After is a condition on a run of steps. Its unprimed variables are those before the
// first of them, and its primed ones those after the last.
type After struct {
	*Expr
	Earlier int // how many steps the run has before its last
}

// Update is a logged update whose path or arguments the state decides.
type Update struct {
	Var, Op    string
	Path, Args []Operand
}

// Operand is a logged value, or else an expression.
type Operand struct {
	Value value.Value
	Expr  *Expr
}

// Event is the terms of one event.
type Event struct {
	Rule *Rule
	// Updates follow the event's own.
	Updates []Update
	// Line is the JSON that expressions see, and Previous that of the line before, of the same logger and instance.
	Line, Previous string
}

// Carrier is embedded in a public event, so that the terms travel with it and stay out of its API.
type Carrier struct{ Terms *Event }

// Origins is embedded likewise in a mapping that was read from a file. It has what only the file can tell.
type Origins struct {
	// Written has the place of each expression, by its text and the line of the part that holds it.
	Written map[Key]Expr
	// Blanks are the keys with an empty or zero value, which a field cannot tell from none.
	Blanks []Blank
	// KeyLines has the line of each top-level key.
	KeyLines map[string]int
}

// Blank is a key with an empty or zero value.
type Blank struct {
	Key      string
	Line     int
	InHidden bool
}

// Key finds an expression in Origins.
type Key struct {
	Line int
	Text string
}
