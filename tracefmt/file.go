package tracefmt

import (
	"errors"
	"io"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/jsonval"
)

// file reads the events of one file, one ahead of its user.
type file struct {
	reader  *Reader
	records splitter
	queued  []record // made from ITF or OTLP, which are read whole
	sniffed bool
	head    *Event // nil at the end
	source  record // of head
	order   int64  // head's place among other files' events
}

func (f *file) nextRecord() (record, error) {
	if len(f.queued) > 0 {
		r := f.queued[0]
		f.queued = f.queued[1:]
		return r, nil
	}
	r, err := f.records.next()
	if err != nil || f.sniffed {
		return r, err
	}
	f.sniffed = true
	switch {
	case isOTLP(r.text):
		f.queued, err = fromOTLP(r, &f.records, &f.reader.spans, f.reader.options.Convert != nil)
	case hasList(r.text, "states") && gjson.Get(r.text, "vars.0").Type == gjson.String:
		f.queued, err = fromITF(f.records.name, r, f.reader.options.Convert != nil)
		if more, end := f.records.next(); err == nil && end == nil {
			err = diag.Pos{File: f.records.name, Line: more.line}.Errorf("an ITF file holds one trace, and here more follows")
		} else if err == nil && !errors.Is(end, io.EOF) {
			err = end
		}
	default:
		return r, nil
	}
	if err != nil {
		return r, err
	}
	return f.nextRecord()
}

func hasList(text, key string) bool {
	return strings.Contains(text, `"`+key+`"`) && gjson.Get(text, key).IsArray()
}

// advance reads the next event into head.
func (f *file) advance() error {
	for f.head = nil; f.head == nil; {
		r, err := f.nextRecord()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		f.source = r
		if err := f.decode(r); err != nil {
			at := diag.Pos{File: f.records.name, Line: r.line}
			if broken, ok := errors.AsType[*jsonval.Error](err); ok {
				if at.Line += strings.Count(r.text[:min(broken.Offset, len(r.text))], "\n"); r.open && isCutShort(r.text) {
					f.head = nil
					f.reader.cut = append(f.reader.cut, at.String())
					return nil
				}
			}
			return at.Wrap(err)
		}
	}
	return nil
}

func (f *file) decode(r record) (err error) {
	if convert := f.reader.options.Convert; convert != nil && !gjson.Get(r.text, `\#trace`).Exists() {
		if f.head, err = convert(r.text); f.head != nil {
			f.head.File, f.head.Line = f.records.name, r.line
		}
		return err
	}
	var header *Header
	if f.head, header, err = f.reader.parser.parse(f.records.name, r); err != nil || header == nil {
		return err
	}
	return f.reader.addHeader(header)
}

// isCutShort reports whether a line ends in the middle of a JSON object.
func isCutShort(line string) bool {
	start := strings.IndexByte(line, '{')
	if start < 0 {
		return false
	}
	broken, ok := errors.AsType[*jsonval.Error](jsonval.Check(line[start:]))
	return ok && broken.Unfinished
}
