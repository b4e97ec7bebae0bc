package report_test

import (
	"context"
	"log"
	"os"
	"strings"

	"github.com/tlatrace/tlatrace/specmap/twophase"
	"github.com/tlatrace/tlatrace/validator"
	"github.com/tlatrace/tlatrace/validator/report"
)

func Example() {
	trace := strings.NewReader(`{"#trace":1,"constants":{"RM":["r1","r2"]}}
{"event":"RMPrepare","event_args":["r1"],"rmState":[{"op":"Update","path":["r1"],"args":["prepared"]}]}
{"event":"TMAbort"}
`)
	// HTML, State and History need the steps that Record keeps.
	result := validator.Validate(context.Background(), twophase.Spec, []string{"-"},
		validator.Options{Stdin: trace, Record: true})
	if err := report.Text(os.Stdout, report.Style{}, result); err != nil {
		log.Fatal(err)
	}
	if err := report.History(os.Stdout, result, "tmState", -1); err != nil {
		log.Fatal(err)
	}
	// Output:
	// ACCEPTED  -  2 events of twophase
	//   properties     Consistent
	//   never ran      TMRcvPrepared, TMCommit, RMRcvCommitMsg, RMRcvAbortMsg
	//   never logged   tmState, tmPrepared, msgs
	// initially
	//        tmState = "init"
	// event 2  -:3  TMAbort
	//        tmState = "done"
}
