package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/lazy"
	"github.com/tlatrace/tlatrace/validator"
)

// laning is one way to deal the steps into lanes. A step in no lane has "".
type laning struct {
	Name  string   `json:"name"`
	Lanes []string `json:"lanes,omitempty"`
}

// More names than this are likelier to be keys or values than nodes.
const mostGuessed = 12

const mostLanes = 32

// laningsOf returns the ways that the reader can choose from, the default first.
// That is by logger if there are several. Otherwise it is by the first argument
// that holds a few names, which in most specs is the process that acts.
func laningsOf(steps []validator.Step) []laning {
	const mostPositions = 3
	byArgument := make([]laning, mostPositions)
	for i := range byArgument {
		byArgument[i] = laning{fmt.Sprint("argument ", i+1), make([]string, len(steps))}
	}
	byLogger, loggers := laning{"logger", make([]string, len(steps))}, map[string]bool{}
	for i, s := range steps {
		for position, name := range simpleArguments(s.Call, mostPositions) {
			byArgument[position].Lanes[i] = name
		}
		if isLogged(s) && s.Event.Logger != "" {
			byLogger.Lanes[i], loggers[s.Event.Logger] = s.Event.Logger, true
		}
	}
	for i, name := range byArgument[0].Lanes {
		if byLogger.Lanes[i] == "" && loggers[name] { // an unlogged step of a known node
			byLogger.Lanes[i] = name
		}
	}
	all := []laning{byLogger}
	for _, l := range byArgument {
		if named := l.withoutNumbers(); named.count() > 0 {
			l = named
		}
		if n := l.count(); n > 0 && n <= mostLanes && !slices.Equal(l.Lanes, byLogger.Lanes) {
			all = append(all, l)
		}
	}
	isProcess := func(l laning, lanes int) bool {
		return l.Name != "logger" && lanes > len(loggers) && l.count() <= mostGuessed
	}
	best := slices.IndexFunc(all, func(l laning) bool { return isProcess(l, l.withoutNumbers().count()) })
	if best < 0 && len(loggers) == 1 && len(all) > 1 && all[1].Name == byArgument[0].Name {
		if isProcess(all[1], all[1].count()) { // processes may be numbered
			best = 1
		}
	}
	if best > 0 && len(loggers) <= 1 {
		all = slices.Concat(all[best:best+1], all[:best], all[best+1:])
	}
	if i := slices.IndexFunc(all, func(l laning) bool { return l.count() == 0 }); i >= 0 {
		all[i].Name = "nothing"
	}
	return all
}

// count stops once there are too many lanes to draw.
func (l laning) count() int {
	names := map[string]bool{"": true}
	for _, name := range l.Lanes {
		if names[name] = true; len(names)-1 > mostLanes {
			break
		}
	}
	return len(names) - 1
}

// withoutNumbers leaves out the steps that have a number, such as a ballot, where others have a node.
func (l laning) withoutNumbers() laning {
	lanes := slices.Clone(l.Lanes)
	for i, name := range lanes {
		if strings.Trim(name, "-0123456789") == "" {
			lanes[i] = ""
		}
	}
	return laning{l.Name, lanes}
}

// simpleArgument matches a string, a model value or an integer at the start of a list of arguments.
var simpleArgument = lazy.Regexp(`^(?:"([^"\\]+)"|(-?\w+))(?:, |\)$)`)

// simpleArguments returns the arguments of a call, up to the first that cannot name a process.
func simpleArguments(call string, most int) (names []string) {
	_, rest, _ := strings.Cut(call, "(")
	for len(names) < most {
		found := simpleArgument().FindStringSubmatch(rest)
		if found == nil || found[2] == "TRUE" || found[2] == "FALSE" {
			break
		}
		names, rest = append(names, found[1]+found[2]), rest[len(found[0]):]
	}
	return names
}
