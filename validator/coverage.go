package validator

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/textfile"
	"github.com/tlatrace/tlatrace/validator/internal/search"
)

// Coverage says how much of a spec some traces exercised. Where a trace has
// several explanations, it counts the one that was found.
type Coverage struct {
	Actions []Count `json:"actions"`
	// Unlogged lists the variables that no event mentions.
	Unlogged []string `json:"unlogged_variables,omitempty"`
	// Stutters counts the events that were explained as changing nothing.
	Stutters int `json:"stutters,omitempty"`
	// HiddenSteps counts the unlogged steps; Hidden lists the first hundred.
	HiddenSteps int `json:"hidden_steps,omitempty"`
	// Hidden steps are placed at the event that they come before.
	Hidden []Origin `json:"hidden,omitempty"`
}

// Count is how often an action, or a branch inside one, ran.
type Count struct {
	Name     string  `json:"name"`
	Count    int     `json:"count"`
	Branches []Count `json:"branches,omitempty"`
}

const mostHidden = 100

// NeverRan returns the actions whose count is zero.
func (c *Coverage) NeverRan() (names []string) {
	for _, a := range c.Actions {
		if a.Count == 0 {
			names = append(names, a.Name)
		}
	}
	return names
}

// Add adds the coverage of more traces of the same spec.
func (c *Coverage) Add(more *Coverage) {
	if c.Actions == nil {
		c.Unlogged = slices.Clone(more.Unlogged)
	}
	c.Unlogged = slices.DeleteFunc(c.Unlogged, func(name string) bool { return !slices.Contains(more.Unlogged, name) })
	c.Actions = addCounts(c.Actions, more.Actions)
	c.Stutters += more.Stutters
	c.HiddenSteps += more.HiddenSteps
	c.Hidden = append(c.Hidden, more.Hidden...)
	c.tidy()
}

func addCounts(sum, more []Count) []Count {
	for _, count := range more {
		i := slices.IndexFunc(sum, func(c Count) bool { return c.Name == count.Name })
		if i < 0 {
			i, sum = len(sum), append(sum, Count{Name: count.Name})
		}
		sum[i].Count += count.Count
		sum[i].Branches = addCounts(sum[i].Branches, count.Branches)
	}
	return sum
}

// tidy makes the coverage independent of the order in which it was gathered.
func (c *Coverage) tidy() {
	for _, a := range c.Actions {
		slices.SortStableFunc(a.Branches, func(x, y Count) int {
			return strings.Compare(branchOrder(x.Name), branchOrder(y.Name))
		})
	}
	slices.SortStableFunc(c.Hidden, func(x, y Origin) int { return x.Event - y.Event })
	c.Hidden = c.Hidden[:min(len(c.Hidden), mostHidden)]
}

// branchOrder puts a branch beside its opposite, and line 9 of a module before line 10.
func branchOrder(name string) string {
	place, text, _ := strings.Cut(name, "  ")
	if file, line := textfile.CutLine(place); line != "" {
		return fmt.Sprintf("%s:%9s %s", file, line, strings.TrimPrefix(text, "not: "))
	}
	return strings.TrimPrefix(name, "not: ")
}

// tally counts the steps of one trace.
type tally struct {
	Coverage
	info     *machine.Info
	runs     []int
	branches [][64]int
	logged   []bool
	moved    bool // a step of the event in hand was an action
}

func newTally(info *machine.Info) *tally {
	n := len(info.Actions)
	return &tally{info: info, runs: make([]int, n), branches: make([][64]int, n), logged: make([]bool, len(info.Vars))}
}

func (t *tally) event(e *event.Event) {
	for i := range e.Logs {
		t.logged[i] = t.logged[i] || e.Logs[i].Known
	}
	for _, u := range e.Computed {
		t.logged[slices.Index(t.info.Vars, u.Var)] = true
	}
}

func (t *tally) step(n *search.Node) {
	if !n.First && !n.Hidden {
		if t.moved = t.moved || n.Action >= 0; !n.Inner && !t.moved {
			t.Stutters++
		}
		t.moved = t.moved && n.Inner
	}
	if n.Action < 0 {
		return
	}
	t.runs[n.Action]++
	if named := int(n.Named); named >= 0 && named != n.Action {
		t.runs[named]++
	}
	for taken := n.Branches; taken != 0; taken &= taken - 1 {
		t.branches[n.Action][bits.TrailingZeros64(taken)]++
	}
	if n.Hidden {
		t.HiddenSteps++
		t.Hidden = append(t.Hidden, Origin{n.Event.File, n.Event.Line, n.Event.Number, callOf(t.info, n)})
		if len(t.Hidden) > 2*mostHidden {
			t.tidy()
		}
	}
}

func (t *tally) finish(m machine.Machine) *Coverage {
	t.Actions = []Count{}
	for i, a := range t.info.Actions {
		if a.Group && t.runs[i] == 0 {
			continue
		}
		count := Count{Name: a.Name, Count: t.runs[i]}
		for bit, name := range m.Branches(i) {
			count.Branches = append(count.Branches, Count{Name: name, Count: t.branches[i][bit]})
		}
		t.Actions = append(t.Actions, count)
	}
	for i, name := range t.info.Vars {
		if !t.logged[i] {
			t.Unlogged = append(t.Unlogged, name)
		}
	}
	t.tidy()
	return &t.Coverage
}
