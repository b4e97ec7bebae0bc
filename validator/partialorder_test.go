package validator_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/validator"
)

// cellEvent is what one line says. A negative number was not logged.
type cellEvent struct {
	cellCall
	node                   int
	cell, reg, added, gone int
	observed               int // the register, as an observation
	vclock                 [3]int
	begin, end             int
}

// cellRun is a trace with the settings under which it is judged.
type cellRun struct {
	events    []cellEvent
	order     string // "log", "vclock" or "time"
	skew      int
	hidden    int
	complete  []string
	invariant bool
}

func (r *cellRun) keepsComplete(e *cellEvent, s, t cellsState) bool {
	return (!slices.Contains(r.complete, "cell") || e.cell >= 0 || s.cell == t.cell) &&
		(!slices.Contains(r.complete, "reg") || e.reg >= 0 || e.observed >= 0 || s.reg == t.reg) &&
		(!slices.Contains(r.complete, "box") || e.added >= 0 || e.gone >= 0 || s.box == t.box)
}

func (r *cellRun) agrees(e *cellEvent, s, t cellsState) bool {
	want := s
	if e.cell >= 0 {
		want.cell[e.node] = e.cell
	}
	if e.added >= 0 {
		want.box[e.added] = true
	}
	if e.gone >= 0 {
		want.box[e.gone] = false
	}
	return r.keepsComplete(e, s, t) && (e.cell < 0 || want.cell == t.cell) &&
		(e.added < 0 && e.gone < 0 || want.box == t.box) &&
		(e.reg < 0 || t.reg == e.reg) &&
		(e.observed < 0 || t.reg == e.observed)
}

func (r *cellRun) steps(e *cellEvent, s cellsState) (all []cellsState) {
	if e.name == "" && len(e.args) == 0 && r.agrees(e, s, s) {
		all = append(all, s)
	}
	for _, c := range cellCalls {
		if e.name != "" && e.name != c.name || len(e.args) > len(c.args) ||
			!slices.Equal(e.args, c.args[:len(e.args)]) {
			continue
		}
		if t, enabled := s.after(c); enabled && r.agrees(e, s, t) {
			all = append(all, t)
		}
	}
	return all
}

func (r *cellRun) precedes(i, j int) bool {
	a, b := &r.events[i], &r.events[j]
	switch {
	case i == j:
		return false
	case r.order == "log":
		return i < j
	case r.order == "vclock":
		return a.vclock[a.node] <= b.vclock[a.node]
	case a.node == b.node:
		return a.end < b.begin || a.end == b.begin && i < j
	}
	return a.end+r.skew < b.begin
}

// bruteForce visits every state that any order and any hidden steps can reach.
// The log must list causes before their effects.
func (r *cellRun) bruteForce() string {
	type place struct {
		taken, hidden int
		state         cellsState
	}
	seen, breaks, furthest := map[place]bool{}, map[int]bool{}, 0
	unlogged := &cellEvent{cell: -1, reg: -1, added: -1, gone: -1, observed: -1}
	causes := make([]int, len(r.events))
	for i := range r.events {
		for j := range r.events {
			if r.precedes(j, i) {
				causes[i] |= 1 << j
			}
		}
	}
	var visit func(p place)
	visit = func(p place) {
		if furthest == len(r.events) || seen[p] || r.invariant && !p.state.apart() {
			return
		}
		seen[p] = true
		first := 0
		for p.taken&(1<<first) != 0 {
			first++
		}
		furthest = max(furthest, first)
		for i := range r.events {
			if p.taken&(1<<i) != 0 || causes[i]&^p.taken != 0 {
				continue
			}
			for _, t := range r.steps(&r.events[i], p.state) {
				breaks[i] = breaks[i] || i == first
				visit(place{p.taken | 1<<i, 0, t})
			}
		}
		if p.hidden < r.hidden {
			for _, t := range r.steps(unlogged, p.state) {
				visit(place{p.taken, p.hidden + 1, t})
			}
		}
	}
	visit(place{})
	visit(place{state: cellsState{reg: 1}})
	switch {
	case furthest == len(r.events):
		return "accepted"
	case breaks[furthest]: // it fits, and yet nothing gets past it
		return fmt.Sprintf("invariant at %d", furthest+2)
	}
	return fmt.Sprintf("step at %d", furthest+2)
}

func randomRun(random *rand.Rand) *cellRun {
	chance := func(percent int) bool { return random.IntN(100) < percent }
	r := &cellRun{
		order:     []string{"log", "vclock", "vclock", "time"}[random.IntN(4)],
		skew:      random.IntN(4),
		invariant: chance(50),
	}
	if chance(15) {
		r.hidden = 1 + random.IntN(5)/4
	}
	detail := []int{0, 50, 100}[random.IntN(3)]
	for _, name := range []string{"cell", "reg", "box"} {
		if chance(detail) {
			r.complete = append(r.complete, name)
		}
	}
	logs := func(name string, changed bool) bool {
		return changed && slices.Contains(r.complete, name) || chance(detail/4)
	}
	s, clocks := cellsState{reg: random.IntN(2)}, [3][3]int{}
	for size := 3 + random.IntN(8-3*r.hidden); len(r.events) < size; {
		c := cellCalls[random.IntN(len(cellCalls))]
		t, enabled := s.after(c)
		if len(c.args) == 2 && chance(60) || !enabled && !chance(15) {
			continue
		}
		n, now := c.args[0], 2*len(r.events)
		e := cellEvent{
			cellCall: c,
			node:     n,
			cell:     -1,
			reg:      -1,
			added:    -1,
			gone:     -1,
			observed: -1,
			begin:    now - random.IntN(3),
			end:      now + random.IntN(3),
		}
		if logs("cell", s.cell != t.cell) {
			e.cell = t.cell[n]
		}
		if logs("reg", s.reg != t.reg) {
			e.reg = t.reg
		} else if chance(10) {
			e.observed = random.IntN(3)
		}
		if c.name == "Send" && logs("box", true) {
			e.added = s.cell[n]
		} else if c.name == "Take" && logs("box", true) {
			e.gone = c.args[1]
		}
		if chance(20) {
			e.args = e.args[:random.IntN(len(e.args))]
		}
		if chance(8) {
			e.name = ""
		}
		if from := random.IntN(3); chance(25) {
			for k := range 3 {
				clocks[n][k] = max(clocks[n][k], clocks[from][k])
			}
		}
		clocks[n][n] += 1 + random.IntN(2)
		if e.vclock, s = clocks[n], t; r.hidden == 0 || !chance(25) {
			r.events = append(r.events, e)
		}
	}
	for range 40 {
		if i := random.IntN(len(r.events) - 1); !r.precedes(i, i+1) {
			if r.events[i], r.events[i+1] = r.events[i+1], r.events[i]; r.precedes(i+1, i) {
				r.events[i], r.events[i+1] = r.events[i+1], r.events[i]
			}
		}
	}
	return r
}

func (r *cellRun) text() string {
	var b strings.Builder
	out := json.NewEncoder(&b)
	_ = out.Encode(map[string]any{"#trace": 1, "complete": append([]string{}, r.complete...)})
	for _, e := range r.events {
		line := map[string]any{"logger": fmt.Sprint("n", e.node)}
		if e.name != "" {
			line["event"] = e.name
		}
		if len(e.args) > 0 {
			line["event_args"] = e.args
		}
		update := func(name, op string, arg int, path ...int) {
			if arg >= 0 {
				line[name] = []any{map[string]any{"op": op, "path": append([]int{}, path...), "args": []int{arg}}}
			}
		}
		update("cell", "Update", e.cell, e.node)
		update("reg", "Update", e.reg)
		update("reg", "Observe", e.observed)
		update("box", "AddElement", e.added)
		update("box", "RemoveElement", e.gone)
		switch r.order {
		case "vclock":
			line["vclock"] = map[string]int{"n0": e.vclock[0], "n1": e.vclock[1], "n2": e.vclock[2]}
		case "time":
			line["start"], line["end"] = 100+e.begin, 100+e.end
		}
		_ = out.Encode(line)
	}
	return b.String()
}

func (r *cellRun) options() validator.Options {
	o := validator.Options{Hidden: r.hidden}
	if r.invariant {
		o.Invariants = []string{"Apart"}
	}
	if r.order == "time" {
		o.Skew = new(time.Duration(r.skew) * time.Second)
	}
	return o
}

var orderSeeds = flag.Uint64("orders", 1200, "how many random runs to compare with the brute-force search")

func TestSearchAgreesWithBruteForce(t *testing.T) {
	t.Parallel()
	kinds, wrong := map[string]int{}, 0
	for seed := uint64(0); seed < *orderSeeds && wrong < 4; seed++ {
		r := randomRun(rand.New(rand.NewPCG(seed, 1)))
		want, o := r.bruteForce(), r.options()
		if seed%10 == 0 {
			o = o.Plain()
		}
		for _, spec := range []specmap.Spec{cellsModule, cellsEncoding} {
			if got := verdictAndLine(validateText(t, spec, r.text(), o)); got != want {
				t.Errorf("seed %d, %s, hidden %d, skew %d, %v: got %s, want %s\n%s",
					seed, spec.SpecName(), r.hidden, r.skew, o.Invariants, got, want, r.text())
				wrong++
			}
		}
		order := r.order
		kinds[order+" "+strings.Fields(want)[0]]++
		if r.order = "log"; want == "accepted" && r.hidden == 0 && r.bruteForce() != want {
			kinds[order+" reordered"]++
		}
	}
	if len(kinds) != 11 {
		t.Errorf("some kind of run was never made: %v", kinds)
	}
}
