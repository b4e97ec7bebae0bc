package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const repHeader = `{"#trace":1,"spec":"twophase","constants":{"RM":["r1","r2"]}}`

// These are runs of twophase, each event written as "Action" or "Action argument".
var (
	repCommit = []string{
		"RMPrepare r1",
		"RMPrepare r2",
		"TMRcvPrepared r1",
		"TMRcvPrepared r2",
		"TMCommit",
		"RMRcvCommitMsg r1",
	}
	repAbort       = []string{"TMAbort", "RMRcvAbortMsg r2"}
	repEarlyCommit = []string{"RMPrepare r1", "TMRcvPrepared r1", "TMCommit", "RMRcvCommitMsg r1"}
	repAbortTwice  = []string{"TMAbort", "TMAbort"}
)

// repTrace writes a trace in which the instances take turns, and returns its name.
func repTrace(t *testing.T, name string, instances ...[]string) string {
	t.Helper()
	lines := []string{repHeader}
	for turn := range len(slices.MaxFunc(instances, func(a, b []string) int { return len(a) - len(b) })) {
		for i, events := range instances {
			if turn >= len(events) {
				continue
			}
			action, argument, hasArgument := strings.Cut(events[turn], " ")
			line := fmt.Sprintf(`{"event":%q,"source":"tm.go:7"`, action)
			if hasArgument {
				line += fmt.Sprintf(`,"event_args":[%q]`, argument)
			}
			if len(instances) > 1 {
				line += fmt.Sprintf(`,"instance":"t%d"`, i)
			}
			lines = append(lines, line+"}")
		}
	}
	return repWrite(t, name, strings.Join(lines, "\n")+"\n")
}

func repWrite(t *testing.T, name, text string) string {
	t.Helper()
	if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return name
}

// repIsolate moves the test to an empty folder, outside any CI system.
func repIsolate(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("GITHUB_ACTIONS", "")
}

// repRun runs the command, and requires an exit code.
func repRun(t *testing.T, exit int, args ...string) (stdout, stderr string) {
	t.Helper()
	var out, errs strings.Builder
	if got := Run(t.Context(), args, strings.NewReader(""), &out, &errs); got != exit {
		t.Fatalf("%q exits with %d, want %d\n%s%s", args, got, exit, &out, &errs)
	}
	return out.String(), errs.String()
}

// repInOrder requires text to hold each part, after the one before.
func repInOrder(t *testing.T, text string, parts ...string) {
	t.Helper()
	rest := text
	for _, part := range parts {
		var found bool
		if _, rest, found = strings.Cut(rest, part); !found {
			t.Fatalf("%q is missing or out of order in:\n%s", part, text)
		}
	}
}

func TestReportKeepsOrderAndGroupsFailures(t *testing.T) {
	repIsolate(t)
	slow := slices.Concat(repCommit, slices.Repeat([]string{"RMRcvCommitMsg r2"}, 3000))
	out, _ := repRun(t, exitRejected, "validate", repTrace(t, "z", slow), repTrace(t, "y", repAbortTwice),
		repTrace(t, "x", repEarlyCommit), repTrace(t, "w", repAbort, repEarlyCommit))
	repInOrder(
		t,
		out,
		"ACCEPTED  z",
		"REJECTED  y:3",
		"REJECTED  x:4",
		"REJECTED  w:6",
		"4 traces: 1 accepted, 3 rejected",
		"2  TMCommit: it has heard from every manager  (first at x:4)",
		"1  TMAbort: the coordinator has not decided  (first at y:3)",
	)
}

func TestReportSumsCoverage(t *testing.T) {
	repIsolate(t)
	out, _ := repRun(t, exitAccepted, "validate", "--coverage", repTrace(t, "a", repCommit),
		repTrace(t, "b", repCommit[:3]))
	repInOrder(t, out, "Coverage of twophase", " 4  RMPrepare", " 3  TMRcvPrepared", " 1  TMCommit", "never  TMAbort",
		"never logged   rmState, tmState")
}

func TestReportRequiresActions(t *testing.T) {
	repIsolate(t)
	commit, abort := repTrace(t, "commit", repCommit), repTrace(t, "abort", repAbort)
	repRun(t, exitAccepted, "validate", "--require-actions", "all", commit, abort)
	repRun(t, exitAccepted, "validate", "--require-actions", "TMCommit,RMPrepare", commit)
	_, said := repRun(t, exitRejected, "validate", "--require-actions", "all", commit)
	repInOrder(t, said, "required actions never ran: RMRcvAbortMsg, TMAbort")
	_, said = repRun(t, exitError, "validate", "--require-actions", "TMComit", commit)
	repInOrder(t, said, "no action TMComit", "TMCommit")
	_, said = repRun(t, exitError, "sum", "--require-actions", "all",
		repWrite(t, "bare.json", `{"trace":"t","verdict":"accepted"}`))
	repInOrder(t, said, "no coverage")
}

func TestReportLocatesFailures(t *testing.T) {
	repIsolate(t)
	const message = "TMAbort refines no action of twophase: the coordinator has not decided\n"
	trace := repTrace(t, "a,100%", repAbortTwice)
	out, _ := repRun(t, exitRejected, "validate", trace)
	if repInOrder(t, out, "\na,100%:3: "+message, "tm.go:7: logged here"); strings.Contains(out, "::error") {
		t.Errorf("an annotation outside GitHub Actions:\n%s", out)
	}
	t.Setenv("GITHUB_ACTIONS", "true")
	out, _ = repRun(t, exitError, "validate", trace, "absent")
	repInOrder(t, out, "\n::error file=a%2C100%25,line=3::"+message, "\n::error file=absent,line=1::")
}

func TestReportFormatsGoToFiles(t *testing.T) {
	repIsolate(t)
	trace := repTrace(t, "trace", repAbortTwice)
	for format, parts := range map[string][]string{
		"html":  {"<!doctype html>", "default-src 'none'", `"verdict":"rejected"`, `"lines":["`},
		"junit": {`tests="1" failures="1"`, `file="trace" line="3"`},
	} {
		path := filepath.Join(t.TempDir(), "report")
		out, _ := repRun(t, exitRejected, "validate", "--format", format, "-o", path, trace)
		text, err := os.ReadFile(path)
		if err != nil || out != "" {
			t.Fatalf("%v, with the output %q", err, out)
		}
		repInOrder(t, string(text), parts...)
	}
}

func TestReportErrorsEscapeControlCharacters(t *testing.T) {
	repIsolate(t)
	trace := repWrite(t, "trace", repHeader+"\n"+`{"\u001b[2J":[{"op":"Update","args":[1]}]}`+"\n")
	for _, command := range []string{"validate", "show"} {
		out, said := repRun(t, exitError, command, trace)
		if repInOrder(t, said, `\x1b[2J`); strings.Contains(out+said, "\x1b") {
			t.Errorf("%s wrote an escape: %q", command, out+said)
		}
	}
}

func TestShellCompletion(t *testing.T) {
	for _, shell := range []string{"bash", "zsh", "fish", "powershell"} {
		script, _ := repRun(t, exitAccepted, "completion", shell)
		repInOrder(t, script, "tlatrace", "__complete")
	}
	for line, want := range map[string]string{
		"val": "validate", "validate --format ": "html", "sum --format ": "html", "show --spec ": "twophase",
		"check ": "paxos", "run --eng": "--engine",
	} {
		offered, _ := repRun(t, exitAccepted, strings.Split("__complete "+line, " ")...)
		repInOrder(t, offered, want)
	}
}

func TestHelpOfEachCommandHasAnExample(t *testing.T) {
	var visit func(path ...string)
	visit = func(path ...string) {
		help, _ := repRun(t, exitAccepted, append(slices.Clone(path), "--help")...)
		_, listed, isGroup := strings.Cut(help, "Available Commands:\n")
		if !isGroup {
			repInOrder(t, help, "Examples:", "tlatrace "+strings.Join(path, " "))
			return
		}
		listed, _, _ = strings.Cut(listed, "\n\n")
		for line := range strings.Lines(listed) {
			if name := strings.Fields(line)[0]; name != "help" && name != "completion" { // cobra words these two
				visit(append(slices.Clone(path), name)...)
			}
		}
	}
	visit()
}
