package builtin_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/internal/builtin"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/specmap/paxos"
	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/tracefmt"
)

func TestBoundsCoverWhatIsLogged(t *testing.T) {
	const spares = `"unlogged-1", "unlogged-2"`
	for _, c := range []struct{ name, trace, want string }{
		{"nothing", `{"event":"Phase1a"}`, `0 {` + spares + `}`},
		{"arguments", `{"event":"Phase2a","event_args":[4,"x"]}`, `4 {"unlogged-1", "x"}`},
		{"a number as a value", `{"event":"Phase2a","event_args":[2,90]}`, `2 {90}`},
		{"a message", `{"event":"Phase2b","bind":{"m":{"bal":7,"val":"y"}}}`, `7 {"unlogged-1", "y"}`},
		{"no value", `{"maxVVal":[{"op":"Update","path":["a"],"args":["None"]}]}`, `0 {` + spares + `}`},
		{"a field in a path", `{"msgs":[{"op":"Update","path":[3,"val"],"args":[50]}]}`, `3 {50}`},
		{"the header's", `{"#trace":1,"constants":{"MaxBallot":9}}` + "\n" + `{"event":"Phase2a","event_args":[4,1]}`,
			`given {1}`},
	} {
		decoder, constants := tracefmt.NewDecoder(tracefmt.Options{}), map[string]machine.Constant{}
		var events []*tracefmt.Event
		for i, line := range strings.Split(c.trace, "\n") {
			e, err := decoder.Decode("run", i+1, line)
			if err != nil {
				t.Fatal(err)
			}
			if e != nil {
				events = append(events, e)
			}
		}
		builtin.ModuleOf(paxos.Spec, tla.Spec{}).AddBounds(t.Context(), constants, decoder.Header(), events)
		ballot := "given"
		if bound, added := constants["MaxBallot"]; added {
			ballot = bound.Value.String()
		}
		if got := fmt.Sprint(ballot, " ", constants["Value"].Value); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}
