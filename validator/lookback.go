package validator

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/validator/internal/search"
)

// lookBack adds to a rejection what the failing event alone does not show: how the
// other explanations ended, and what would have let the run go on. It searches
// again, within a fixed number of states, and says nothing of what it cannot finish.
func (v *validation) lookBack() {
	in, f := v.first, v.result.Failure
	if f == nil || in.linear == nil || in.stop.Broken != nil || len(in.stop.Arrivals) == 0 || in.stop.Event.Starts != "" {
		return
	}
	if len(f.Hints) == 0 {
		f.Hints = v.bridgeHint(in.stop)
	}
}

// sideSearch returns a context for a search whose outcome changes no verdict.
func (v *validation) sideSearch(adjust func(*search.Config)) *search.Context {
	config := v.search.Config
	config.Settle, config.Tick, config.MaxStates = nil, nil, 10_000
	adjust(&config)
	return search.NewContext(v.ctx, v.search.Worker, config)
}

// bridgeHint looks for a few unlogged steps after which the failing event would pass.
func (v *validation) bridgeHint(stop *search.Stop) []string {
	const most = 3
	for more := 1; more <= most; more++ {
		var calls []string
		err := machine.Try(func() {
			l := v.sideSearch(func(c *search.Config) {
				c.Hidden, c.HiddenAre, c.Complete, c.Record, c.MaxStates = c.Hidden+more, nil, nil, true, 2000
			}).Resume(stop.Arrivals[0])
			if !l.Feed(stop.Event) {
				return
			}
			for n := l.Head(); n.Parent != nil; n = n.Parent {
				if n.Hidden {
					calls = slices.Insert(calls, 0, callOf(v.info, n))
				}
			}
		})
		if calls != nil {
			return []string{fmt.Sprintf("it would pass after %s: %s; is a line missing?",
				diag.Count(len(calls), "unlogged step"), strings.Join(calls, ", "))}
		}
		if err != nil {
			break
		}
	}
	return nil
}
