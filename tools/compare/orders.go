package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/tlatrace/tlatrace/internal/textfile"
	"github.com/tlatrace/tlatrace/tools/workload"
)

// histories is some of Porcupine's test data, and how each tool checks it.
type histories struct {
	name, files, module, model string
	read                       func(log string) []*workload.Call
}

// besidePorcupine times client histories, and fails if the two tools' verdicts differ.
func (b *bench) besidePorcupine(only *regexp.Regexp) error {
	byKey := func(log string) []*workload.Call { return workload.NotesHistory(log, true) }
	whole := func(log string) []*workload.Call { return workload.NotesHistory(log, false) }
	sets := slices.DeleteFunc([]histories{
		{"etcd's register", "jepsen/*.log", "Cell", "cell", workload.CellHistory},
		{"a store, split by key", "kv/*.txt", "Notes", "keys", byKey},
		{"a store, not split", "kv/*.txt", "Notes", "whole", whole},
	}, func(h histories) bool { return !only.MatchString("histories: " + h.name) })
	if len(sets) == 0 {
		return nil
	}
	checkout := filepath.Join(b.peers, "porcupine")
	peer, err := b.buildPorcupine(checkout)
	if err != nil {
		return err
	}
	b.heading("histories", "runs", "tlatrace", "CPU time", "Porcupine", "CPU time", "ratio", "in CPU time")
	for _, h := range sets {
		logs, _ := filepath.Glob(filepath.Join(checkout, "test_data", h.files)) // the pattern is good
		if err := b.compareHistories(h, logs, peer); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) buildPorcupine(checkout string) (string, error) {
	const name = "github.com/anishathalye/porcupine"
	if _, err := os.Stat(checkout); err != nil {
		return "", errors.New("set TLATRACE_PEERS to a folder that holds porcupine; see docs/performance.md")
	}
	dir := filepath.Join(b.scratch, "peer")
	module := fmt.Sprintf("module peer\ngo 1.24\nrequire %s v0.0.0\nreplace %[1]s => %q\n", name, checkout)
	if err := errors.Join(os.CopyFS(dir, os.DirFS("tools/compare/testdata/porcupine")),
		os.WriteFile(filepath.Join(dir, "go.mod"), []byte(module), 0o644)); err != nil {
		return "", err
	}
	peer := filepath.Join(dir, "porcupine")
	if out, err := exec.Command("go", "build", "-C", dir, "-o", peer).CombinedOutput(); err != nil {
		return "", fmt.Errorf("building Porcupine: %s", out)
	}
	return peer, nil
}

// compareHistories prints the total time of each tool, with one process for each history.
func (b *bench) compareHistories(h histories, logs []string, peer string) error {
	const patience = 5 * time.Second
	spec, err := workload.WriteSpec(b.scratch, h.module)
	if err != nil || len(logs) == 0 {
		return errors.Join(err, fmt.Errorf("%s: no histories could be compared", h.name))
	}
	var ours, theirs measurement
	trace, atLeast, runs := filepath.Join(b.scratch, "history.ndjson"), "", 0
	for _, path := range logs {
		log, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		calls := h.read(string(log))
		if len(calls) == 0 { // one of the logs is empty
			continue
		}
		write := func(w io.Writer) error { return workload.WriteCalls(w, calls) }
		if err := textfile.Write(trace, write); err != nil {
			return err
		}
		own := typical(b.scratch, nil, b.binary, "validate", "--spec", spec, "--skew", "0s", trace)
		other := measure(patience, b.scratch, nil, peer, h.model, trace)
		if other.stopped { // the name has the verdict
			if other.exit, atLeast = 0, "over "; strings.Contains(filepath.Base(path), "bad") {
				other.exit = 1
			}
		} else {
			other = typical(b.scratch, nil, peer, h.model, trace)
		}
		if own.exit > 1 || own.exit != other.exit {
			return fmt.Errorf("%s: tlatrace exits %d, and Porcupine %d", path, own.exit, other.exit)
		}
		ours.time, ours.cpu, runs = ours.time+own.time, ours.cpu+own.cpu, runs+1
		theirs.time, theirs.cpu = theirs.time+other.time, theirs.cpu+other.cpu
	}
	b.printf(
		"| %s | %d | %.2f s | %.2f s | %s%.2f s | %[5]s%.2[7]f s | %[5]s%.1[8]f | %[5]s%.1[9]f |\n",
		h.name,
		runs,
		ours.time.Seconds(),
		ours.cpu.Seconds(),
		atLeast,
		theirs.time.Seconds(),
		theirs.cpu.Seconds(),
		float64(theirs.time)/float64(ours.time),
		float64(theirs.cpu)/float64(ours.cpu),
	)
	return nil
}

// flatMemory measures the peak memory of each kind of order, at two lengths.
func (b *bench) flatMemory(only *regexp.Regexp) error {
	runs := slices.DeleteFunc(slices.Clone(workload.Flat), func(r workload.Run) bool {
		return !only.MatchString("memory: " + r.Name)
	})
	lengths := [2]int{b.scaled(50_000), b.scaled(500_000)}
	if len(runs) > 0 {
		b.heading("ordered by", grouped(lengths[0])+" events", grouped(lengths[1])+" events", "ratio", "CPU time")
	}
	for _, r := range runs {
		var took [2]measurement
		for i, events := range lengths {
			var err error
			if took[i], err = b.validate(r, events); err != nil {
				return err
			}
		}
		b.printf("| %s | %d MB | %d MB | %.2f | %.1f s |\n", r.Name, took[0].megabytes, took[1].megabytes,
			float64(took[1].megabytes)/float64(took[0].megabytes), took[1].cpu.Seconds())
	}
	return nil
}

// losses times hidden steps that commute.
func (b *bench) losses(only *regexp.Regexp) error {
	if !only.MatchString("losses") {
		return nil
	}
	b.heading("unlogged losses", "20 packets", "200 packets", "ratio")
	var took [2]measurement
	for i, packets := range []int{20, 200} {
		var err error
		if took[i], err = b.validate(workload.Lossy(packets), packets+1); err != nil {
			return err
		}
	}
	b.printf("| all packets but the last | %.3f s | %.3f s | %.1f |\n",
		took[0].cpu.Seconds(), took[1].cpu.Seconds(), float64(took[1].cpu)/float64(took[0].cpu))
	return nil
}

func (b *bench) validate(r workload.Run, events int) (measurement, error) {
	args, err := r.Write(b.scratch, events, 1)
	if err != nil {
		return measurement{}, err
	}
	took := measure(0, b.scratch, nil, b.binary, args...)
	if took.exit > 1 || r.Rejected != (took.exit == 1) {
		return took, fmt.Errorf("%s: tlatrace exits %d at %d events", r.Name, took.exit, events)
	}
	return took, nil
}
