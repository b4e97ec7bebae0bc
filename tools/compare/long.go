package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"time"

	"github.com/tlatrace/tlatrace/internal/textfile"
	"github.com/tlatrace/tlatrace/tools/workload"
)

func (b *bench) scaled(events int) int { return max(1, int(b.scale*float64(events))) }

// grouped writes a number with commas.
func grouped(n int) string {
	if n < 1000 {
		return fmt.Sprint(n)
	}
	return fmt.Sprintf("%s,%03d", grouped(n/1000), n%1000)
}

// longTraces times fully logged runs beside the floor.
func (b *bench) longTraces(only *regexp.Regexp) error {
	if !only.MatchString("long") {
		return nil
	}
	b.heading("fully logged run", "events", "gjson scan", "tlatrace", "ratio", "CPU time", "memory")
	args, err := workload.Jobs.Write(b.scratch, b.scaled(500_000), 1)
	if err != nil {
		return err
	}
	if err := b.besideFloor(workload.Jobs.Name+", from `Jobs.tla`", b.scaled(500_000), args...); err != nil {
		return err
	}
	path, events := filepath.Join(b.scratch, "long.ndjson"), b.scaled(1_000_000)
	if err := textfile.Write(path, func(w io.Writer) error { return workload.PaxosStore(w, events) }); err != nil {
		return err
	}
	for _, engine := range []string{"tla", "go"} {
		name := "PaxosStore, `--engine " + engine + "`"
		if err := b.besideFloor(name, events, "validate", "--engine", engine, path); err != nil {
			return err
		}
	}
	return nil
}

// besideFloor prints a row for a command whose last argument is the trace.
func (b *bench) besideFloor(name string, events int, args ...string) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	floor, own := typical(b.scratch, nil, self, "-scan", args[len(args)-1]), typical(b.scratch, nil, b.binary, args...)
	if floor.exit != 0 || own.exit != 0 {
		return fmt.Errorf("%s: the scan exits %d, and tlatrace %d", name, floor.exit, own.exit)
	}
	b.printf("| %s | %s | %.2f s | %.2f s | %.1f | %.2f s | %d MB |\n", name, grouped(events), floor.time.Seconds(),
		own.time.Seconds(), float64(own.time)/float64(floor.time), own.cpu.Seconds(), own.megabytes)
	return nil
}

// growth times each run in which something grows, at two lengths.
func (b *bench) growth(only *regexp.Regexp) error {
	const budget, inconclusive = 30 * time.Second, 3
	runs := slices.DeleteFunc(slices.Clone(workload.Growing), func(r workload.Run) bool {
		return !only.MatchString("growth: " + r.Name)
	})
	lengths := [2]int{b.scaled(20_000), b.scaled(200_000)}
	if len(runs) > 0 {
		b.heading("what grows", grouped(lengths[0])+" events", grouped(lengths[1])+" events", "ratio", "memory")
	}
	for _, r := range runs {
		var took [2]measurement
		for i, events := range lengths {
			args, err := r.Write(b.scratch, events, 1)
			if err != nil {
				return err
			}
			took[i] = measure(0, b.scratch, nil, b.binary, append(args, "--timeout", budget.String())...)
			if exit := took[i].exit; exit != inconclusive && (exit > 1 || r.Rejected != (exit == 1)) {
				return fmt.Errorf("%s: tlatrace exits %d at %d events", r.Name, exit, events)
			}
		}
		if took[0].exit == inconclusive || took[1].exit == inconclusive {
			b.printf("| %s | | inconclusive within %v | | %d MB |\n", r.Name, budget, took[1].megabytes)
			continue
		}
		b.printf("| %s | %.2f s | %.2f s | %.0f | %d MB |\n", r.Name,
			took[0].cpu.Seconds(), took[1].cpu.Seconds(), float64(took[1].cpu)/float64(took[0].cpu), took[1].megabytes)
	}
	return nil
}
