package tracetest

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/tlatrace/tlatrace/tracefmt"
)

// recorder collects the lines of a driven system's tracers.
type recorder struct {
	mu   sync.Mutex
	text []byte

	decoder  *tracefmt.Decoder
	lines    int
	instance *string // of the first event
}

func (r *recorder) Write(p []byte) (int, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.text = append(r.text, p...)
	return len(p), nil
}

// take returns the events since its last call. They lose their clocks, as their order is known.
func (r *recorder) take(warn func(error)) (events []*tracefmt.Event, err error) {
	r.mu.Lock()
	end := bytes.LastIndexByte(r.text, '\n') + 1
	text := string(r.text[:end])
	r.text = append(r.text[:0], r.text[end:]...)
	r.mu.Unlock()
	if r.decoder == nil {
		r.decoder = tracefmt.NewDecoder(tracefmt.Options{Warn: warn})
	}
	for line := range strings.Lines(text) {
		r.lines++
		e, err := r.decoder.Decode("the system's trace", r.lines, strings.TrimSpace(line))
		if err != nil {
			return nil, err
		}
		if e == nil {
			continue
		}
		if r.instance == nil {
			r.instance = &e.Instance
		}
		switch {
		case e.Instance != *r.instance:
			return nil, fmt.Errorf("a driven system is one instance, but logged %q and %q", *r.instance, e.Instance)
		case e.Starts != "" || e.Outcome == tracefmt.Pending || e.Outcome == tracefmt.Unknown:
			return nil, errors.New("a driven system logs whole steps: no first state, and no operation that is open")
		}
		events = append(events, &tracefmt.Event{
			Step: e.Step, Vars: e.Vars, Outcome: e.Outcome, Ignored: e.Ignored,
			Logger: e.Logger, Desc: e.Desc, Source: e.Source,
		})
	}
	return events, nil
}
