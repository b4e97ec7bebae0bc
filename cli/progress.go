package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"
	"golang.org/x/term"

	"github.com/tlatrace/tlatrace/validator"
)

// progressBar shows, on one line of a terminal, the sum of several jobs.
type progressBar struct {
	sync.Mutex
	out          io.Writer
	jobs         []validator.Progress
	start, drawn time.Time
	pace         pace
}

// newProgressBar returns nil, which shows nothing, unless out is a terminal.
func newProgressBar(out io.Writer, jobs int) *progressBar {
	if !isTerminal(out) {
		return nil
	}
	return &progressBar{out: out, jobs: make([]validator.Progress, jobs), start: time.Now()}
}

func (b *progressBar) follow(job int) func(validator.Progress) {
	if b == nil {
		return nil
	}
	return func(p validator.Progress) {
		b.Lock()
		defer b.Unlock()
		b.jobs[job] = p
		if b.isDue() {
			b.draw(progressLine(b.jobs, time.Since(b.start)))
		}
	}
}

// followLive is follow for a run with no known end, which may be a new job.
func (b *progressBar) followLive(job int) func(validator.Progress) {
	if b == nil {
		return nil
	}
	b.Lock()
	defer b.Unlock()
	b.jobs = append(b.jobs, validator.Progress{})
	return func(p validator.Progress) {
		b.Lock()
		defer b.Unlock()
		b.jobs[job] = p
		if b.isDue() {
			b.draw(b.pace.line(b.jobs, time.Since(b.start)))
		}
	}
}

// pace measures the recent rate of events, since a long run's average says little.
type pace struct {
	events int
	at     time.Duration
	rate   float64
}

func (p *pace) line(jobs []validator.Progress, elapsed time.Duration) string {
	var events int
	var unread int64
	for _, job := range jobs {
		events, unread = events+job.Events, unread+job.Unread
	}
	if span := elapsed - p.at; span >= time.Second {
		*p = pace{events, elapsed, float64(max(events-p.events, 0)) / span.Seconds()}
	}
	return fmt.Sprintf("%s %s checked  %s/s  %s behind", humanize.Comma(int64(events)),
		english.PluralWord(events, "event", ""), humanize.Comma(int64(p.rate)), humanize.Bytes(uint64(max(unread, 0))))
}

// asides keeps apart the lines that jobs print while they run.
var asides sync.Mutex

// aside clears the bar's line for what say prints.
func (b *progressBar) aside(say func()) {
	asides.Lock()
	defer asides.Unlock()
	if b != nil {
		b.Lock()
		defer b.Unlock()
		b.clear()
	}
	say()
}

// status shows a line of the caller's own.
func (b *progressBar) status(line string) {
	if b != nil && b.isDue() {
		b.draw(line)
	}
}

// isDue reports whether the line is to be drawn now, and if so notes that it is.
func (b *progressBar) isDue() bool {
	now := time.Now()
	if now.Sub(b.start) <= time.Second || now.Sub(b.drawn) <= 100*time.Millisecond {
		return false
	}
	b.drawn = now
	return true
}

// draw cuts a line that would wrap, since that could not be drawn over.
func (b *progressBar) draw(line string) {
	if f, ok := b.out.(*os.File); ok {
		if columns, _, err := term.GetSize(int(f.Fd())); err == nil && columns > 0 {
			line = line[:min(len(line), columns-1)]
		}
	}
	_, _ = fmt.Fprintf(b.out, "\r%s\x1b[K", line) // progress is not worth failing for
}

func progressLine(jobs []validator.Progress, elapsed time.Duration) string {
	const width = 16
	var sum validator.Progress
	for _, p := range jobs {
		sum.Events, sum.States, sum.Open = sum.Events+p.Events, sum.States+p.States, sum.Open+p.Open
		sum.Fraction += min(p.Fraction, 1) / float64(len(jobs))
	}
	count, unit := sum.Events, "events"
	if count == 0 {
		count, unit = sum.States, "states"
	}
	line := fmt.Sprintf("%s %s  %s/s  %s open", humanize.Comma(int64(count)), unit,
		humanize.Comma(int64(float64(count)/elapsed.Seconds())), humanize.Comma(int64(sum.Open)))
	if sum.Fraction == 0 || sum.Fraction >= 1 {
		return line
	}
	filled := int(sum.Fraction * width)
	left := time.Duration(float64(elapsed) * (1/sum.Fraction - 1)).Round(time.Second)
	return fmt.Sprintf("[%s%s] %s  %v left", strings.Repeat("=", filled), strings.Repeat(" ", width-filled), line, left)
}

func (b *progressBar) clear() {
	if b != nil && !b.drawn.IsZero() {
		b.draw("")
	}
}
