package tracefmt

import (
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tlatrace/tlatrace/internal/jsonval"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Writer writes a trace, with one call of Write for each line.
type Writer struct {
	out  io.Writer
	line []byte
}

// NewWriter returns a Writer to out.
func NewWriter(out io.Writer) *Writer { return &Writer{out: out} }

func (w *Writer) key(name string) {
	if last := w.line[len(w.line)-1]; last != '{' {
		w.line = append(w.line, ',')
	}
	w.line = append(jsonval.AppendString(w.line, name), ':')
}

func (w *Writer) text(name, s string) {
	if s != "" {
		w.key(name)
		w.line = jsonval.AppendString(w.line, s)
	}
}

func (w *Writer) count(name string, n int) {
	w.key(name)
	w.line = strconv.AppendInt(w.line, int64(n), 10)
}

func (w *Writer) list(name string, values []value.Value) {
	if len(values) > 0 {
		w.key(name)
		w.line = jsonval.AppendList(w.line, values)
	}
}

func (w *Writer) object(name string, size int, fill func(i int)) {
	if size > 0 {
		w.key(name)
		w.line = append(w.line, '{')
		for i := range size {
			fill(i)
		}
		w.line = append(w.line, '}')
	}
}

func (w *Writer) finish() error {
	w.line = append(w.line, "}\n"...)
	_, err := w.out.Write(w.line)
	return err
}

// WriteHeader writes the header, which must come first.
func (w *Writer) WriteHeader(h Header) error {
	w.line = append(w.line[:0], '{')
	w.count("#trace", Version)
	w.text("spec", h.Spec)
	names := slices.Sorted(maps.Keys(h.Constants))
	w.object("constants", len(names), func(i int) {
		w.key(names[i])
		w.line = jsonval.Append(w.line, h.Constants[names[i]])
	})
	var complete []value.Value
	for _, name := range h.Complete {
		complete = append(complete, value.String(name))
	}
	w.list("complete", complete)
	return w.finish()
}

// Write writes an event. The format has no form for what only a mapping can
// say, so an event with Ways, expressions or a gap in its arguments is an error.
func (w *Writer) Write(e *Event) error {
	if e.Terms != nil && e.Terms.Rule.Evaluates ||
		e.Ways != nil || e.ArgExprs != nil || e.When != "" || slices.Contains(e.Args, value.Value{}) {
		return e.pos().Errorf("the event stands for several steps, or has an argument that is not a value, " +
			"which a trace file cannot say")
	}
	w.line = append(w.line[:0], '{')
	w.order(e)
	w.text("instance", e.Instance)
	w.text("#start", string(e.Starts))
	w.text("#dump", string(e.Dump))
	if e.Loops {
		w.key("#loop")
		w.line = append(w.line, "true"...)
	}
	if e.Call != 0 {
		w.key("#call")
		w.line = strconv.AppendInt(w.line, int64(e.Call), 10)
	}
	w.text("#outcome", string(e.Outcome))
	w.text("event", e.Name)
	w.list("event_args", e.Args)
	w.object("bind", len(e.Bind), func(i int) {
		w.key(e.Bind[i].Name)
		w.line = jsonval.Append(w.line, e.Bind[i].Value)
	})
	var clashing []Var
	for _, v := range e.Vars {
		if isReserved(v.Name) || strings.HasPrefix(v.Name, "#") {
			clashing = append(clashing, v)
		} else {
			w.variable(v)
		}
	}
	w.object("#vars", len(clashing), func(i int) { w.variable(clashing[i]) })
	w.text("desc", e.Desc)
	w.text("source", e.Source)
	w.text("trace_id", e.TraceID)
	w.text("span_id", e.SpanID)
	return w.finish()
}

func (w *Writer) order(e *Event) {
	if e.HasClock {
		w.count("clock", e.Clock)
	}
	loggers := slices.Sorted(maps.Keys(e.VClock))
	w.object("vclock", len(loggers), func(i int) { w.count(loggers[i], e.VClock[loggers[i]]) })
	if e.Timed {
		w.text("start", time.Unix(0, e.Begin).UTC().Format(time.RFC3339Nano))
		w.text("end", time.Unix(0, e.End).UTC().Format(time.RFC3339Nano))
	}
	w.text("logger", e.Logger)
	if e.Seq != 0 {
		w.count("seq", e.Seq)
	}
}

func (w *Writer) variable(v Var) {
	w.key(v.Name)
	w.line = append(w.line, '[')
	for i, u := range v.Updates {
		if i > 0 {
			w.line = append(w.line, ',')
		}
		w.line = append(w.line, '{')
		w.text("op", u.Op)
		w.key("path")
		w.line = jsonval.AppendList(w.line, u.Path)
		w.key("args")
		w.line = append(jsonval.AppendList(w.line, u.Args), '}')
	}
	w.line = append(w.line, ']')
}
