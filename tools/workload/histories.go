package workload

import (
	"encoding/json"
	"io"
	"regexp"
	"strconv"
	"strings"
)

// Call is one operation of a client's history, as an event. Its times are line numbers.
type Call struct {
	Logger   string `json:"logger"`
	Instance string `json:"instance,omitempty"`
	Start    int    `json:"start"`
	End      int    `json:"end"`
	Event    string `json:"event"`
	Args     []any  `json:"event_args"`
}

// far is the end of a call that never returned.
const far = 1_000_000_000

var (
	registerLine = regexp.MustCompile(`- (\d+)\s+:(\w+)\s+:(\w+)\s+(.*)`)
	storeLine    = regexp.MustCompile(`:process (\d+), :type :(\w+), :f :(\w+), :key "(\d)", :value (?:nil|"(.*)")}`)
	number       = regexp.MustCompile(`\d+`)
)

// pair finds the lines whose first groups are a process and a type. It calls fill
// with the groups of each invocation, and again with those of its return.
func pair(log string, line *regexp.Regexp, fill func(c *Call, kind string, groups []string)) (calls []*Call) {
	open := map[string]*Call{}
	for i, text := range strings.Split(log, "\n") {
		groups := line.FindStringSubmatch(text)
		if groups == nil {
			continue
		}
		process, kind := groups[1], groups[2]
		if kind == "invoke" {
			open[process] = &Call{Logger: process, Start: i + 1, End: far, Args: []any{}}
			calls = append(calls, open[process])
		}
		if c := open[process]; c != nil && kind != "info" {
			if fill(c, kind, groups[3:]); kind != "invoke" {
				c.End = i + 1
			}
		}
	}
	return calls
}

// CellHistory reads Jepsen's text log of a register as events of Cell.tla.
func CellHistory(log string) []*Call {
	names := map[string]string{
		"invoke read": "Stuttering", "ok read": "Load", "invoke write": "Set",
		"invoke cas": "TryExchange", "ok cas": "Exchange", "fail cas": "Mismatch",
	}
	return pair(log, registerLine, func(c *Call, kind string, groups []string) {
		name, known := names[kind+" "+groups[0]]
		if !known {
			return
		}
		c.Event, c.Args = name, c.Args[:0]
		for _, digits := range number.FindAllString(groups[1], -1) {
			n, _ := strconv.Atoi(digits) // the pattern has only digits
			c.Args = append(c.Args, n)
		}
		if name == "Mismatch" {
			c.Args = c.Args[:1]
		} else if name == "Load" && len(c.Args) == 0 {
			c.Args = append(c.Args, -1)
		}
	})
}

// NotesHistory reads an EDN history of a store as events of Notes.tla, with or without an instance for each key.
func NotesHistory(log string, instances bool) []*Call {
	names := map[string]string{"get": "Show", "put": "Replace", "append": "Continue"}
	return pair(log, storeLine, func(c *Call, _ string, groups []string) {
		if c.Event, c.Args = names[groups[0]], []any{groups[1], groups[2]}; instances {
			c.Instance = groups[1]
		}
	})
}

// WriteCalls writes a trace.
func WriteCalls(w io.Writer, calls []*Call) error {
	out := json.NewEncoder(w)
	for _, c := range calls {
		if err := out.Encode(c); err != nil {
			return err
		}
	}
	return nil
}
