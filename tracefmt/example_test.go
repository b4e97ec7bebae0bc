package tracefmt_test

import (
	"errors"
	"fmt"
	"io"
	"log"
	"strings"

	"github.com/tlatrace/tlatrace/tracefmt"
)

func ExampleReader() {
	const trace = `{"#trace":1,"spec":"twophase"}
{"clock":1,"event":"RMPrepare","event_args":["r1"]}
{"clock":2,"event":"TMAbort"}
`
	reader, err := tracefmt.NewReader("run.ndjson", strings.NewReader(trace), tracefmt.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(reader.Header().Spec)
	for e, err := reader.Next(); !errors.Is(err, io.EOF); e, err = reader.Next() {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(e.Line, e.Name, e.Args)
	}
	// Output:
	// twophase
	// 2 RMPrepare ["r1"]
	// 3 TMAbort []
}
