package report

import (
	"fmt"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/validator"
)

const notARun = "This is a story that the spec allows up to its last step, and not a run that happened."

// shrunk says how a small trace came about.
func shrunk(r *validator.Result) (list facts) {
	if s := r.Shrunk; s != nil {
		list.add("shrunk", fmt.Sprintf("from %s to %d. %s", diag.Count(s.From, "event"), len(s.Kept), notARun))
		list.add("stopped early", s.Unfinished)
	}
	return list
}

// story lists the events of a small trace, each with its line in the run.
func (p *page) story(r *validator.Result) {
	s := r.Shrunk
	p.line("%s  %s  from %s to %d",
		p.paint(yellow, "SHRUNK"), r.Trace, diag.Count(s.From, "event"), len(s.Kept))
	p.line("  %s", notARun)
	p.fact("stopped early", s.Unfinished)
	if s.Mapped {
		p.line("  It is written as lines of the log, so give the same --map to validate it.")
	}
	p.line("")
	const head, tail = 20, 80
	for i, e := range s.Kept {
		if i < head || i >= len(s.Kept)-tail {
			lead := fmt.Sprintf("%4d  ", i+1)
			p.cited(marked(lead), len(lead), e.Call, e.File, e.Line)
		} else if i == head {
			p.line("      ... %s", diag.Count(len(s.Kept)-head-tail, "more event"))
		}
	}
	p.line("")
}
