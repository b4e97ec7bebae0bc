package validator

import (
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
	"github.com/tlatrace/tlatrace/validator/internal/search"
)

func formatCall(name string, params []string, args []value.Value) string {
	if len(args) == 0 {
		return name
	}
	parts := make([]string, len(args))
	for i, arg := range args {
		if parts[i] = arg.Brief(120); i < len(params) {
			parts[i] = params[i] + " = " + parts[i]
		}
	}
	return name + "(" + strings.Join(parts, ", ") + ")"
}

// callOf names the step that the spec took.
func callOf(info *machine.Info, n *search.Node) string {
	switch {
	case n.First:
		return "Init"
	case n.Action < 0:
		return tracefmt.Stuttering
	case n.Args == nil && n.Event != nil && !n.Hidden:
		return formatCall(info.Actions[n.Action].Name, nil, n.Event.Args)
	}
	return formatCall(info.Actions[n.Action].Name, nil, n.Args)
}

// loggedCall names the step that an event claims.
func loggedCall(info *machine.Info, e *event.Event, withParams bool) string {
	if e.Starts != "" {
		return "(the first state)"
	}
	var ways []string
	for _, way := range e.Ways {
		var parts []string
		for _, part := range way {
			var params []string
			if part.Action >= 0 && withParams {
				params = info.Actions[part.Action].Params
			}
			if name := part.Name; name == "" {
				parts = append(parts, formatCall("(any action)", nil, part.Args))
			} else {
				parts = append(parts, formatCall(name, params, part.Args))
			}
		}
		ways = append(ways, strings.Join(parts, " then "))
	}
	return strings.Join(slices.Compact(ways), ", or ")
}
