package otlp

import (
	"crypto/sha256"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/internal/diag"
)

const holes = "the trace has holes: "

// What the OpenTelemetry bridge writes.
const (
	ownSpanPrefix = "tlatrace line " // names a child of the span that ends with the tracer
	closingDesc   = "the tracer closes"
)

// Run reads the OTLP files of one run. A span's parent is often another service's, so only all the files
// together show what is missing.
type Run struct {
	// Foreign makes a record of each span, span event and log record, for a mapping.
	Foreign bool
	Warn    func(warning error)

	first    string // the name of the first file
	exports  int    // read so far
	hasLines bool

	seenSpans map[spanID][][sha256.Size]byte
	seenLogs  map[[sha256.Size]byte]int // the export that held each
	children  []child
	holes     []*diag.Error

	// uncounted holds, by logger, its lines less those that the seq of its closing line counts.
	uncounted map[string]int64
}

type spanID struct{ trace, span string }

type child struct {
	parent spanID
	name   string
	at     diag.Pos
}

func (run *Run) begin(name string) {
	if run.first == "" {
		run.first, run.uncounted = name, map[string]int64{}
		run.seenSpans, run.seenLogs = map[spanID][][sha256.Size]byte{}, map[[sha256.Size]byte]int{}
	}
}

// noteLine notes what a trace line shows of its logger.
func (run *Run) noteLine(line string) {
	if fields := gjson.GetMany(line, `\#trace`, "logger", "seq", "desc"); !fields[0].Exists() {
		logger := fields[1].String()
		if run.uncounted[logger]++; fields[3].Str == closingDesc {
			run.uncounted[logger] -= fields[2].Int()
		}
	}
}

// hasAllLines reports whether each known logger has closed, with as many lines as it says.
func (run *Run) hasAllLines() bool {
	for _, lines := range run.uncounted {
		if lines != 0 {
			return false
		}
	}
	return len(run.uncounted) > 0
}

// Check returns an error if the files that were read may not be a whole run.
func (run *Run) Check() error {
	found := run.holes
	for _, c := range run.children {
		if run.seenSpans[c.parent] != nil {
			continue
		}
		hole := c.at.Errorf("the parent of span %q is missing, as when it is sampled out", c.name)
		if strings.HasPrefix(c.name, ownSpanPrefix) {
			return hole.Errorf(holes+"%s", hole.Message)
		}
		found = append(found, hole)
	}
	switch {
	case len(found) > 0 && !run.hasAllLines():
		return found[0].Errorf(holes+"%s", found[0].Message)
	case len(found) > 0:
		run.Warn(found[0].Errorf("%s (%s in all); each logger that has lines has all of them",
			found[0].Message, diag.Count(len(found), "such hole")))
	case run.first != "" && !run.hasLines && !run.Foreign:
		return diag.Pos{File: run.first}.Errorf("no span event has the attribute %s; other spans need --map", lineAttribute)
	}
	return nil
}
