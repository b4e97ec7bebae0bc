package tracefmt_test

import (
	"bytes"
	"errors"
	"io"
	"testing"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// FuzzTrace wants any bytes read as placed events, or refused with a place.
func FuzzTrace(f *testing.F) {
	for _, seed := range []string{
		`{"#trace":1,"spec":"s","constants":{"N":[1,"a"]},"complete":["x"]}` + "\n" +
			`{"event":"A","event_args":[1e2,null],"seq":1,"logger":"a"}` + "\n",
		`{"clock":1,"x":[{"op":"Put","path":["k",1],"args":[{"#set":[{"#model":"m"}]},{"#map":[[1,` +
			`{"#tup":[]}]]}]}]}` + "\r\n" + `{"clock":`,
		"[\n {\"vclock\":{\"a\":1},\"bind\":{\"m\":{\"#bigint\":\"-9\"}}},\n" +
			" {\"#vars\":{\"clock\":[]},\"instance\":7,\"start\":1,\"end\":2.5}\n]",
		`{"vars":["x"],"params":["N"],"states":[{"x":1,"N":2},{"x":{"#set":[]},"mbt::actionTaken":"A"}]}`,
		`{"resourceSpans":[{"resource":{"attributes":[{"key":"service.name","value":{"stringValue":"a"}}]},` +
			`"scopeSpans":[{"spans":[` +
			`{"traceId":"1","spanId":"2","name":"n","startTimeUnixNano":"5","events":[{"name":"e",` +
			`"attributes":[{"key":"k","value":{"intValue":"1"}}]}]}]}]}]}`,
		"\xff\xfe{\x00}\x00\n\x00",
	} {
		f.Add([]byte(seed), false)
	}
	f.Fuzz(func(t *testing.T, data []byte, timed bool) {
		r, err := tracefmt.NewReader("t", bytes.NewReader(data), tracefmt.Options{Timed: timed})
		for err == nil {
			var e *tracefmt.Event
			if e, err = r.Next(); err == nil && (e.File != "t" || e.Line < 1) {
				t.Fatalf("an event at %s:%d", e.File, e.Line)
			}
		}
		if placed, ok := errors.AsType[*diag.Error](err); !errors.Is(err, io.EOF) && (!ok || placed.File != "t") {
			t.Fatalf("the error has no place: %v", err)
		}
	})
}
