package report

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
	"github.com/tlatrace/tlatrace/validator"
)

// timeline is a run as the page draws it. Rows refer to each other by index.
type timeline struct {
	Rows   []row `json:"rows,omitempty"`
	Values []any `json:"values,omitempty"` // as in valueTable
	// Failing is the row of the failure, or -1.
	Failing int `json:"failing"`
	// Causes lists the rows that led to it.
	Causes []int `json:"causes"`
	// Lanings are the ways to deal the rows into lanes. The rows hold the lanes of the first.
	Lanings []laning `json:"lanings"`
	// Excerpts quote the spec and the program, by the places that cite them.
	Excerpts map[string]*excerpt `json:"excerpts"`
}

// row is one step.
type row struct {
	Number   int     `json:"number,omitempty"` // of the event, or of a counterexample's state
	Kind     rowKind `json:"kind,omitempty"`
	Lane     string  `json:"lane,omitempty"`
	Instance string  `json:"instance,omitempty"`
	Call     string  `json:"call"`
	// Changes take the instance's previous state to this one. Each lists a
	// variable's name, the keys below it and the new value there, or gone.
	Changes [][]int `json:"changes,omitempty"`
	// From lists the rows whose messages this one receives.
	From []int `json:"from,omitempty"`
	// Span is when an operation began and, if that is known, when it ended: in seconds from the first.
	Span []float64 `json:"span,omitempty"`
	// Outcome is set for an operation that failed, or may not have taken place.
	Outcome tracefmt.Outcome `json:"outcome,omitempty"`
}

// rowKind is empty for an event that was explained.
type rowKind string

const (
	initialRow     rowKind = "initial"
	hiddenRow      rowKind = "hidden"
	unexplainedRow rowKind = "unexplained"
)

// logLine is what the trace says at a row.
type logLine struct {
	Place   string `json:"place"`
	Text    string `json:"text"`
	Source  string `json:"source,omitempty"`
	Desc    string `json:"desc,omitempty"`
	TraceID string `json:"trace_id,omitempty"`
	SpanID  string `json:"span_id,omitempty"`
}

func isLogged(s validator.Step) bool { return s.Event != nil && !s.Hidden }

func logLines(steps []validator.Step) []*logLine {
	lines := make([]*logLine, len(steps))
	for i, s := range steps {
		if e := s.Event; isLogged(s) {
			lines[i] = &logLine{place(e.File, e.Line), strings.TrimSpace(e.Text), e.Source, e.Desc, e.TraceID, e.SpanID}
		}
	}
	return lines
}

// initialStatesInPlace moves each initial state down to its instance's first
// step, so that a run of many instances does not open with all of them.
func initialStatesInPlace(steps []validator.Step) []validator.Step {
	lastOf := map[string]int{}
	for i, s := range steps {
		lastOf[s.Instance] = i
	}
	if len(lastOf) == 1 {
		return steps
	}
	placed, waiting := make([]validator.Step, 0, len(steps)), map[string][]validator.Step{}
	for i, s := range steps {
		if waiting[s.Instance] = append(waiting[s.Instance], s); s.Event != nil || i == lastOf[s.Instance] {
			placed, waiting[s.Instance] = append(placed, waiting[s.Instance]...), waiting[s.Instance][:0]
		}
	}
	return placed
}

func newTimeline(r *validator.Result, steps []validator.Step) *timeline {
	t := &timeline{
		Rows: make([]row, len(steps)), Failing: failingRow(r,
			steps), Lanings: laningsOf(steps), Excerpts: excerptsOf(r),
	}
	values, lanes, states := newValueTable(), t.Lanings[0].Lanes, map[string][]value.Value{}
	t.Lanings[0].Lanes = nil
	posts := map[string]*post{}
	for i, s := range steps {
		before := states[s.Instance]
		if posts[s.Instance] == nil {
			posts[s.Instance] = newPost(s.State)
		}
		var changes []change
		if s.State != nil {
			changes, states[s.Instance] = stateChanges(r.Vars, before, s.State), s.State
		}
		t.Rows[i] = row{
			Number: s.Number, Kind: kindOf(s, before == nil), Lane: lanes[i], Instance: s.Instance, Call: s.Call,
			Changes: values.encode(changes), From: posts[s.Instance].pass(i, s, changes),
		}
		if r.States != nil {
			t.Rows[i].Number = i + 1
		}
	}
	addSpans(t.Rows, steps)
	for receiver, senders := range clockArrows(steps) {
		t.Rows[receiver].From = append(t.Rows[receiver].From, senders...)
	}
	for i := range t.Rows {
		slices.Sort(t.Rows[i].From)
		t.Rows[i].From = slices.Compact(t.Rows[i].From)
	}
	if t.Values = values.entries; t.Failing >= 0 {
		t.Causes = causes(t.Rows, t.Failing, r.Failure)
	}
	return t
}

// addSpans gives the times of an operation to the last of its steps.
func addSpans(rows []row, steps []validator.Step) {
	var first *tracefmt.Event
	for i, s := range steps {
		if !isLogged(s) || i+1 < len(steps) && steps[i+1].Event == s.Event {
			continue
		}
		e := s.Event
		if rows[i].Outcome = e.Outcome; !e.Timed {
			continue
		}
		first = cmp.Or(first, e)
		rows[i].Span = []float64{time.Duration(e.Begin - first.Begin).Seconds()}
		if e.Outcome != tracefmt.Unknown {
			rows[i].Span = append(rows[i].Span, time.Duration(e.End-first.Begin).Seconds())
		}
	}
}

func kindOf(s validator.Step, first bool) rowKind {
	switch {
	case s.State == nil:
		return unexplainedRow
	case s.Hidden:
		return hiddenRow
	case s.Event == nil && first:
		return initialRow
	}
	return ""
}

func failingRow(r *validator.Result, steps []validator.Step) int {
	switch {
	case r.Failure == nil:
		return -1
	case r.States != nil:
		return len(steps) - 1
	}
	return slices.IndexFunc(steps, func(s validator.Step) bool { return isLogged(s) && s.Number == r.Failure.Event })
}
