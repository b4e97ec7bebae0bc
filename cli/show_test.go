package cli

import "testing"

func TestShowPrintsAStateAndWhatIsEnabled(t *testing.T) {
	repIsolate(t)
	trace := repTrace(t, "trace", repCommit)
	out, _ := repRun(t, exitAccepted, "show", trace, "--at", "4")
	repInOrder(t, out, `event 4  trace:5  TMRcvPrepared("r2")`, `tmState = "init"`, `tmPrepared = {"r1", "r2"}`,
		"Enabled", "TMCommit", "TMAbort")
	out, _ = repRun(t, exitAccepted, "show", trace, "--at", "0")
	repInOrder(t, out, "initially", "msgs = {}")
	out, _ = repRun(t, exitAccepted, "show", trace)
	repInOrder(t, out, "event 6", `r1 |-> "committed"`)
	_, said := repRun(t, exitError, "show", trace, "--at", "7")
	repInOrder(t, said, "the trace has 6 events")
}

func TestShowStopsAtARejection(t *testing.T) {
	repIsolate(t)
	trace := repTrace(t, "trace", repEarlyCommit)
	out, said := repRun(t, exitAccepted, "show", trace)
	repInOrder(t, said+out, "rejected at event 3", "event 2", `tmPrepared = {"r1"}`)
	out, _ = repRun(t, exitRejected, "show", trace, "--at", "3")
	repInOrder(t, out, "REJECTED  trace:4")

	several := repTrace(t, "several", repAbortTwice, repCommit)
	out, _ = repRun(t, exitAccepted, "show", several, "--at", "4")
	repInOrder(t, out, "(instance t1)", `r2 |-> "prepared"`)
	_, said = repRun(t, exitError, "show", several, "--at", "3")
	repInOrder(t, said, "event 3 is not explained")
}

func TestShowFollowsAValue(t *testing.T) {
	repIsolate(t)
	trace := repTrace(t, "trace", repCommit)
	const want = `initially
       rmState["r1"] = "working"
event 1  trace:2  RMPrepare("r1")
       rmState["r1"] = "prepared"
`
	if got, _ := repRun(t, exitAccepted, "show", trace, "--var", `rmState["r1"]`, "--at", "5"); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	out, _ := repRun(t, exitAccepted, "show", trace, "--var", "tmPrepared")
	repInOrder(t, out, "event 3", `tmPrepared gains "r1"`, "event 4", `tmPrepared gains "r2"`)
	for path, want := range map[string]string{
		"rmStat": "rmState", "rmState.r9": "no state of the run has", "rmState[": "expected .field or [key]",
	} {
		_, said := repRun(t, exitError, "show", trace, "--var", path)
		repInOrder(t, said, want)
	}
}
