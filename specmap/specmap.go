// Package specmap lets you write a spec in Go, and map a program's own log to
// a spec's actions.
//
// An [Encoding] declares its constants, variables, actions and invariants on a
// [Model]. An action is an ordinary function: it states its guards with
// [State.Require] and changes variables with [Var.Set]; whatever it does not
// set is unchanged. It is run once for each combination of its arguments and
// picks, so it must depend on nothing but its [State].
package specmap

import (
	"context"
	"io/fs"
	"slices"
	"sync"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Spec is what traces are validated against: an [*Encoding], or a .tla file
// from package tla. Its methods are for this module's own use.
type Spec interface{ machine.Spec }

// Encoding is a spec written in Go.
type Encoding struct {
	// Name is what trace headers and --spec call the spec.
	Name string
	// Doc is a line for "tlatrace specs".
	Doc string
	// Build declares the spec. It is called once for each set of constants.
	Build func(m *Model)
	// Small gives the constants that "check" uses unless told otherwise.
	Small map[string]value.Value
	// Modules, in FS, name the .tla files that the encoding follows. If a line
	// there ends in a comment that is a guard's name, reports cite that line.
	// Other guards are cited by their line of Go.
	Modules []string
	FS      fs.FS
}

// SpecName returns e.Name.
func (e *Encoding) SpecName() string { return e.Name }

// Open builds the spec for one set of constants.
func (e *Encoding) Open(_ context.Context, setup machine.Setup) (machine.Machine, error) {
	m, err := e.open(setup)
	if err != nil {
		return nil, err
	}
	return m, nil
}

func (e *Encoding) open(setup machine.Setup) (c *compiled, err error) {
	c = &compiled{encoding: e, setup: setup}
	c.info = machine.Info{Name: e.Name, Given: map[string]value.Value{}, NoDeadlock: true}
	c.info.Alike = func() []value.Value { return c.alike }
	c.info.Matcher.Kinds = sync.OnceValue(c.kinds)
	defer machine.Catch(&err)
	defer blameEncoding()
	e.Build(&Model{c})
	if setup.Null != "" {
		c.info.Matcher.Nulls = []value.Value{value.Model(setup.Null)}
	}
	for _, name := range slices.Concat(setup.Invariants, setup.Properties) {
		if known := slices.Concat(c.info.Invariants, c.info.Refines, c.info.Optional); !slices.Contains(known, name) {
			return nil, diag.Pos{}.Errorf("%s has no invariant or property %s%s",
				e.Name, name, diag.Suggest(name, known))
		}
	}
	return c, setup.CheckConstants(e.Name, c.info.Constants)
}

// Model is an encoding under construction.
type Model struct{ c *compiled }

// Type is a Go type that stands for a TLA+ value.
type Type interface {
	int | bool | string | value.Value
}

func wrap[T Type](x T) value.Value {
	switch x := any(x).(type) {
	case int:
		return value.Int(x)
	case bool:
		return value.Bool(x)
	case string:
		return value.String(x)
	default:
		return x.(value.Value)
	}
}

func unwrap[T Type](v value.Value) (x T) {
	switch p := any(&x).(type) {
	case *int:
		*p = v.Int()
	case *bool:
		*p = v.Bool()
	case *string:
		*p = v.Text()
	case *value.Value:
		*p = v
	}
	return x
}

// given returns a constant as the user wrote it, or nothing.
func (m *Model) given(name string) machine.Constant {
	if !slices.Contains(m.c.info.Constants, name) {
		m.c.info.Constants = append(m.c.info.Constants, name)
	}
	c, ok := m.c.setup.Constants[name]
	if !ok && m.c.setup.Purpose != machine.Validating {
		c.Value = m.c.encoding.Small[name]
	}
	if c.Value.IsValid() {
		m.c.info.Given[name] = c.Value
		m.c.learn(c.Value)
	}
	return c
}

func (m *Model) missing(name string) {
	if m.c.setup.Purpose != machine.Describing {
		m.Failf("the constant %s has no value; give it in the trace's header or with --const %s=JSON", name, name)
	}
}

// Has reports whether the user gave a value for a constant.
func (m *Model) Has(name string) bool { return m.given(name).Value.IsValid() }

// Constant returns a constant that the user must give. JSON arrays are sets.
func Constant[T Type](m *Model, name string) T {
	var placeholder T
	if !m.Has(name) {
		m.missing(name)
		if set, ok := any(&placeholder).(*value.Value); ok {
			*set = value.Set()
		}
	}
	return ConstantOr(m, name, placeholder)
}

// ConstantOr returns a constant, or otherwise if the user did not give it.
func ConstantOr[T Type](m *Model, name string, otherwise T) (x T) {
	c := m.given(name)
	if !c.Value.IsValid() {
		return otherwise
	}
	if err := machine.Try(func() { x = unwrap[T](match.Constant(c.Value)) }); err != nil {
		panic(c.From.Errorf("the constant %s: %v", name, err))
	}
	return x
}

// SetOr is [ConstantOr] for a constant that must be a set. With the zero Value
// for otherwise, the user must give it.
func (m *Model) SetOr(name string, otherwise value.Value) value.Value {
	if !otherwise.IsValid() {
		otherwise = Constant[value.Value](m, name)
	}
	set := ConstantOr(m, name, otherwise)
	if set.Kind() != value.KindSet && set.Kind() != value.KindRule {
		panic(m.given(name).From.Errorf("the constant %s must be a set, not %s", name, set.Brief(80)))
	}
	return set
}

// Set returns a constant that the user must give, as a set.
func (m *Model) Set(name string) value.Value { return m.SetOr(name, value.Value{}) }

// List returns the members of a set constant in the order of the user's list.
func (m *Model) List(name string) []value.Value {
	set, c := m.Set(name), m.given(name)
	if c.Value.Kind() != value.KindArray {
		return set.Sorted()
	}
	if c.Value.Len() != set.Len() {
		panic(c.From.Errorf("the constant %s lists a member twice", name))
	}
	list := make([]value.Value, set.Len())
	for i, e := range c.Value.Elems() {
		list[i] = match.Constant(e)
	}
	return list
}

// Failf refuses the constants. It does not return.
func (m *Model) Failf(format string, args ...any) {
	panic(diag.Pos{}.Errorf("%s: "+format, append([]any{m.c.info.Name}, args...)...))
}

// Warnf tells the user something about the constants.
func (m *Model) Warnf(format string, args ...any) { m.c.setup.Warnf(format, args...) }

// Symmetric promises that swapping members of a finite set of strings or model
// values turns any behaviour into a behaviour. The search then tries only one
// of the members that a trace has not told apart. An untrue promise can make it
// reject a good trace.
func (m *Model) Symmetric(set value.Value) {
	if set.Kind() == value.KindSet {
		m.c.alike = append(m.c.alike, set)
	}
}

// Nat returns the set of natural numbers. An argument drawn from an infinite
// set should be logged.
func Nat() value.Value { return machine.Nat }

// AnyBut returns the set of all values but the model value none.
func AnyBut(none value.Value) value.Value { return machine.AnyBut(none) }
