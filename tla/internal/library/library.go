// Package library is the standard and community modules. Operators that need to
// be fast, or to reach outside the spec, are written in Go; the rest are in
// modules/.
//
// No operator runs a command or writes a file.
package library

import (
	"embed"
	"maps"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Host is the evaluator, as an operator sees it.
type Host interface {
	// Apply applies the operator that is a call's i-th argument to one value or two.
	Apply(site Site, i int, a, b value.Value) value.Value
	// InOrder returns a set's elements in TLC's order.
	InOrder(set value.Value) []value.Value
	// World returns what lies outside the spec.
	World() *World
	// Level returns TLCGet("level").
	Level() int
	// Print shows a line to the user.
	Print(text string)
}

// Site is a call's place in the evaluator.
type Site int

// Call is one use of an operator. Operator arguments are zero in Args.
type Call struct {
	Host
	Site Site
	Args [5]value.Value
}

func (c *Call) op(i int, a, b value.Value) value.Value { return c.Apply(c.Site, i, a, b) }
func (c *Call) test(i int, a value.Value) bool         { return c.op(i, a, value.Value{}).Bool() }

// Native is an operator written in Go. Run panics with a *value.Error.
type Native struct {
	Run     func(c *Call) value.Value
	Effects ir.Effects
	// Loops marks an operator whose cost grows with its arguments.
	Loops bool
	// ReadsText marks one that can tell apart two strings or model values which
	// the spec otherwise treats alike.
	ReadsText bool
	// TakesRules marks one that does not need its sets to be listed.
	TakesRules bool

	name    string
	arities []int
}

var natives = map[string][]*Native{}

// define adds an operator. The signature is its name, a space, and a digit for
// the arity of each parameter.
func define(module, signature string, run func(c *Call) value.Value) *Native {
	name, digits, _ := strings.Cut(signature, " ")
	n := &Native{Run: run, name: name}
	for _, digit := range digits {
		n.arities, n.Loops = append(n.arities, int(digit-'0')), n.Loops || digit != '0'
	}
	natives[module] = append(natives[module], n)
	return n
}

func refuse(module, why string, signatures ...string) {
	for _, signature := range signatures {
		name, _, _ := strings.Cut(signature, " ")
		define(module, signature, func(*Call) value.Value {
			sets.Failf("%s is refused: %s", name, why)
			return value.Value{}
		}).Effects = ir.Volatile
	}
}

// Lookup returns the operator that a declaration from Declarations stands for.
func Lookup(d *syntax.Decl) *Native {
	all := natives[d.Of]
	return all[slices.IndexFunc(all, func(n *Native) bool { return n.name == d.Name })]
}

// Declarations returns new declarations of a module's Go operators.
func Declarations(module string) (decls []*syntax.Decl) {
	for _, n := range natives[module] {
		d := &syntax.Decl{Kind: syntax.Native, Name: n.name, Of: module, Arity: len(n.arities)}
		for _, arity := range n.arities {
			d.Params = append(d.Params, &syntax.Decl{Kind: syntax.Param, Arity: arity})
		}
		decls = append(decls, d)
	}
	return decls
}

//go:embed modules/*.tla
var modules embed.FS

// textless gives what each module that has no file extends. Proof libraries hold
// only theorems, which we do not check.
var textless = map[string]string{
	"Naturals": "", "Integers": "Naturals", "Reals": "Integers", "Sequences": "", "FiniteSets": "",
	"TLC": "", "Json": "", "Randomization": "", "Bitwise": "", "CSV": "", "Folds": "",
	"TLAPS": "", "NaturalsInduction": "Integers", "WellFoundedInduction": "NaturalsInduction",
	"FiniteSetTheorems": "FiniteSets, Functions, WellFoundedInduction", "FunctionTheorems": "Functions",
	"SequenceTheorems": "Sequences, Functions", "BagsTheorems": "Bags, FiniteSetTheorems",
	"SequencesExtTheorems": "SequencesExt", "FiniteSetsExtTheorems": "FiniteSetsExt",
	"FoldsTheorems": "Folds, FiniteSets",
	"GraphTheorems": "Graphs",
}

// IsStandard reports whether a module is always ours, even if the user has a
// file of that name. Such a file holds definitions that cannot be evaluated.
func IsStandard(module string) bool {
	return slices.Contains(strings.Fields("Naturals Integers Reals Sequences FiniteSets Bags TLC TLAPS"), module)
}

// ComesWithTLC reports whether tla2tools.jar has a module.
func ComesWithTLC(module string) bool {
	return IsStandard(module) && module != "TLAPS" ||
		slices.Contains(strings.Fields("Json TLCExt Randomization Toolbox RealTime _Possible"), module)
}

// File returns the text of a module, or nil.
func File(module string) *syntax.File {
	name := module + ".tla"
	if bases, ok := textless[module]; ok {
		if bases != "" {
			bases = "EXTENDS " + bases
		}
		return &syntax.File{Name: name, Text: "---- MODULE " + module + " ---- " + bases + " ===="}
	}
	text, err := modules.ReadFile("modules/" + name)
	if err != nil {
		return nil
	}
	return &syntax.File{Name: name, Text: string(text)}
}

// Names lists the modules.
func Names() []string {
	names := slices.Collect(maps.Keys(textless))
	files, _ := modules.ReadDir("modules") // the folder is embedded
	for _, f := range files {
		names = append(names, strings.TrimSuffix(f.Name(), ".tla"))
	}
	slices.Sort(names)
	return names
}

func init() {
	define("Naturals", "Nat", func(*Call) value.Value { return machine.Nat })
	define("Integers", "Int", func(*Call) value.Value { return sets.Int })
	define("FiniteSets", "Cardinality 0", func(c *Call) value.Value {
		return value.Int(sets.Cardinality(c.Args[0]))
	}).TakesRules = true
	define("FiniteSets", "IsFiniteSet 0", func(c *Call) value.Value {
		return value.Bool(sets.IsFinite(c.Args[0]))
	}).TakesRules = true
	refuse("Reals", "real numbers cannot be evaluated", "Real", "Infinity", "/ 00")
}
