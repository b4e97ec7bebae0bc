package report

import (
	"regexp"

	"github.com/tlatrace/tlatrace/validator"
)

// firstArgument matches a call that starts with a string or a model value.
var firstArgument = regexp.MustCompile(`^\w+\((?:"([^"\\]+)"|([A-Za-z]\w*))[,)]`)

// lanesOf names the node of each step, or gives "". A step with no logger goes
// by its first argument, which in most specs is the node that acts.
func lanesOf(steps []validator.Step) []string {
	const mostGuessed = 12 // more are likelier to be keys or values than nodes
	lanes, loggers := make([]string, len(steps)), map[string]bool{}
	for i, s := range steps {
		if isLogged(s) && s.Event.Logger != "" {
			lanes[i], loggers[s.Event.Logger] = s.Event.Logger, true
		}
	}
	guessed := map[string]bool{}
	for i, s := range steps {
		if lanes[i] != "" {
			continue
		}
		found := firstArgument.FindStringSubmatch(s.Call)
		if found == nil || found[2] == "TRUE" || found[2] == "FALSE" {
			continue
		}
		switch name := found[1] + found[2]; {
		case loggers[name]:
			lanes[i] = name
		case len(loggers) == 0:
			lanes[i], guessed[name] = name, true
		}
	}
	if len(guessed) > mostGuessed {
		clear(lanes)
	}
	return lanes
}
