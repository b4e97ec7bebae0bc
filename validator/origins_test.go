package validator

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
	"github.com/tlatrace/tlatrace/validator/internal/search"
)

// A history that has folded its past must name the same event as one that has kept every step.
func TestFoldedStepsStillSayWhatSetAValue(t *testing.T) {
	const rows, columns, steps = 6, 4, 60
	info := &machine.Info{}
	for seed := range uint64(50) {
		random := rand.New(rand.NewPCG(seed, 0))
		var cells [rows][columns]int
		state := func() machine.State {
			var table []value.Value
			for _, row := range cells {
				var items []value.Value
				for _, cell := range row {
					items = append(items, value.Int(cell))
				}
				table = append(table, value.Function(value.Range(1, columns), items...))
			}
			return machine.State{value.Function(value.Range(1, rows), table...)}
		}
		whole, short := history{size: steps + 1}, history{size: 3}
		n := &search.Node{State: state(), First: true}
		for line := 1; line <= steps; line++ {
			whole.add(info, n, true)
			if short.add(info, n, true); random.IntN(10) == 0 {
				short.rest(info)
			}
			cells[random.IntN(rows)][random.IntN(columns)] = random.IntN(2)
			n = &search.Node{
				State:  state(),
				Action: event.Stutter,
				Event:  &event.Event{Event: &tracefmt.Event{Line: line}},
			}
		}
		whole.add(info, n, true)
		short.add(info, n, true)
		for row := range rows {
			for column := range columns {
				keys := []value.Value{value.Int(row + 1), value.Int(column + 1)}
				for depth := range 3 {
					place := &machine.Place{Path: keys[:depth]}
					want := whole.originOf(info, whole.leadingTo(n), place)
					if got := short.originOf(info, short.leadingTo(n), place); *got != *want {
						t.Fatalf("seed %d, at %v: got %v, want %v", seed, place.Path, got, want)
					}
				}
			}
		}
	}
}

func TestFoldedStepsNameNoEventInDoubt(t *testing.T) {
	info, h := &machine.Info{}, history{size: 1}
	var n *search.Node
	for line := range 5 {
		set := value.Range(1, min(line, 3)) // the member 1 is added at line 1, and others later
		n = &search.Node{State: machine.State{set}, First: line == 0, Action: event.Stutter}
		n.Event = &event.Event{Event: &tracefmt.Event{Line: line}}
		h.add(info, n, true)
	}
	got := h.originOf(info, h.leadingTo(n), &machine.Place{Path: []value.Value{value.Int(1)}})
	if got.Line != 0 || !strings.Contains(got.Call, "back") {
		t.Errorf("got %v", got)
	}
}
