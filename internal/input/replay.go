package input

import (
	"errors"
	"io"

	"github.com/tlatrace/tlatrace/internal/input/mapping"
	"github.com/tlatrace/tlatrace/internal/input/records"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// Replay returns a session with the spec that s has open, which gives events in
// place of those of the trace. They are numbered anew, and not changed.
func (s *Session) Replay(events []*tracefmt.Event) (*Session, error) {
	t, err := OpenTrace(nil, Options{Warn: func(error) {}})
	if err != nil {
		return nil, err
	}
	t.Name, t.header, t.ahead = s.Name, s.header, events
	again := *s
	again.Trace, again.Count, again.pending = t, 0, pending{}
	again.audit = newAudit(s.audit.vars, t.Warn)
	return &again, nil
}

// LinesOf reads a mapped log again, and returns for each of some of its events
// the records that make it: those that were held for it, and then its own.
func LinesOf(paths []string, o Options, events []*tracefmt.Event) ([][]records.Record, error) {
	type place struct {
		file string
		line int
		text string // a line may hold a whole array
	}
	index := map[place]int{}
	for i, e := range events {
		index[place{e.File, e.Line, e.Text}] = i
	}
	mapper, err := mapping.New(o.Mapping)
	if err != nil {
		return nil, err
	}
	log, err := openFiles(paths, o.Stdin, records.Options{Foreign: true})
	if err != nil {
		return nil, err
	}
	defer log.Close()
	lines, held := make([][]records.Record, len(events)), map[[2]string][]records.Record{}
	take := func(record records.Record) {
		e, role, err := mapper.Map(record)
		if e == nil || err != nil { // the first reading has reported any fault
			return
		}
		writer := [2]string{e.Logger, e.Instance}
		if held[writer] = append(held[writer], record); role == mapping.Held {
			return
		}
		if i, wanted := index[place{e.File, e.Line, e.Text}]; wanted {
			lines[i] = append(lines[i], held[writer]...)
		}
		delete(held, writer)
	}
	pairer := mapper.NewPairer(func(error) {})
	for file := range log.Len() {
		for record, err := log.Read(file); !errors.Is(err, io.EOF); record, err = log.Read(file) {
			if err != nil {
				return nil, err
			}
			if record, some, _ := pairer.Take(record); some && !record.IsHeader() {
				take(record)
			}
		}
	}
	for _, record := range pairer.Finish("") {
		take(record)
	}
	return lines, nil
}
