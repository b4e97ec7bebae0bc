package tlcdump_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/internal/input/records"
	"github.com/tlatrace/tlatrace/tools/recordtest"
)

var want = recordtest.Want

func state(n int) string { return fmt.Sprintf(`[%d,{"x":%d}]`, n, 10*n) }

func edge(from, to int, action string) string {
	return "[" + state(from) + "," + action + "," + state(to) + "]"
}

func graph(states []int, edges ...string) string {
	var listed []string
	for _, n := range states {
		listed = append(listed, state(n))
	}
	return `{"action":[` + strings.Join(edges, ",") + `],"state":[` + "\n" + strings.Join(listed, ",\n") + "]}"
}

func read(graph string) []string {
	return recordtest.Read(records.Options{}, `{"counterexample":`+graph+`,"vars":["x"]}`)
}

const add = `{"name":"Add","context":{"n":10},"parameters":["n"]}`

func TestStatesComeInTheOrderOfTheirNumbers(t *testing.T) {
	both := graph([]int{3, 1, 2}, edge(2, 3, `{"name":"UnnamedAction"}`), edge(1, 2, add))
	lines := []string{
		`a:3 {"#dump":"tlc","#start":"initial"...[10]`, `a:4 ..."event":"Add","bind":{"n":10}...[20]`,
		`a:2 {"#dump":"tlc","#vars"...[30]`,
	}
	want(t, read(both), lines...)
	want(t, recordtest.Read(records.Options{}, both), lines...)
}

func TestAnEdgeBackClosesALoop(t *testing.T) {
	lasso := graph([]int{1, 2}, edge(1, 2, add), edge(2, 1, `{"name":"Reset"}`))
	want(t, read(lasso), "#start", `"#loop":true,"event":"Add"`, `{"#dump":"tlc","event":"Reset"...[10]`)
	want(t, read(graph([]int{1}, edge(1, 1, add))), "#start", `"#loop":true,"#vars"...[10]`)
	want(t, recordtest.Read(records.Options{Foreign: true}, lasso), "warning ...loop", `{"x":10}`, `{"x":20}`)
}

func TestDamage(t *testing.T) {
	want(t, read(graph([]int{1, 3})), "error a:3: state 3 stands where state 2 should")
	want(t, read(graph([]int{1, 2, 3}, edge(1, 3, add))), "error ...from state 1 to state 3 is not a step")
	want(t, read(strings.Replace(graph([]int{1, 2}, edge(1, 2, add)), "20", "21", 1)),
		"error ...not a step")
	want(t, read(`{"action":[],"state":[[1,{}],7]}`), "error ...a pair of a number and an object, not 7")
	want(t, recordtest.Read(records.Options{}, `{"action":[],"state":["up"]}`), `a:1 {"action"`)
}
