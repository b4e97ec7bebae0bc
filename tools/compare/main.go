// Command compare times tlatrace as a whole process, beside TLC, Porcupine and a gjson
// scan of the trace, and prints the tables in docs/performance.md. It fails if a
// verdict is wrong, or differs from a peer's.
//
//	TLATRACE_PEERS=checkouts TLA2TOOLS=tla2tools.jar go run ./tools/compare
//	go run ./tools/compare -rows 'long|growth|losses|memory' -paste docs/performance.md
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tlatrace/tlatrace/tools/workload"
)

func main() {
	b := &bench{peers: os.Getenv("TLATRACE_PEERS"), jar: os.Getenv("TLA2TOOLS")}
	flag.Float64Var(&b.enough, "enough", 0,
		"stop TLC once it has taken this many times a row's target; 0 lets it finish")
	only := flag.String("rows", "", "run only the rows that match this `REGEXP`")
	flag.Float64Var(&b.scale, "scale", 1, "multiply the length of each generated trace by this")
	scan := flag.String("scan", "", "only scan this `TRACE` with gjson")
	flag.StringVar(&b.binary, "binary", "", "time the tlatrace at this absolute `PATH`, and build none")
	page := flag.String("paste", "", "also put the rows in their places on this `PAGE`")
	flag.Parse()
	rows, err := regexp.Compile(*only)
	switch {
	case *scan != "":
		_, err = workload.Scan(*scan)
	case err == nil:
		if err = b.run(rows); *page != "" { // what was measured before an error still counts
			err = errors.Join(err, paste(b.printed.String(), *page))
		}
	}
	if err != nil {
		log.Fatal(err)
	}
}

type bench struct {
	peers, jar, scratch, binary string
	enough, scale               float64
	printed                     strings.Builder
}

func (b *bench) printf(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	fmt.Print(text)
	b.printed.WriteString(text)
}

// row is some pairs of runs, and the ratio wanted at their median.
type row struct {
	name   string
	target float64
	pairs  []pair

	smallPages bool
}

// pair is one job, for both tools.
type pair struct {
	dir, module string
	env         []string
	ours        []string
	flags       []string // for TLC
	depthFirst  bool
}

func (b *bench) run(only *regexp.Regexp) (err error) {
	if b.scratch, err = os.MkdirTemp("", "tlatrace-compare-"); err != nil {
		return err
	}
	defer os.RemoveAll(b.scratch)
	if b.binary == "" {
		b.binary = filepath.Join(b.scratch, "tlatrace")
		if out, err := exec.Command("go", "build", "-o", b.binary, "./cmd/tlatrace").CombinedOutput(); err != nil {
			return fmt.Errorf("run this from the top of the repository: %s", out)
		}
	}
	for _, table := range []func(*regexp.Regexp) error{
		b.besideTLC, b.besidePorcupine, b.longTraces, b.growth, b.losses, b.flatMemory,
	} {
		if err := table(only); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) besideTLC(only *regexp.Regexp) (err error) {
	isSet := b.peers != "" && b.jar != ""
	if b.peers, err = filepath.Abs(b.peers); err != nil {
		return err
	}
	if b.jar, err = filepath.Abs(b.jar); err != nil {
		return err
	}
	rows, err := b.rows()
	rows = slices.DeleteFunc(rows, func(r row) bool { return !only.MatchString(r.name) })
	if len(rows) == 0 || err != nil {
		return err
	}
	if !isSet {
		return errors.New("set TLATRACE_PEERS and TLA2TOOLS, or choose -rows 'long|growth'; see docs/performance.md")
	}
	b.heading("work", "runs", "tlatrace", "memory", "TLC", "ratio", "least ratio")
	for _, r := range rows {
		if r.smallPages {
			err = withoutHugePages(func() error { return b.compare(r) })
		} else {
			err = b.compare(r)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) heading(columns ...string) {
	b.printf("\n| %s |\n|%s\n", strings.Join(columns, " | "), strings.Repeat("---|", len(columns)))
}

func (b *bench) rows() ([]row, error) {
	raft := pair{dir: filepath.Join(b.peers, "raft/tla"), module: "Traceetcdraft.tla"}
	raftStart := raft
	raftStart.env = []string{"MAX_TRACE=1000"}
	small := []pair{{
		dir:    filepath.Join(b.peers, "Examples/specifications/ewd998"),
		module: "EWD998ChanTrace.tla", env: []string{"JSON=EWD998ChanTrace.ndjson"},
	}}
	var partial []pair
	for _, c := range []struct{ repository, constants, full, partly string }{
		{"TwoPhase", "conf.4RM.ndjson", "4RM.VEA", "4RM.E"},
		{"TwoPhase", "conf.12RM.ndjson", "12RM.VEA", "12RM.V 12RM.E"},
		{"TwoPhase", "conf.16RM.ndjson", "16RM.VEA", "16RM.VpEA"},
		{"KeyValueStore", "conf.10-20-5.ndjson", "4C.VEA 12C.VEA BUG-12.VEA", "4C.V 12C.V 12C.VpEA 12C.EA BUG-12.EA"},
	} {
		for _, name := range strings.Fields(c.full + " " + c.partly) {
			trace, constants := "../BenchMarks/trace.ndjson."+name, "../BenchMarks/"+c.constants
			p := pair{
				dir:        filepath.Join(b.peers, c.repository, "spec"),
				module:     c.repository + "Trace.tla",
				depthFirst: true,
			}
			if p.env = []string{"TRACE_PATH=" + trace, "CONFIG_PATH=" + constants}; strings.HasSuffix(name, ".VEA") {
				small = append(small, p)
				continue
			}
			p.ours = []string{"validate", "--spec", c.repository + ".tla", "--constants", constants, trace}
			partial = append(partial, p)
		}
	}
	config, err := os.ReadFile("tla/specs/Paxos.cfg")
	larger := strings.Replace(string(config), "MaxBallot = 1", "MaxBallot = 2", 1)
	err = errors.Join(err, os.CopyFS(b.scratch, os.DirFS("tla/specs")),
		os.WriteFile(filepath.Join(b.scratch, "Paxos.cfg"), []byte(larger), 0o644))
	paxos := pair{dir: b.scratch, module: "Paxos.tla", flags: []string{"-workers", "auto"}}
	return []row{
		{"small traces, through their trace specs", 30, small, false},
		{"the same small traces, without huge pages", 30, small, true},
		{"partly logged traces, against the plain spec", 20, partial, false},
		{"`check Paxos.tla`, 185,369 states", 5, []pair{paxos}, false},
		{"etcd raft's trace spec, first 1,000 lines", 50, []pair{raftStart}, false},
		{"etcd raft's trace spec, all 4,888 lines", 100, []pair{raft}, false},
	}, err
}

func median[T time.Duration | float64](values []T) T {
	return slices.Sorted(slices.Values(values))[len(values)/2]
}

func (b *bench) compare(r row) error {
	var ours, theirs []time.Duration
	var ratios []float64
	memory, atLeast := 0, ""
	for _, p := range r.pairs {
		args := p.ours
		if args == nil {
			args = []string{"check", p.module, "--dfs=" + strconv.FormatBool(p.depthFirst)}
		}
		own := typical(p.dir, p.env, b.binary, args...)
		java := []string{"-XX:+UseParallelGC", "-cp", b.jar}
		if p.depthFirst {
			java = append(java, "-Dtlc2.tool.queue.IStateQueue=StateDeque")
		}
		java = append(java, "tlc2.TLC", "-noGenerateSpecTE", "-checkpoint", "0")
		java = slices.Concat(java, []string{"-metadir", filepath.Join(b.scratch, "states")}, p.flags,
			[]string{p.module})
		limit := time.Duration(b.enough * r.target * float64(own.time))
		if limit > 0 {
			limit = max(limit, time.Minute)
		}
		tlc := measure(limit, p.dir, p.env, "java", java...)
		if tlc.stopped {
			atLeast = "over "
		}
		if own.exit > 1 || !tlc.stopped && ((own.exit == 0) != (tlc.exit == 0) || tlc.exit > 14) {
			return fmt.Errorf("%s %v: tlatrace exits %d, and TLC %d", p.module, p.env, own.exit, tlc.exit)
		}
		ours, theirs, memory = append(ours, own.time), append(theirs, tlc.time), max(memory, own.megabytes)
		ratios = append(ratios, float64(tlc.time)/float64(own.time))
	}
	b.printf("| %s | %d | %.3f s | %d MB | %s%.1f s | %[5]s%.1[7]f | %.1[8]f |\n",
		r.name, len(r.pairs), median(ours).Seconds(), memory, atLeast, median(theirs).Seconds(),
		median(ratios), slices.Min(ratios))
	return nil
}
