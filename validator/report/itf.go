package report

import (
	"errors"
	"io"
	"strconv"

	"github.com/tlatrace/tlatrace/internal/jsonval"
	"github.com/tlatrace/tlatrace/validator"
)

// ITF writes the states of a run in the Informal Trace Format, which the viewers
// of Apalache and Quint read. The result must be of one instance, accepted under
// Options.Record.
func ITF(w io.Writer, r *validator.Result) error {
	if r.Verdict != validator.Accepted || len(r.Steps) == 0 {
		return errors.New("only an accepted, recorded run has states to write")
	}
	if r.Instances > 1 {
		return errors.New("ITF holds one behaviour, and the trace has several instances; choose one with --instance")
	}
	b := jsonval.AppendString([]byte(`{"#meta":{"format":"ITF","source":`), r.Spec)
	b = append(b, `},"vars":[`...)
	for i, name := range r.Vars {
		if i > 0 {
			b = append(b, ',')
		}
		b = jsonval.AppendString(b, name)
	}
	b = append(b, `],"states":[`...)
	for i, step := range r.Steps {
		if i > 0 {
			b = append(b, ',')
		}
		b = jsonval.AppendString(append(b, "\n"+`{"#meta":{"index":`+strconv.Itoa(i)+`,"step":`...), step.Call)
		b = append(b, '}')
		for v, name := range r.Vars {
			b = jsonval.AppendITF(append(jsonval.AppendString(append(b, ','), name), ':'), step.State[v])
		}
		if _, err := w.Write(append(b, '}')); err != nil {
			return err
		}
		b = b[:0]
	}
	_, err := io.WriteString(w, "\n]}\n")
	return err
}
