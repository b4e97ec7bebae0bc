// Package instrument records a run of a Go program as a trace, which tlatrace
// checks against a TLA+ spec.
//
// Make one [Tracer] for each node, and write one statement for each action of
// the spec:
//
//	n.mu.Lock()
//	n.tracer.Receive(m.Token)
//	n.promised = m.Ballot
//	n.tracer.Action("Promise", n.name).Bind("m", m).Update("promised", m.Ballot, n.name).Log()
//	reply.Token = n.tracer.Token()
//	n.mu.Unlock()
//
// The caller has three duties:
//
//   - Log inside the critical section that makes the change, before anyone
//     else can see it.
//   - Put [Tracer.Token] on each message after logging its cause, and pass it
//     to [Tracer.Receive] before logging its effect.
//   - Check the error of [Tracer.Close].
//
// Tracing is off unless the [Config] or TLATRACE_DIR gives it somewhere to
// write. [New] then returns a nil *Tracer, whose methods do nothing.
//
// Values are captured at the call. Slices become sequences, structs records,
// maps functions, and a map[T]struct{} a set; see also [Set], [Model] and
// [Marshaler]. A struct field is named by its tla tag, or else by its json tag.
// After the name, the tla tag takes the options set (for a slice or a
// map[T]bool), model (for a string) and omitempty; the name "-" leaves the
// field out. docs/instrumenting.md has the whole table.
package instrument
