package validator

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input"
	"github.com/tlatrace/tlatrace/internal/jsonval"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// encode returns the text of the small trace: in the trace format if that can say
// all that the events do, and else as the log's own lines. The text is read back,
// so that no trace is handed over that does not show the failure.
func (s *shrinker) encode(source *shrinkSource, kept []int) (text []byte, mapped bool, err error) {
	ctx, options, events := context.WithoutCancel(s.ctx), source.options, s.copyOf(kept)
	options.Strict, options.Record, options.Progress, options.Timeout, options.Mapping = false, false, nil, 0, nil
	readBack := func(text []byte, err error) ([]byte, error) {
		if err != nil {
			return nil, err
		}
		options.Stdin = bytes.NewReader(text)
		r := Validate(ctx, source.spec, []string{"-"}, options)
		if r.Verdict != Rejected || !s.isSameFailure(kept, r.Failure) {
			return nil, errors.New("the events that matter cannot be written as a trace that fails in the same way")
		}
		return text, nil
	}
	text, err = readBack(s.asTrace(source, events))
	if options.Mapping = source.options.Mapping; err != nil && options.Mapping != nil {
		text, err = readBack(s.asLog(source, events))
		return text, true, err
	}
	return text, false, err
}

func (s *shrinker) isWritable(source *shrinkSource, kept []int) bool {
	_, _, err := s.encode(source, kept)
	return err == nil
}

func (s *shrinker) asTrace(source *shrinkSource, events []*tracefmt.Event) ([]byte, error) {
	var text bytes.Buffer
	w := tracefmt.NewWriter(&text)
	err := w.WriteHeader(s.header(source))
	for i, e := range events {
		cited := *e
		if e.Timed && e.VClock == nil && source.options.Skew == nil {
			cited.Call = i + 1 // so that its times are read with no --skew
		}
		cited.Seq, cited.Desc = 0, "from "+diag.Pos{File: e.File, Line: e.Line}.String()
		if e.Desc != "" {
			cited.Desc += ": " + e.Desc
		}
		err = errors.Join(err, w.Write(&cited))
	}
	return text.Bytes(), err
}

// header names the spec, and has the constants that were given directly.
func (s *shrinker) header(source *shrinkSource) tracefmt.Header {
	h, constants := s.run.session.Header(), map[string]value.Value{}
	maps.Copy(constants, h.Constants)
	maps.Copy(constants, source.options.Constants)
	h.Spec, h.Constants = source.spec.SpecName(), constants
	return h
}

func (s *shrinker) asLog(source *shrinkSource, events []*tracefmt.Event) ([]byte, error) {
	options := input.Options{Stdin: bytes.NewReader(source.stdin.Bytes()), Mapping: source.options.Mapping}
	lines, err := input.LinesOf(source.paths, options, events)
	var text bytes.Buffer
	err = errors.Join(err, tracefmt.NewWriter(&text).WriteHeader(s.header(source)))
	for _, records := range lines {
		for _, record := range records {
			line := strings.TrimSpace(record.Text)
			if body, isObject := strings.CutSuffix(line, "}"); isObject && strings.Contains(body, `":`) {
				from := diag.Pos{File: record.File, Line: record.Line}.String()
				line = fmt.Sprintf(`%s,"shrunk_from":%s}`, body, jsonval.AppendString(nil, from))
			}
			text.WriteString(line + "\n")
		}
	}
	return text.Bytes(), err
}
