package cli

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/tlatrace/tlatrace/validator"
)

func TestProgressLine(t *testing.T) {
	for want, jobs := range map[string][]validator.Progress{
		"[====            ] 5,000 events  2,500/s  3 open  6s left": {{Events: 5000, Open: 3, Fraction: 0.25}},
		"[========        ] 10 events  5/s  0 open  2s left":        {{Events: 10, Fraction: 1}, {}},
		"8 events  4/s  1 open":                                     {{Events: 8, Open: 1}},
		"1,200 states  600/s  40 open":                              {{States: 1200, Open: 40}},
	} {
		if got := progressLine(jobs, 2*time.Second); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestProgressShowsOnlyLongWorkOnATerminal(t *testing.T) {
	var out strings.Builder
	if newProgressBar(&out, 1).follow(0) != nil {
		t.Error("there is a bar on what is no terminal")
	}
	bar := &progressBar{out: &out, jobs: make([]validator.Progress, 1), start: time.Now().Add(time.Hour)}
	bar.follow(0)(validator.Progress{Events: 1})
	if bar.clear(); out.Len() > 0 {
		t.Errorf("short work drew %q", &out)
	}
	bar.start = time.Now().Add(-time.Hour)
	bar.follow(0)(validator.Progress{Events: 7})
	bar.clear()
	repInOrder(t, out.String(), "\r7 events", "\x1b[K", "\r\x1b[K")
}

// repEndlessTrace is a good trace that never ends, and calls interrupt partway.
type repEndlessTrace struct {
	strings.Reader
	batches   int
	interrupt func()
}

func (r *repEndlessTrace) Read(p []byte) (int, error) {
	if r.Len() == 0 {
		// By now the reader is further ahead than it can get without the search.
		if r.batches++; r.batches == 20 {
			r.interrupt()
		}
		r.Reset(strings.Repeat(`{"event":"Stuttering"}`+"\n", 1000))
	}
	return r.Reader.Read(p)
}

func TestInterruptionSaysHowFarItGot(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	trace := &repEndlessTrace{interrupt: interrupt}
	trace.Reset(repHeader + "\n")
	var out strings.Builder
	if exit := Run(ctx, []string{"validate", "-"}, trace, &out, &out); exit != exitInconclusive {
		t.Errorf("exit code %d, want %d", exit, exitInconclusive)
	}
	repInOrder(t, out.String(), "INCONCLUSIVE", "reached", "(event ")
}
