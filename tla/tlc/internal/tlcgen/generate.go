// Package tlcgen writes a trace and its spec as a folder that TLC validates.
package tlcgen

import (
	"context"
	_ "embed"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"text/template"
	"time"

	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/terms"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/library"
	"github.com/tlatrace/tlatrace/tla/internal/model"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Input is a trace with its spec.
type Input struct {
	Machine   *model.Machine
	Events    []*event.Event
	Complete  []string
	Hidden    int
	HiddenAre []int
	Skew      *time.Duration
}

var (
	//go:embed TraceMatch.tla
	matchModule string
	//go:embed TraceWalk.tla
	walkModule string
	//go:embed folder.tmpl
	folderTemplates string
)

// ourNames are taken first, so that no bound name in an operator has one.
const ourNames = "T W Term event step move run at walk initial next way k Runs Events Texts Plain"

type generator struct {
	Input
	ctx      context.Context
	info     *machine.Info
	source   model.Source
	formulas model.Formulas

	names         map[string]string // ours, as they are called here
	used          map[string]bool
	locals        map[string]bool // names that are bound in some operator
	extends       []string
	boundNames    []string
	infinite      []value.Value // the sets that logged steps draw from, and TLC cannot list
	offeredModels []string      // the model values in their members, as they are called here
	models        []definition  // model values that the module declares
	texts         []string      // strings that TLA+ cannot spell
	integers

	definitions        *terms.Expr // the mapping's, or nil
	mappingWords       map[string]bool
	mappingText        string        // all of the mapping's TLA+
	values, conditions []*terms.Expr // its expressions without primes, and with
	hasLongWays        bool          // some event takes more than one move
}

// definition is a line of the module or of its configuration.
type definition struct{ Name, Text string }

// view is what the templates show.
type view struct {
	Module, Spec                                    string
	Extends, Vars, OfferedModels, Needs             []string
	Models, Constants, Settings, Actions            []definition
	Init, Invariants, First, Step                   string
	Nulls, Hide                                     string
	Complete                                        []string
	UsesInitial, HasTexts, HasLongWays, HasOptional bool
	Mapping                                         *mappingView
	Midruns                                         []midrunView
}

// Generate returns the name of the trace module, and the folder's files.
func Generate(ctx context.Context, in Input) (module string, files map[string]string, err error) {
	g := &generator{
		Input: in, ctx: ctx, info: in.Machine.Info(), source: in.Machine.Source(),
		names: map[string]string{}, used: map[string]bool{}, locals: map[string]bool{},
	}
	if len(g.info.Temporal) > 0 {
		return "", nil, fmt.Errorf("gen tlc cannot express the temporal property %s", g.info.Temporal[0].Name)
	}
	if g.formulas, err = in.Machine.Formulas(); err != nil {
		return "", nil, err
	}
	defer machine.Catch(&err)
	g.noteMapping()
	runs, asRead := g.runs()
	midruns := g.midruns(runs)
	g.rankIntegers(midruns)
	v := g.view(midruns)
	files = map[string]string{
		"TraceMatch.tla": matchModule,
		"TraceWalk.tla":  walkModule,
		"trace.ndjson":   g.data(asRead),
	}
	v.Mapping, v.HasLongWays = g.mappingView(), g.hasLongWays
	if v.HasTexts = g.texts != nil; v.HasTexts {
		files["texts.ndjson"] = strings.Join(g.texts, "\n") + "\n"
	}
	for _, m := range g.source.Program.Modules {
		if _, clash := files[m.Name+".tla"]; clash {
			return "", nil, fmt.Errorf("the spec has a module %s of its own", m.Name)
		} else if !m.Ours {
			files[m.Name+".tla"] = m.File.Text
		} else if !library.ComesWithTLC(m.Name) {
			v.Needs = append(v.Needs, m.Name)
		}
	}
	v.Extends, v.Models, v.OfferedModels = append([]string{v.Spec}, g.extends...), g.models, g.offeredModels
	templates := template.Must(template.New("").Funcs(template.FuncMap{
		"n": g.name, "join": strings.Join, "indent": indent, "inc": func(i int) int { return i + 1 },
	}).Parse(folderTemplates))
	written := map[string]string{"module": v.Module + ".tla", "config": v.Module + ".cfg", "readme": "README.md"}
	for name, file := range written {
		var b strings.Builder
		if err := templates.ExecuteTemplate(&b, name, v); err != nil {
			return "", nil, err
		}
		if _, clash := files[file]; clash {
			return "", nil, fmt.Errorf("the spec has a module %s of its own", v.Module)
		}
		files[file] = b.String()
	}
	return v.Module, files, nil
}

// unused returns a name like wanted that the spec, we, and others do not use.
func (g *generator) unused(wanted string, others map[string]bool) string {
	name := wanted
	for i := 2; g.source.Program.Root.Defines(name) || g.used[name] || others[name]; i++ {
		name = wanted + strconv.Itoa(i)
	}
	return name
}

// name returns what one of our own definitions is called.
func (g *generator) name(wanted string) string {
	if g.names[wanted] == "" {
		g.names[wanted] = g.fresh(wanted)
	}
	return g.names[wanted]
}

// fresh returns a name for a new definition of ours.
func (g *generator) fresh(wanted string) string {
	name := g.unused(wanted, g.locals)
	g.used[name] = true
	return name
}

// matcher writes a call of an operator of TraceMatch.
func (g *generator) matcher(operator string, args ...string) string {
	return call(g.name("T")+"!"+operator, args)
}

func (g *generator) view(midruns []midrun) *view {
	root := g.source.Program.Root
	v := &view{Spec: root.Name, Module: root.Name + "Trace", Vars: g.info.Vars, Complete: g.Complete}
	for _, ours := range strings.Fields(ourNames) {
		g.name(ours)
	}
	named := map[int]bool{}
	for _, e := range g.Events {
		for _, part := range slices.Concat(e.Ways...) {
			named[part.Action] = true
			for _, b := range part.Bind {
				if !slices.Contains(g.boundNames, b.Name) {
					g.boundNames = append(g.boundNames, b.Name)
				}
			}
		}
		v.UsesInitial, v.HasOptional = v.UsesInitial || usesInitial(e), v.HasOptional || e.Optional
	}
	g.constants(v)
	for _, m := range midruns {
		v.Midruns = append(v.Midruns, g.midrunView(m))
	}
	for i, a := range g.info.Actions {
		if named[i] || !a.Group {
			text := bullets(`/\`, g.matcher("Is", g.name("step"), quote(a.Name)), g.action(i, true))
			name := strings.Join(word().FindAllString(a.Name, -1), "_")
			v.Actions = append(v.Actions, definition{g.fresh("Is" + name), text})
		}
	}
	v.Init, v.Invariants = g.conjunction(g.formulas.Init), g.conjunction(g.formulas.Always)
	v.First, v.Step = g.conjunction(g.formulas.AtFirst), g.conjunction(g.formulas.EachStep)
	var hidden []string
	for _, action := range g.HiddenAre {
		hidden = append(hidden, g.action(action, false))
	}
	if g.Hidden > 0 && hidden == nil {
		hidden = []string{g.conjunction([]*ir.Node{g.formulas.Next})}
	}
	v.Hide = bullets(`\/`, hidden...)
	return v
}

func (g *generator) conjunction(nodes []*ir.Node) string {
	if len(nodes) == 0 {
		return "TRUE"
	}
	var items []string
	for _, n := range nodes {
		items = append(items, g.newScribe().node(n))
	}
	return bullets(`/\`, items...)
}
