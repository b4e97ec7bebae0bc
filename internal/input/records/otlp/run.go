package otlp

import (
	"cmp"
	"crypto/sha256"
	"maps"
	"slices"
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

	seen, older memory
	orphans     map[spanID]child // by the parent that has not come
	dropping    *diag.Error      // the first of the items that dropped something
	drops       int

	// uncounted holds, by logger, its lines less those that the seq of its closing line counts.
	uncounted map[string]int64
}

type spanID struct{ trace, span string }

type child struct {
	name string
	at   diag.Pos
}

func (c child) compare(d child) int {
	return cmp.Or(cmp.Compare(c.at.File, d.at.File), c.at.Line-d.at.Line, cmp.Compare(c.name, d.name))
}

// memory holds the digests of what was read.
type memory struct {
	spans map[spanID][][sha256.Size]byte
	logs  map[[sha256.Size]byte]int // the export that held each
}

func newMemory() memory { return memory{map[spanID][][sha256.Size]byte{}, map[[sha256.Size]byte]int{}} }

// remembered is how many of its latest spans and log records a live run knows at least.
const remembered = 50_000

func (run *Run) forget() {
	if len(run.seen.spans)+len(run.seen.logs) > remembered {
		run.older, run.seen = run.seen, newMemory()
	}
	for parent, c := range run.orphans { // those that are left still show that there are holes
		if len(run.orphans) <= remembered {
			break
		}
		if !strings.HasPrefix(c.name, ownSpanPrefix) {
			delete(run.orphans, parent)
		}
	}
}

func (run *Run) contentsOf(id spanID) [][sha256.Size]byte {
	return slices.Concat(run.seen.spans[id], run.older.spans[id])
}

func (run *Run) noteSpan(id spanID, content [sha256.Size]byte, parent spanID, as child) {
	if id.span != "" {
		id = spanID{strings.Clone(id.trace), strings.Clone(id.span)} // or they would keep the whole export
		run.seen.spans[id] = append(run.seen.spans[id], content)
		delete(run.orphans, id)
	}
	if _, waits := run.orphans[parent]; parent.span != "" && !waits && len(run.contentsOf(parent)) == 0 {
		as.name = strings.Clone(as.name)
		run.orphans[spanID{strings.Clone(parent.trace), strings.Clone(parent.span)}] = as
	}
}

func (run *Run) begin(name string) {
	if run.first == "" {
		run.first, run.uncounted = name, map[string]int64{}
		run.seen, run.orphans = newMemory(), map[spanID]child{}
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
	hole := run.dropping
	for _, c := range slices.SortedFunc(maps.Values(run.orphans), child.compare) {
		missing := c.at.Errorf("the parent of span %q is missing, as when it is sampled out", c.name)
		if strings.HasPrefix(c.name, ownSpanPrefix) {
			return missing.Errorf(holes+"%s", missing.Message)
		}
		hole = cmp.Or(hole, missing)
	}
	switch {
	case hole != nil && !run.hasAllLines():
		return hole.Errorf(holes+"%s", hole.Message)
	case hole != nil:
		run.Warn(hole.Errorf("%s (%s in all); each logger that has lines has all of them",
			hole.Message, diag.Count(run.drops+len(run.orphans), "such hole")))
	case run.first != "" && !run.hasLines && !run.Foreign:
		return diag.Pos{File: run.first}.Errorf("no span event has the attribute %s; other spans need --map",
			lineAttribute)
	}
	return nil
}
