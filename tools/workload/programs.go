package workload

import (
	"fmt"
	"slices"
	"strconv"
)

// Each function here plays the program behind one spec. It returns a function that
// tries a random step, and writes its event if the step is possible.

func jobs(t *trace) func() {
	t.printf(`{"#trace":1,"complete":["queue","worker","done","issued"]}` + "\n")
	var busy [4]bool
	var done [4]int
	issued, taken := 0, 0
	return func() {
		w := t.random.IntN(len(busy))
		name := fmt.Sprintf(`"w%d"`, w+1)
		switch {
		case t.random.IntN(3) == 0 && issued-taken < 8:
			issued++
			size := 1 + t.random.IntN(9)
			t.event("Submit", strconv.Itoa(size), update("issued", "Update", "", "%d", issued),
				update("queue", "AppendElement", "", `{"id":%d,"size":%d}`, issued, size))
		case busy[w]:
			busy[w], done[w] = false, done[w]+1
			t.event("Finish", name, update("worker", "Update", name+`,"busy"`, "false"),
				update("done", "Update", name, "%d", done[w]))
		case taken < issued:
			busy[w], taken = true, taken+1
			t.event("Take", name, update("worker", "Update", name, `{"busy":true,"job":%d}`, taken),
				update("queue", "PopFront", "", ""))
		}
	}
}

// journal consumes an entry at every so many steps, or with 0 never.
func journal(every int) func(*trace) func() {
	return func(t *trace) func() {
		written := 0
		return func() {
			if every > 0 && t.events%every == every-1 {
				t.event("Consume", "", update("entries", "PopFront", "", ""))
				return
			}
			written++
			size := 1 + t.random.IntN(9)
			t.event("Write", strconv.Itoa(size),
				update("entries", "AppendElement", "", `{"id":%d,"size":%d}`, written, size))
		}
	}
}

func replicas(t *trace) func() {
	type entry struct{ term, value int }
	var logs [3][]entry
	var commit [3]int
	leader, term := 0, 1
	name := func(n int) string { return strconv.Quote(string(rune('a' + n))) }
	appended := func(n int, e entry) string {
		logs[n] = append(logs[n], e)
		return update("log", "AppendElement", name(n), `{"term":%d,"value":%d}`, e.term, e.value)
	}
	return func() {
		n, dice := t.random.IntN(len(logs)), t.random.IntN(20)
		size, ahead := len(logs[n]), logs[leader]
		follows := n != leader && size <= len(ahead) && slices.Equal(logs[n][commit[n]:], ahead[commit[n]:size])
		switch {
		case dice < 5:
			v := t.random.IntN(100)
			t.event("Propose", strconv.Itoa(v), appended(leader, entry{term, v}))
		case dice < 15 && follows && size < len(ahead):
			t.event("Fetch", name(n), appended(n, ahead[size]))
		case dice >= 15 && dice < 18 && follows:
			commit[n], commit[leader] = size, max(commit[leader], size)
			t.event("Commit", name(n), update("commit", "Observe", name(n), "%d", size))
		case dice == 18:
			logs[n] = append(logs[n][:commit[n]], ahead[commit[n]:]...)
			t.event("Repair", name(n))
		case dice == 19 && commit[n] == slices.Max(commit[:]):
			leader, term, logs[n] = n, term+1, logs[n][:commit[n]]
			t.event("Elect", name(n), update("log", "Truncate", name(n), "%d", commit[n]))
		}
	}
}

func requests(t *trace) func() {
	asked, answered := 0, 0
	return func() {
		switch dice := t.random.IntN(5); {
		case dice < 2 || asked < 3:
			asked++
			t.event("Ask", "")
		case dice == 2:
			t.event("Poll", strconv.Itoa(t.random.IntN(3)))
		case dice == 3 && answered < asked:
			answered++
			t.event("Answer", "",
				update("msgs", "AddElement", "", `{"type":"answer","id":%d,"server":%d}`, answered, (answered-1)%3))
		case answered > 0:
			t.event("Hear", "", update("last", "Update", "", "%d", 1+t.random.IntN(answered)))
		}
	}
}

func table(t *trace) func() {
	var keys []int
	inserted := 0
	return func() {
		switch dice, i := t.random.IntN(8), t.random.IntN(len(keys)+1); {
		case dice < 4 || i == len(keys):
			key := inserted ^ 1 + 1 // 2, 1, 4, 3, ...
			keys, inserted = append(keys, key), inserted+1
			t.event("Insert", strconv.Itoa(key), update("rows", "Put", "", `%d,{"version":1}`, key))
		case dice < 7:
			t.event("Change", "", update("rows", "Add", fmt.Sprintf(`%d,"version"`, keys[i]), "1"))
		default:
			t.event("Drop", strconv.Itoa(keys[i]), update("rows", "Delete", "", "%d", keys[i]))
			keys[i], keys = keys[len(keys)-1], keys[:len(keys)-1]
		}
	}
}

func store(t *trace) func() {
	type entry struct{ key, value int }
	var held []entry
	call := func(name string, e entry) { t.event(name, fmt.Sprintf(`"k%d",%d`, e.key, e.value)) }
	return func() {
		switch dice, i := t.random.IntN(8), t.random.IntN(len(held)+1); {
		case dice < 4 || i == len(held):
			held = append(held, entry{t.events, t.events + 1})
			call("Put", held[len(held)-1])
		case dice == 4:
			held[i].value++
			call("Put", held[i])
		case dice < 7:
			call("Get", held[i])
		default:
			t.event("Remove", fmt.Sprintf(`"k%d"`, held[i].key))
			held[i], held = held[len(held)-1], held[:len(held)-1]
		}
	}
}

func valves(t *trace) func() {
	return func() { t.event([]string{"Drip", "Flush"}[t.random.IntN(2)], strconv.Itoa(1+t.random.IntN(5))) }
}

func loggers(t *trace) func() {
	return func() {
		times := fmt.Sprintf(`"logger":"r%d","start":%[1]d,"end":%d`, t.events, t.events+3)
		t.event("Drip", strconv.Itoa(1+t.random.IntN(5)), times)
	}
}

func shipping(t *trace) func() {
	var length, applied [2]int // of the backups
	accepted := 0
	return func() {
		n := t.random.IntN(2)
		name := []string{`"b"`, `"c"`}[n]
		switch dice := t.random.IntN(10); {
		case dice < 4:
			t.event("Accept", strconv.Itoa(accepted))
			accepted++
		case dice < 6:
			length[n] = accepted
			t.event("Ship", name)
			t.event("Install", name)
		case dice == 6 && length[n] > applied[n]:
			length[n]--
			t.event("Cut", name)
		case dice == 7:
			t.event("Tally", "", update("stable", "Update", "", "%d", max(length[0], length[1])))
		default:
			applied[n] = length[n]
			t.event("Apply", name)
		}
	}
}

func parcels(t *trace) func() {
	var flying []int
	sent := 0
	return func() {
		switch dice, i := t.random.IntN(10), t.random.IntN(len(flying)+1); {
		case dice < 6 || i == len(flying):
			sent++
			flying = append(flying, sent)
			t.event("Send", "")
		case dice == 6:
			flying = append(flying, flying[i])
			t.event("Double", strconv.Itoa(flying[i]))
		default:
			t.event("Arrive", "", update("net", "RemoveFromBag", "", `{"id":%d,"to":%d}`, flying[i], flying[i]%3))
			flying[i], flying = flying[len(flying)-1], flying[:len(flying)-1]
		}
	}
}

// sessions has each client hear of the opening of the one before it.
func sessions(t *trace) func() {
	var open [4]struct{ client, lines int }
	clients := 0
	return func() {
		s, name := &open[t.random.IntN(len(open))], "Call"
		if s.lines++; s.lines == 1 {
			clients++
			s.client, name = clients, "Open"
		} else if t.random.IntN(3) == 0 {
			name = "Close"
		}
		clock := fmt.Sprintf(`"c%d":%d`, s.client, s.lines)
		if s.client > 1 {
			clock += fmt.Sprintf(`,"c%d":1`, s.client-1)
		}
		fields := fmt.Sprintf(`"logger":"c%d","seq":%d,"vclock":{%s}`, s.client, s.lines, clock)
		if t.event(name, strconv.Itoa(s.client), fields); name == "Close" {
			s.lines = 0
		}
	}
}
