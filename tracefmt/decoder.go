package tracefmt

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input/records"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Decoder turns the lines of one run into events, and keeps its header. It is for lines that come by some
// other way than a file: unlike a [Reader], it neither orders them nor looks for lost ones, and it reads each
// time by itself.
type Decoder struct {
	options Options
	said    []string // the warnings that were given
	parser  parser
	header  Header
	used    bool // the header has been asked for
}

// NewDecoder returns a Decoder for one run.
func NewDecoder(options Options) *Decoder {
	return &Decoder{options: options, parser: parser{timed: options.Timed}}
}

// Decode returns the event of the text at a line of a file. It returns nil for a header.
func (d *Decoder) Decode(file string, line int, text string) (*Event, error) {
	r := records.Record{File: file, Line: line, Text: text}
	e, header, err := d.parser.parse(r)
	if err == nil && header != nil {
		err = d.addHeader(header)
	}
	doubts := d.parser.doubts
	if d.parser.doubts = nil; err != nil {
		return nil, r.Fault(err)
	}
	for _, doubt := range doubts {
		if d.options.Warn != nil && !slices.Contains(d.said, doubt) && len(d.said) < 100 {
			d.said = append(d.said, doubt)
			d.options.Warn(diag.Pos{File: file, Line: line}.Errorf("%s", doubt))
		}
	}
	return e, nil
}

// Header returns the header, which is zero if there has been none. It then stays as it is: a header that
// comes later is an error, unless it says the same.
func (d *Decoder) Header() Header {
	d.used = true
	return d.header
}

func (d *Decoder) addHeader(h *Header) error {
	first := d.header
	if first.Line == 0 {
		if d.used {
			return fmt.Errorf("a header must come before the first event")
		}
		d.header = *h
		return nil
	}
	sorted := func(names []string) []string { return slices.Compact(slices.Sorted(slices.Values(names))) }
	var differs string
	switch {
	case h.Spec != first.Spec && h.Spec != "" && first.Spec != "": // only some tracers learn it from their run
		differs = fmt.Sprintf("the spec: %q against %q", h.Spec, first.Spec)
	case !slices.Equal(sorted(h.Complete), sorted(first.Complete)):
		differs = fmt.Sprintf("complete: [%s] against [%s]",
			strings.Join(h.Complete, ", "), strings.Join(first.Complete, ", "))
	default:
		names := slices.AppendSeq(slices.Collect(maps.Keys(h.Constants)), maps.Keys(first.Constants))
		for _, name := range sorted(names) {
			if a, b := h.Constants[name], first.Constants[name]; !a.Equal(b) && differs == "" {
				differs = fmt.Sprintf("the constant %s: %s against %s", name, shown(a), shown(b))
			}
		}
	}
	if differs == "" {
		d.header.Spec = cmp.Or(first.Spec, h.Spec)
		return nil
	}
	return fmt.Errorf("this header disagrees with the one at %s:%d on %s", first.File, first.Line, differs)
}

func shown(v value.Value) string {
	if !v.IsValid() {
		return "nothing"
	}
	return v.Brief(80)
}
