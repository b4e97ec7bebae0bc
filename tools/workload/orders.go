package workload

import (
	"fmt"
	"strconv"
)

// Flat are runs of a small state, one for each kind of order, whose memory should not follow their length.
var Flat = []Run{
	{Name: "clock", Module: "Cell", steps: inTurn},
	{Name: "vclock", Module: "Cell", steps: gossip},
	{Name: "overlapping times", Module: "Cell", Flags: []string{"--skew", "0s"}, steps: clients},
	{Name: "vclock, last line wrong", Module: "Cell", Rejected: true, steps: gossip},
	{
		Name: "overlapping times, last line wrong", Module: "Cell",
		Flags: []string{"--skew", "0s"}, Rejected: true, steps: clients,
	},
}

// Lossy posts packets, of which only the last is delivered.
func Lossy(packets int) Run {
	return Run{
		Name: "unlogged losses", Module: "Channel", Flags: []string{"--hidden", strconv.Itoa(packets - 1)},
		steps: func(t *trace) func() {
			return func() {
				if t.events < packets {
					t.event("Post", "")
				} else {
					t.event("Deliver", strconv.Itoa(packets))
				}
			}
		},
	}
}

// useCell returns a random call that fits held, and applies it.
func useCell(t *trace, held *int) (name, args string) {
	n, before := t.random.IntN(5), *held
	switch t.random.IntN(4) {
	case 0:
		*held = n
		return "Set", strconv.Itoa(n)
	case 1:
		*held = n
		return "Exchange", fmt.Sprintf("%d,%d", before, n)
	}
	return "Load", strconv.Itoa(before)
}

func inTurn(t *trace) func() {
	held := -1
	return func() { t.event(useCell(t, &held)) }
}

// gossip plays three nodes that often hear of each other. A line may reach the log after a concurrent later one.
func gossip(t *trace) func() {
	var clocks [3][3]int
	var delayed func()
	held, delayer := -1, 0
	stamp := func(n int) string {
		clocks[n][n]++
		return fmt.Sprintf(`"logger":"n%d","vclock":{"n0":%d,"n1":%d,"n2":%d}`,
			n, clocks[n][0], clocks[n][1], clocks[n][2])
	}
	hear := func(n, from int) {
		for k := range clocks {
			clocks[n][k] = max(clocks[n][k], clocks[from][k])
		}
	}
	flush := func() {
		if delayed != nil {
			delayed()
		}
		delayed = nil
	}
	t.end, t.wrong = flush, func() { t.event("Load", "9", stamp(0)) }
	return func() {
		n, from := t.random.IntN(3), t.random.IntN(3)
		if n == delayer || from == delayer {
			flush()
		}
		hear(n, from)
		name, args := useCell(t, &held)
		fields := stamp(n)
		if write := func() { t.event(name, args, fields) }; delayed == nil && t.random.IntN(4) == 0 {
			delayed, delayer = write, n
		} else {
			write()
		}
	}
}

// clients plays five clients whose calls overlap. Each call is logged when it returns.
func clients(t *trace) func() {
	var calls [5]struct {
		start      int
		name, args string
	}
	now, held := 0, -1
	t.wrong = func() { t.event("Load", "9", fmt.Sprintf(`"start":%d,"end":%[1]d`, now+1)) }
	// Calls that are open when the trace ends are logged too, as they may have taken effect.
	finish := func(n int) {
		c := &calls[n]
		t.event(c.name, c.args, fmt.Sprintf(`"logger":"c%d","start":%d,"end":%d`, n, c.start, now))
		c.start, c.name = 0, ""
	}
	t.end = func() {
		for n := range calls {
			if calls[n].name != "" {
				finish(n)
			}
		}
	}
	return func() {
		now++
		switch n := t.random.IntN(len(calls)); {
		case calls[n].start == 0:
			calls[n].start = now
		case calls[n].name == "":
			calls[n].name, calls[n].args = useCell(t, &held)
		default:
			finish(n)
		}
	}
}
