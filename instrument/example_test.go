package instrument_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/tlatrace/tlatrace/instrument"
)

func Example() {
	var trace strings.Builder
	tracer, err := instrument.New("rm1", instrument.Config{
		Spec:      "twophase",
		Constants: map[string]any{"RM": []string{"rm1", "rm2"}},
		Writer:    &trace,
	})
	if err != nil {
		log.Fatal(err)
	}

	type message struct {
		Type string `tla:"type"`
		From string `tla:"rm"`
	}
	tracer.Action("RMPrepare", "rm1").
		Update("rmState", "prepared", "rm1").
		AddElement("msgs", message{"Prepared", "rm1"}).
		Log()

	if err := tracer.Close(); err != nil {
		log.Fatal(err)
	}
	// Each event ends with the whole path of the file that logged it.
	text, _, _ := strings.Cut(trace.String(), `,"source"`)
	fmt.Println(strings.ReplaceAll(text, `],"`, "],\n \""))
	// Output:
	// {"#trace":1,"spec":"twophase","constants":{"RM":["rm1","rm2"]}}
	// {"clock":1,"logger":"rm1","seq":1,"event":"RMPrepare","event_args":["rm1"],
	//  "rmState":[{"op":"Update","path":["rm1"],
	//  "args":["prepared"]}],
	//  "msgs":[{"op":"AddElement","path":[],
	//  "args":[{"type":"Prepared","rm":"rm1"}]}]
}
