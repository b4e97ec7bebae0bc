package tlcgen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/lazy"
	"github.com/tlatrace/tlatrace/internal/terms"
	"github.com/tlatrace/tlatrace/tla/internal/snippet"
)

// A mapping's TLA+ goes into the trace module as it was written. Events refer to
// its expressions by number.

// term returns the number of x in a list, to which it is added if it is new.
func (g *generator) term(list *[]*terms.Expr, x *terms.Expr) int {
	i := slices.IndexFunc(*list, func(known *terms.Expr) bool { return *known == *x })
	if i < 0 {
		i, *list = len(*list), append(*list, x)
	}
	return i + 1
}

// eachExpr visits the expressions of an event.
func eachExpr(e *event.Event, visit func(*terms.Expr)) {
	var all []*terms.Expr
	for _, u := range e.Computed {
		for _, operand := range slices.Concat(u.Path, u.Args) {
			all = append(all, operand.Expr)
		}
	}
	for _, part := range slices.Concat(e.Ways...) {
		if t := part.Terms; t != nil {
			all = append(append(all, t.When...), t.Until)
			for _, arg := range t.Args {
				all = append(all, arg.Value, arg.Set)
			}
			for _, after := range t.After {
				all = append(all, after.Expr)
			}
		}
	}
	for _, x := range all {
		if x != nil {
			visit(x)
		}
	}
}

var word = lazy.Regexp(`\w+`)

// noteMapping keeps our own names clear of all that the mapping's text may define or bind.
func (g *generator) noteMapping() {
	seen := map[*terms.Expr]bool{}
	note := func(x *terms.Expr) {
		if !seen[x] {
			seen[x], g.mappingText = true, g.mappingText+x.Text+"\n"
		}
	}
	g.definitions, g.mappingWords = g.source.Program.Mapping.(*snippet.Scope).Definitions(), map[string]bool{}
	if g.definitions != nil {
		note(g.definitions)
	}
	for _, e := range g.Events {
		eachExpr(e, note)
	}
	for _, name := range append(word().FindAllString(g.mappingText, -1), terms.Line, terms.Previous) {
		g.used[name], g.mappingWords[name] = true, true
	}
}

// mappingView is the part of the module that comes from a mapping.
type mappingView struct {
	Lines              []string // the names under which it sees the log
	Null, Definitions  string
	Values, Conditions []definition
}

func (g *generator) mappingView() *mappingView {
	if g.mappingText == "" {
		return nil
	}
	v := &mappingView{Null: g.model("null", diag.Pos{})}
	for _, name := range []string{terms.Line, terms.Previous} {
		if !g.source.Program.Root.Defines(name) {
			v.Lines = append(v.Lines, name)
		}
	}
	if g.definitions != nil {
		v.Definitions = strings.TrimRight(g.definitions.Text, " \n")
	}
	define := func(name string, list []*terms.Expr) (all []definition) {
		for i, x := range list {
			text := strings.TrimRight(x.Text, " \n")
			if x.Prefix != "" {
				text = x.Prefix + "\n" + indent("  ", text) + "\n" + x.Suffix
			}
			text = fmt.Sprintf("\\* from line %d of the mapping\n%s", x.Pos.Line, text)
			all = append(all, definition{g.fresh(fmt.Sprint(name, i+1)), text})
		}
		return all
	}
	v.Values, v.Conditions = define("Term", g.values), define("Condition", g.conditions)
	return v
}
