package machine

import "github.com/tlatrace/tlatrace/internal/diag"

// TraceReader is a Worker whose spec may read a trace file by itself.
type TraceReader interface {
	// LinesRead reports whether the spec has read such a file, or a list of records in a module.
	LinesRead() bool
	// LinesAreWritten reports the latter. That list may be a table, and no trace.
	LinesAreWritten() bool
	// LineIn returns the first line that the steps from s look at; or none.
	LineIn(s State) Line
	// LineAtFault returns the line that is being read when the steps from s cannot be evaluated; or none.
	LineAtFault(s State) Line
	// Obstacles says why the steps from s do not take the lines that they look at.
	Obstacles(s State) Obstacles
	// AsksEnabled reports whether the broken property has an ENABLED in it.
	AsksEnabled(b *Broken) bool
}

// Line is a record of a trace file. Its Pos is zero if there is none.
type Line struct {
	diag.Pos
	// Index is its place in the sequence that the spec took it from, and Last says that it ends that.
	// It is counted from the end, so that it also grows in a spec that keeps only the rest of the trace.
	Index int
	Last  bool
}

// Obstacles is what keeps a trace spec from going on.
type Obstacles struct {
	Failed []Obstacle
	// Lines holds the first line that each way read, once.
	Lines []Line
	// Passed holds the states that some way reaches. A constraint may rule them out.
	Passed []State
}

// Obstacle is the nearest of the attempts that fail for one reason.
type Obstacle struct {
	Line   Line // the first that the attempt read
	Fit    Fit
	Held   int
	Reason Reason
	// Unknown, if no action at all takes the kind of event that the line has, says so in words.
	Unknown string
}

// Fit is how likely an action is to be the one that a line means.
type Fit int

// The fits, from the worst.
const (
	OtherEvent Fit = iota // it asks for another kind of event
	ReadsNoLine
	Silent     // it would not move on in the trace
	AnyEvent   // it reads the line, and does not ask for its kind
	NamesEvent // it fails before it reads the line, but would ask for this kind
	SameEvent
)
