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

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/library"
	"github.com/tlatrace/tlatrace/tla/internal/model"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// Input is a trace with its spec.
type Input struct {
	Machine   *model.Machine
	Events    []*event.Event
	Complete  []string
	Hidden    int
	HiddenAre []int
}

var (
	//go:embed TraceMatch.tla
	matchModule string
	//go:embed folder.tmpl
	folderTemplates string
)

type generator struct {
	Input
	ctx      context.Context
	info     *machine.Info
	source   model.Source
	formulas model.Formulas

	names         map[string]string // ours, as they are called here
	used          map[string]bool
	extends       []string
	boundNames    []string
	needsMentions bool
	models        []string // model values that the module declares
	texts         []string // strings that TLA+ cannot spell
}

// definition is a line of the module or of its configuration.
type definition struct{ Name, Text string }

// view is what the templates show.
type view struct {
	Module, Spec                  string
	Extends, Vars, Models, Needs  []string
	Constants, Settings, Actions  []definition
	Init, Invariants, First, Step string
	Nulls, Hide                   string
	Complete                      []string
	UsesInitial, HasTexts         bool
}

// Generate returns the name of the trace module, and the folder's files.
func Generate(ctx context.Context, in Input) (module string, files map[string]string, err error) {
	g := &generator{Input: in, ctx: ctx, info: in.Machine.Info(), source: in.Machine.Source(), names: map[string]string{}, used: map[string]bool{}}
	if len(g.info.Temporal) > 0 {
		return "", nil, fmt.Errorf("gen tlc cannot express the temporal property %s", g.info.Temporal[0].Name)
	}
	if g.formulas, err = in.Machine.Formulas(); err != nil {
		return "", nil, err
	}
	defer diag.Catch(&err)
	v := g.view()
	files = map[string]string{"TraceMatch.tla": matchModule, "trace.ndjson": g.data()}
	if v.HasTexts = g.texts != nil; v.HasTexts {
		files["texts.ndjson"] = strings.Join(g.texts, "\n") + "\n"
	}
	for _, m := range g.source.Program.Modules {
		if !m.Ours {
			files[m.Name+".tla"] = m.File.Text
		} else if !library.ComesWithTLC(m.Name) {
			v.Needs = append(v.Needs, m.Name)
		}
	}
	v.Extends, v.Models = append([]string{v.Spec}, g.extends...), g.models
	templates := template.Must(template.New("").Funcs(template.FuncMap{
		"n": g.name, "join": strings.Join, "indent": indent, "inc": func(i int) int { return i + 1 },
	}).Parse(folderTemplates))
	for name, file := range map[string]string{"module": v.Module + ".tla", "config": v.Module + ".cfg", "readme": "README.md"} {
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
		g.names[wanted] = g.unused(wanted, nil)
		g.used[g.names[wanted]] = true
	}
	return g.names[wanted]
}

// matcher writes a call of an operator of TraceMatch.
func (g *generator) matcher(operator string, args ...string) string {
	return call(g.name("T")+"!"+operator, args)
}

func (g *generator) view() *view {
	root := g.source.Program.Root
	v := &view{Spec: root.Name, Module: root.Name + "Trace", Vars: g.info.Vars, Complete: g.Complete}
	for _, ours := range []string{"T", "event", "run", "at", "hidden", "initial", "Runs", "Texts", "Plain"} {
		g.name(ours)
	}
	named := map[int]bool{}
	for _, e := range g.Events {
		named[e.Ways[0][0].Action] = true
		for _, b := range e.Bind {
			if !slices.Contains(g.boundNames, b.Name) {
				g.boundNames = append(g.boundNames, b.Name)
			}
		}
		v.UsesInitial = v.UsesInitial || slices.ContainsFunc(e.Vars, func(x tracefmt.Var) bool {
			return slices.ContainsFunc(x.Updates, func(u tracefmt.Update) bool { return strings.HasPrefix(u.Op, "Init") })
		})
	}
	g.constants(v)
	for i, a := range g.info.Actions {
		if a.Group && !named[i] {
			continue
		}
		text, picked := g.action(i, true)
		is := g.matcher("Is", g.name("event"), quote(a.Name), joined("{", "}", picked, quote))
		v.Actions = append(v.Actions, definition{g.name("Is" + strings.ReplaceAll(a.Name, "!", "_")), bullets(`/\`, is, text)})
	}
	v.Init, v.Invariants = g.conjunction(g.formulas.Init), g.conjunction(g.formulas.Always)
	v.First, v.Step = g.conjunction(g.formulas.AtFirst), g.conjunction(g.formulas.EachStep)
	var hidden []string
	for _, action := range g.HiddenAre {
		text, _ := g.action(action, false)
		hidden = append(hidden, text)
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
