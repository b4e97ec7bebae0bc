package event

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/terms"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

var spec = &machine.Info{Name: "S", Vars: []string{"count", "b_y", "level"}, Actions: []machine.Action{
	{Name: "Move", Params: []string{"from", "to"}, Picks: []string{"to", "m"}},
}}

// look returns what a line is in spec: its step, each known variable's number of updates, and any warning.
func look(line string, complete ...string) (text string) {
	names, err := NewNames(spec, tracefmt.Header{Complete: complete})
	if err != nil {
		return err.Error()
	}
	var warned string
	names.Warn = func(warning error) { warned += " " + warning.Error() }
	raw, err := tracefmt.NewDecoder(tracefmt.Options{}).Decode("t", 1, line)
	if err != nil {
		return err.Error()
	}
	e, err := names.Look(raw, 1)
	if err != nil {
		return err.Error()
	}
	part := e.Ways[0][0]
	text = fmt.Sprint("action ", part.Action)
	for i, arg := range part.Args {
		if arg.IsValid() {
			text += fmt.Sprintf(" #%d=%s", i+1, arg)
		}
	}
	for _, b := range part.Bind {
		text += fmt.Sprintf(" %s:%s", b.Name, b.Value)
	}
	for i, log := range e.Logs {
		if log.Known {
			text += fmt.Sprintf(" %s*%d", spec.Vars[i], len(log.Updates))
		}
	}
	if e.Optional {
		text += " optional"
	}
	return text + warned
}

func TestLook(t *testing.T) {
	const set, itf = `:[{"op":"Update","args":[1]}]`, `{"#dump":"itf",`
	for line, want := range map[string]string{
		`{"level":"INFO","tags":[]}`:                              "action -1",
		`{"event":"Stuttering"}`:                                  "action -2",
		`{"event":"Jump","#outcome":"failed"}`:                    "action -3",
		`{"event":"Move","event_args":[1],"count"` + set + "}":    "action 0 #1=1 count*1",
		`{"event":"Move","#outcome":"failed","count"` + set + "}": "action -2",
		`{"event":"Move","#outcome":"unknown"}`:                   "action 0 optional",
		`{"cuont"` + set + "}":                                    "t:1: S has no variable cuont; did you mean count?",
		`{"counts":[]}`:                                           "t:1: S has no variable counts",
		`{"count":3}`:                                             "t:1: count is a variable, so it must",
		`{"a::count"` + set + "}":                                 "t:1: S has no variable a::count",

		itf + `"event":"a::Move","a::b::y"` + set + "}":          "action 0 b_y*1",
		itf + `"a::b::count"` + set + `,"__saved_y"` + set + "}": "action -1 count*1",
		itf + `"a::count"` + set + `,"b::count"` + set + "}":     "t:1: b::count and another name of this state both",
		itf + `"event":"Move","bind":{"to":2,"from":1,"m":3}}`:   "action 0 #1=1 to:2 m:3",
		itf + `"event":"Move","bind":{"k":1}}`:                   "action 0 t:1: the action has no parameter",
		`{"#dump":"tlc","event":"Move","bind":{"to":2}}`:         "action 0 #2=2",
	} {
		if got := look(line); !strings.HasPrefix(got, want) || got != want && !strings.Contains(want, "t:1") {
			t.Errorf("%s\n got %s\nwant %s", line, got, want)
		}
	}
}

func TestCompleteVariablesAreAlwaysKnown(t *testing.T) {
	if got := look("{}", "count"); got != "action -1 count*0" {
		t.Errorf("got %s", got)
	}
	if got := look("{}", "cont"); !strings.HasSuffix(got, "which is no variable of S; did you mean count?") {
		t.Errorf("got %s", got)
	}
}

func TestEachWayIsLookedUp(t *testing.T) {
	names, _ := NewNames(spec, tracefmt.Header{})
	move := tracefmt.Step{Name: "Move", Args: []value.Value{value.Int(7)}}
	raw := &tracefmt.Event{Ways: [][]tracefmt.Step{{move, {}}, {{Name: "Jump"}}}, Logger: "p", Starts: tracefmt.MidRun}
	e, err := names.Look(raw, 1)
	if err != nil || e.Ways[0][0].Action != 0 || e.Ways[0][1].Action != machine.AnyAction ||
		e.Ways[1][0].Action != Unknown {
		t.Fatalf("got %+v and %v", e, err)
	}
	var mentioned []value.Value
	e.Mentions(func(v value.Value) { mentioned = append(mentioned, v) })
	if facts := FactsOf(raw); fmt.Sprint(mentioned) != "[7]" || facts.Logger != "p" || !facts.MidRun {
		t.Errorf("got %v and %+v", mentioned, facts)
	}
}

func TestExpressionsSeeTheirLines(t *testing.T) {
	names, _ := NewNames(spec, tracefmt.Header{})
	step, raw := &terms.Step{Max: 3}, &tracefmt.Event{}
	raw.Terms = &terms.Event{Rule: &terms.Rule{Evaluates: true, Ways: [][]*terms.Step{{step}}}, Line: `{"a":[1.5,NaN]}`}
	e, err := names.Look(raw, 1)
	if err != nil || !e.Evaluates() || e.Ways[0][0].Terms != step {
		t.Fatalf("got %+v and %v", e, err)
	}
	if scene := e.Scene(nil, nil); scene.Line.String() != `[a |-> <<1, "NaN">>]` || scene.Previous.Len() != 0 {
		t.Errorf("got %s after %s", scene.Line, scene.Previous)
	}
}
