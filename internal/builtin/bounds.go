package builtin

import (
	"context"
	"slices"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// AddBounds gives MaxBallot and Value, where neither the constants nor the header
// do, the least values that cover the events. TLC needs finite sets.
func (m Module) AddBounds(
	ctx context.Context,
	constants map[string]machine.Constant,
	header tracefmt.Header,
	events []*tracefmt.Event,
) {
	described, err := m.encoding.Open(ctx, machine.Setup{Purpose: machine.Describing})
	if err != nil || m.Config != "" || !slices.Contains(All, m.encoding) {
		return
	}
	if slices.ContainsFunc(events, func(e *tracefmt.Event) bool { return e.Terms != nil && e.Terms.Rule.Evaluates }) {
		return // nothing bounds what a mapping computes
	}
	info := described.Info()
	highest, values := 0, value.Set()
	for _, e := range events {
		// Values are arguments named for them, or lie in fields and variables that are.
		visit := func(name string, v value.Value) {
			if n, ok := v.SmallInt(); ok && !holdsValue(name) {
				highest = max(highest, n)
			} else if holdsValue(name) && v.Kind() != value.KindNull && v.Brief(10) != "None" &&
				v.Brief(10) != `"None"` {
				values = values.With(match.Constant(v))
			}
		}
		for _, step := range append(slices.Concat(e.Ways...), e.Step) {
			if i := slices.Index(info.ActionNames(), step.Name); i >= 0 {
				for k, param := range info.Actions[i].Params[:min(len(step.Args), len(info.Actions[i].Params))] {
					walkNamed(param, step.Args[k], visit)
				}
			}
			for _, b := range step.Bind {
				walkNamed(b.Name, b.Value, visit)
			}
		}
		for _, x := range e.Vars {
			for _, u := range x.Updates {
				name := x.Name
				for _, key := range u.Path {
					walkNamed("", key, visit)
					if key.Kind() == value.KindString && holdsValue(key.Text()) {
						name = key.Text()
					}
				}
				walkNamed(name, value.Tuple(u.Args...), visit)
			}
		}
	}
	for _, spare := range []string{"unlogged-1", "unlogged-2"} { // for steps whose value is never logged
		if values.Len() < 2 &&
			!slices.ContainsFunc(values.Elems(), func(v value.Value) bool { return v.Kind() != value.KindString }) {
			values = values.With(value.String(spare))
		}
	}
	for name, bound := range map[string]value.Value{"MaxBallot": value.Int(highest), "Value": values} {
		if _, given := constants[name]; !given && !header.Constants[name].IsValid() &&
			slices.Contains(info.Constants, name) {
			constants[name] = machine.Constant{Value: bound}
		}
	}
}

func holdsValue(name string) bool {
	return slices.Contains([]string{
		"v", "ev", "sv", "val", "mval", "value", "maxVVal", "maxAccVal", "maxComVal", "expVal", "setVal",
		"proposeMsg", "voteMsg", "decision",
	}, name)
}

// walkNamed visits the atoms in v, each with the name that it stands under.
func walkNamed(name string, v value.Value, visit func(name string, atom value.Value)) {
	if kind := v.Kind(); kind != value.KindSet && kind != value.KindArray && kind != value.KindFunction {
		if v.IsValid() {
			visit(name, v)
		}
		return
	}
	for i, e := range v.Elems() {
		inner := name
		if v.Kind() == value.KindFunction && v.Keys()[i].Kind() == value.KindString && !holdsValue(name) {
			inner = v.Keys()[i].Text()
		}
		walkNamed(inner, e, visit)
	}
}
