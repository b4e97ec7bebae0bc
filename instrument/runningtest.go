package instrument

import (
	"errors"
	"runtime"
	"slices"
	"strings"
)

// The testing package does not say which test is running, so this file reads it
// from a dump of the goroutines, which names the creator of each.

// runningTest is one execution of a test or subtest: the goroutine that the
// testing package started for it. The main goroutine stands for TestMain and
// for each example.
type runningTest struct{ goroutine, function string }

func (t runningTest) shortName() string {
	return t.function[strings.LastIndexByte(t.function, '/')+1:]
}

type goroutine struct {
	id, parent string
	creator    string   // the function that started it
	calls      []string // innermost first
}

const mainGoroutine = "1"

func (g goroutine) isTest() bool { return strings.HasPrefix(g.creator, "testing.") }

// isWaiting reports whether g is held up by other tests.
func (g goroutine) isWaiting() bool {
	inner := slices.IndexFunc(g.calls, func(call string) bool { return !strings.HasPrefix(call, "runtime.") })
	return inner >= 0 && strings.HasPrefix(g.calls[inner], "testing.")
}

// test names g after the outermost function that the testing package called.
func (g goroutine) test() runningTest {
	for i := len(g.calls) - 2; i >= 0; i-- {
		caller := g.calls[i+1]
		if g.isTest() && !strings.HasPrefix(g.calls[i], "testing.") && strings.HasPrefix(caller, "testing.") {
			return runningTest{g.id, g.calls[i]}
		}
		if caller == "testing.runExample" {
			return runningTest{g.id, g.calls[i]}
		}
	}
	return runningTest{g.id, "TestMain"}
}

// lineage maps each goroutine ever seen to its parent, which may since have ended.
type lineage map[string]string

var errWhichTest = errors.New(
	"cannot tell which of the parallel tests this goroutine belongs to; " +
		"call RunDir in the test, and pass it as Config.Dir",
)

func (l lineage) currentTest() (runningTest, error) {
	all := dumpGoroutines()
	live := map[string]goroutine{}
	for _, g := range all {
		live[g.id], l[g.id] = g, g.parent
	}
	self := all[0]
	for id := self.id; id != ""; id = l[id] {
		if g := live[id]; g.isTest() {
			return g.test(), nil
		}
	}
	// No test started this goroutine, or one that ended unseen broke the chain.
	active := slices.DeleteFunc(all, func(g goroutine) bool { return !g.isTest() || g.isWaiting() })
	if len(active) == 0 || self.id == mainGoroutine {
		return live[mainGoroutine].test(), nil
	}
	if len(active) > 1 {
		active = slices.DeleteFunc(active, func(g goroutine) bool { return !self.runsClosureOf(g.test().function) })
	}
	if len(active) != 1 {
		return runningTest{}, errWhichTest
	}
	return active[0].test(), nil
}

func (g goroutine) runsClosureOf(function string) bool {
	isInside := func(call string) bool { return strings.HasPrefix(call, function+".") }
	return isInside(g.creator) || slices.ContainsFunc(g.calls, isInside)
}

// dumpGoroutines returns all goroutines, the calling one first.
func dumpGoroutines() (all []goroutine) {
	dump := make([]byte, 64<<10)
	n := runtime.Stack(dump, true)
	for ; n == len(dump); n = runtime.Stack(dump, true) {
		dump = make([]byte, 4*len(dump))
	}
	for block := range strings.SplitSeq(string(dump[:n]), "\n\n") {
		all = append(all, parseGoroutine(block))
	}
	return all
}

// parseGoroutine clones what is kept, so that the dump can be freed.
func parseGoroutine(block string) (g goroutine) {
	for line := range strings.SplitSeq(block, "\n") {
		if rest, ok := strings.CutPrefix(line, "goroutine "); ok {
			id, _, _ := strings.Cut(rest, " ")
			g.id = strings.Clone(id)
		} else if rest, ok := strings.CutPrefix(line, "created by "); ok {
			creator, parent, _ := strings.Cut(rest, " in goroutine ")
			g.creator, g.parent = creator, strings.Clone(parent)
			break
		} else if i := strings.LastIndexByte(line, '('); i > 0 && line[0] != '\t' {
			g.calls = append(g.calls, strings.Clone(line[:i]))
		}
	}
	return g
}
