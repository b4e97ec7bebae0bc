package specmap

import (
	"github.com/tlatrace/tlatrace/internal/terms"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Mapping says how the lines of a program's own log become events. Its fields
// are the keys of a mapping file, which docs/mappings.md describes.
type Mapping struct {
	// Version is the version of the format: 1, or 0 for the same.
	Version int `yaml:"version"`
	// Spec, Config, Init and Next name the spec and its parts, unless the caller does.
	// A relative path starts at the folder of File. The Config "none" is no file at all.
	Spec   string `yaml:"spec"`
	Config string `yaml:"config"`
	Init   string `yaml:"init"`
	Next   string `yaml:"next"`
	// Invariants are checked besides the spec's own.
	Invariants []string `yaml:"invariants"`
	// Define holds TLA+ definitions, for the expressions of all rules.
	Define string `yaml:"define"`
	// Constants and Complete mean what they do in a trace's header.
	Constants map[string]value.Value `yaml:"constants"`
	Complete  []string               `yaml:"complete"`

	// Pattern holds regular expressions. The named groups of the first that a line of text matches are its fields.
	Pattern []string `yaml:"pattern"`
	// Calls, if set, pairs the line that begins an operation with the one that ends it.
	Calls *Calls `yaml:"calls"`

	// Within is the path of an object in each line. All other paths start there, and so does line.
	Within string `yaml:"within"`

	// These give the event's keys of the same names, from lines that have them.
	Logger   *Source `yaml:"logger"`
	Instance *Source `yaml:"instance"`
	Clock    *Source `yaml:"clock"`
	VClock   *Source `yaml:"vclock"`
	Start    *Source `yaml:"start"`
	End      *Source `yaml:"end"`
	Source   *Source `yaml:"source"`
	TraceID  *Source `yaml:"trace_id"`
	SpanID   *Source `yaml:"span_id"`
	// TimeUnit is that of each start and end that is a number: s, ms, us or ns. If empty, its size tells.
	TimeUnit string `yaml:"time_unit"`
	// Strict makes an error of each warning, and of each line that no rule takes or drops.
	Strict bool `yaml:"strict"`
	// Kind is the field by which lines that no rule takes are counted.
	Kind string `yaml:"kind"`

	// Tables translate values; a Source names one.
	Tables map[string]map[string]value.Value `yaml:"tables"`
	Hidden Hidden                            `yaml:"hidden"`
	// Rules are tried in order, and the first that matches takes the line.
	Rules []Rule `yaml:"rules"`

	// File, and each part's Line, place errors.
	File string `yaml:"-"`
	Line int    `yaml:"-"`
	origins
}

type origins = terms.Origins

// Calls says which lines begin and end an operation. The rules see the two as one line: the second, with
// the fields of the first that it lacks, and all of the first under $call.
type Calls struct {
	// By names the caller, who has one call open at a time. If nil, it is the mapping's Logger.
	By *Source `yaml:"by"`
	// These are matched as a rule's Match is. A call that no line ends has an unknown outcome.
	Begin   map[string][]string `yaml:"begin"`
	Done    map[string][]string `yaml:"done"`
	Failed  map[string][]string `yaml:"failed"`
	Unknown map[string][]string `yaml:"unknown"`
	// Same lists fields that the line which ends a call, if it has them, must share with the one that began it.
	Same []string `yaml:"same"`
	Line int      `yaml:"-"`
}

// Hidden allows steps that the program does not log.
type Hidden struct {
	Actions []string `yaml:"actions"` // any, if empty
	Max     int      `yaml:"max"`     // before each event
	Line    int      `yaml:"-"`
}

// Rule turns some lines into events.
type Rule struct {
	// Match gives, for gjson paths, the values that the line may have there.
	Match map[string][]string `yaml:"match"`
	// Has lists paths that the line must have.
	Has []string `yaml:"has"`
	// Same lists paths at which the line must have one and the same value.
	Same []string `yaml:"same"`

	Call    `yaml:",inline"`
	Updates []Update `yaml:"updates"`

	// Outcome is "done", "failed" or "unknown". If empty, it is that of the call, or done.
	Outcome string `yaml:"outcome"`
	// Optional says that a run may have no line for this rule, so that is no cause for a warning.
	Optional bool `yaml:"optional"`
	// Drop takes the line and makes no event.
	Drop bool `yaml:"drop"`
	// Hold adds the line to the next event of the same logger and instance.
	Hold bool `yaml:"hold"`
	// Starts is "initial" or "midrun" if the line gives the first state.
	Starts string `yaml:"starts"`
}

// Call is the spec's side of an event: an action, or else a sequence of calls,
// or one of several. The zero Call is any action.
type Call struct {
	Action     string            `yaml:"action"`
	ActionFrom *Source           `yaml:"action_from"`
	Args       []Source          `yaml:"args"`
	Bind       map[string]Source `yaml:"bind"`
	// When is a TLA+ condition on the state before the call. After is one on the
	// whole call, in which primed variables are those at its end.
	When  string `yaml:"when"`
	After string `yaml:"after"`
	// Until repeats the action until it holds, at most Max times (100 if zero). It is read as After is.
	Until string `yaml:"until"`
	Max   int    `yaml:"max"`

	Sequence []Call `yaml:"sequence"`
	OneOf    []Call `yaml:"one_of"`
	Line     int    `yaml:"-"`
}

// Update is a logged change to a variable, or an observation of it.
type Update struct {
	Var string   `yaml:"var"`
	At  []Source `yaml:"at"`
	Op  string   `yaml:"op"` // of the trace format; Update if empty
	// Value is the op's one argument; Args gives any number.
	Value *Source  `yaml:"value"`
	Args  []Source `yaml:"args"`
	Line  int      `yaml:"-"`
}

// Source is where a value comes from. In a file, a string is short for From.
type Source struct {
	// Exactly one of these five is set. Pick and Any serve only as arguments, and TLA in updates too.
	From  string      `yaml:"from"` // a gjson path, or $prefix for the text before the JSON
	Const value.Value `yaml:"const"`
	TLA   string      `yaml:"tla"`
	Pick  string      `yaml:"pick"` // x \in S : P, of which each x is tried
	Any   bool        `yaml:"any"`  // not logged

	// These change the value, or each element of an array, in this order.
	Table  string `yaml:"table"`
	Int    bool   `yaml:"int"` // read a string of digits as an integer
	Add    int    `yaml:"add"`
	Prefix string `yaml:"prefix"`

	Line int `yaml:"-"`
}
