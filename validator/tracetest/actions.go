package tracetest

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// action is the user's function for an action. It takes the first params arguments, and then picks.
type action struct {
	function reflect.Value
	params   int
	picks    []string
	// listed says that the spec vouches for the picks, so a step that lacks one has taken another branch.
	listed  bool
	guarded bool
}

// isAbsent reports whether the user has given nil: the system cannot be asked for the action.
func (a *action) isAbsent() bool { return !a.function.IsValid() }

// bindActions pairs the user's functions with the spec's actions, and returns all that is amiss.
func (d *driver) bindActions() error {
	var faults []error
	known := slices.DeleteFunc(slices.Clone(d.info.Actions), func(a machine.Action) bool { return a.Group })
	names := (&machine.Info{Actions: known}).ActionNames()
	d.actions = map[string]*action{}
	for _, key := range slices.Sorted(maps.Keys(d.functions)) {
		words := strings.FieldsFunc(key, func(r rune) bool { return strings.ContainsRune("(), ", r) })
		name, err := strings.TrimSpace(strings.Split(key, "(")[0]), error(nil)
		if i := slices.Index(names, name); i < 0 {
			err = fmt.Errorf("%s has no such action%s", d.info.Name, diag.Suggest(name, names))
		} else if d.actions[name] != nil {
			err = errors.New("the action has another function")
		} else {
			d.actions[name] = &action{function: reflect.ValueOf(d.functions[key]), listed: known[i].Picks != nil}
			err = d.actions[name].fit(&known[i], d.systemType, words[1:])
		}
		if err != nil {
			faults = append(faults, fmt.Errorf("%q, in Actions: %w", key, err))
		}
	}
	for _, a := range known {
		if d.actions[a.Name] == nil {
			faults = append(faults, fmt.Errorf("the action %s(%s) has no function in Actions",
				a.Name, strings.Join(a.Params, ", ")))
		}
	}
	for _, name := range d.guarded {
		if a := d.actions[name]; a != nil {
			a.guarded = true
		} else if !slices.Contains(names, name) {
			faults = append(faults, fmt.Errorf("%s, in Guarded, is no action%s", name, diag.Suggest(name, names)))
		}
	}
	return errors.Join(faults...)
}

// fit checks the function's type against the action, and the names in its key.
func (a *action) fit(spec *machine.Action, system reflect.Type, named []string) error {
	if a.isAbsent() {
		return nil
	}
	if a.function.Kind() != reflect.Func || a.function.IsNil() {
		return errors.New("this is no function")
	}
	t, params := a.function.Type(), strings.Join(spec.Params, ", ")
	switch {
	case t.NumIn() == 0 || !system.AssignableTo(t.In(0)) || t.IsVariadic():
		return fmt.Errorf("a %s must take a %s first, and not be variadic", t, system)
	case t.NumOut() > 1 || t.NumOut() == 1 && t.Out(0) != reflect.TypeFor[error]():
		return fmt.Errorf("a %s must return nothing, or an error", t)
	case len(named) == 0 && t.NumIn()-1 > len(spec.Params):
		return fmt.Errorf(`a %s takes more than %s(%s) has; for what it picks with \E, list the names in the key`,
			t, spec.Name, params)
	case len(named) == 0:
		a.params = t.NumIn() - 1
		return nil
	case len(named) != t.NumIn()-1:
		return fmt.Errorf("a %s must take %s after the system", t, diag.Count(len(named), "value"))
	}
	for a.params < min(len(named), len(spec.Params)) && named[a.params] == spec.Params[a.params] {
		a.params++
	}
	a.picks = named[a.params:]
	for _, name := range a.picks {
		if slices.Contains(spec.Params, name) || a.listed && !slices.Contains(spec.Picks, name) {
			return fmt.Errorf("%s is neither the next parameter of %s(%s) nor a name that it picks%s",
				name, spec.Name, params, diag.Suggest(name, spec.Picks))
		}
	}
	return nil
}

// callOf leaves of a step what its function is given.
func (d *driver) callOf(step tracefmt.Step) tracefmt.Step {
	a := d.actions[step.Name]
	call := tracefmt.Step{Name: step.Name, Args: step.Args[:min(a.params, len(step.Args))]}
	for _, b := range step.Bind {
		if slices.Contains(a.picks, b.Name) {
			call.Bind = append(call.Bind, b)
		}
	}
	return call
}

// arguments returns the Go values for a call.
func (d *driver) arguments(system reflect.Value, call tracefmt.Step) ([]reflect.Value, error) {
	a, given := d.actions[call.Name], slices.Clone(call.Args)
	if len(given) < a.params {
		return nil, fmt.Errorf("%s lacks arguments that its function takes", showCall(call))
	}
	for _, name := range a.picks {
		i := slices.IndexFunc(call.Bind, func(b tracefmt.Binding) bool { return b.Name == name })
		switch {
		case i >= 0:
			given = append(given, call.Bind[i].Value)
		case a.listed && a.function.Type().In(len(given)+1).Kind() == reflect.Pointer:
			given = append(given, value.Null())
		default:
			return nil, fmt.Errorf("this step of %s picks no %s; if only some steps do, take it as a pointer",
				showCall(call), name)
		}
	}
	in := []reflect.Value{system}
	for i, v := range given {
		in = append(in, reflect.New(a.function.Type().In(i+1)).Elem())
		if err := d.values.Decode(v, in[i+1]); err != nil {
			return nil, fmt.Errorf("argument %d of %s: %w", i+1, showCall(call), err)
		}
	}
	return in, nil
}

func showCall(call tracefmt.Step) string {
	var parts []string
	for _, arg := range call.Args {
		parts = append(parts, arg.Brief(120))
	}
	for _, b := range call.Bind {
		parts = append(parts, b.Name+" = "+b.Value.Brief(120))
	}
	if parts == nil {
		return call.Name
	}
	return call.Name + "(" + strings.Join(parts, ", ") + ")"
}

// agrees reports whether nothing that was logged tells a step from label.
func (d *driver) agrees(logged, label tracefmt.Step) bool {
	for i, arg := range logged.Args {
		if logged.Name == label.Name && i < len(label.Args) && !d.info.Matcher.Matches(arg, label.Args[i]) {
			return false
		}
	}
	return !slices.ContainsFunc(logged.Bind, func(b tracefmt.Binding) bool {
		i := slices.IndexFunc(label.Bind, func(own tracefmt.Binding) bool { return own.Name == b.Name })
		return i >= 0 && !d.info.Matcher.Matches(b.Value, label.Bind[i].Value)
	})
}
