package merge

import "cmp"

// lineCounts follows each logger's seq, to find lost lines.
type lineCounts struct {
	last   map[writer]int
	midRun bool // the trace has no beginning, so counts may start anywhere
}

// writer is a logger in one file, or with no file, wherever it last wrote.
type writer struct{ file, logger string }

// check follows e. With scattered, a logger's lines may lie in any file.
func (c *lineCounts) check(e *Facts, scattered bool) error {
	c.midRun = c.midRun || e.MidRun
	if e.Seq == 0 {
		return nil
	}
	here, anywhere := writer{cmp.Or(e.Writer, e.At.File), e.Logger}, writer{logger: e.Logger}
	last, known := c.last[here]
	if !known || scattered {
		last = c.last[anywhere] // a new file may carry on the count
	}
	c.last[here], c.last[anywhere] = e.Seq, e.Seq
	switch {
	case e.Seq == last+1, e.Seq == 1, last == 0 && c.midRun: // 1 again is a restart
		return nil
	case e.Seq <= last:
		return e.At.Errorf("seq of logger %q goes from %d to %d: a line is lost, repeated or out of order",
			e.Logger, last, e.Seq)
	}
	return e.At.Errorf("a gap in seq of logger %q, from %d to %d: a line was lost", e.Logger, last, e.Seq)
}
