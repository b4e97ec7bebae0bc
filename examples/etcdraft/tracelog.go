package main

import (
	"cmp"
	"encoding/json"
	"io"

	"go.etcd.io/raft/v3"
)

// traceLog writes raft's events as Traceetcdraft.tla reads them.
type traceLog struct {
	encoder *json.Encoder
	err     error

	starting bool
	latest   *raft.TracingEvent // while starting
}

func newTraceLog(w io.Writer) *traceLog { return &traceLog{encoder: json.NewEncoder(w)} }

// TraceEvent makes a traceLog a [raft.TraceLogger].
func (t *traceLog) TraceEvent(event *raft.TracingEvent) {
	if t.starting {
		t.latest = event
	} else {
		t.write(event)
	}
}

// asOneStep logs a node's start as the spec has it: one InitState, with the
// state that was loaded. Raft logs InitState before it loads anything, and then
// two more events, so the spec would reject every restart.
func (t *traceLog) asOneStep(start func()) {
	t.starting = true
	start()
	t.starting = false
	t.write(struct {
		Name string `json:"name"`
		*raft.TracingEvent
	}{"InitState", t.latest})
}

func (t *traceLog) write(event any) {
	t.err = cmp.Or(t.err, t.encoder.Encode(map[string]any{"tag": "trace", "event": event}))
}
