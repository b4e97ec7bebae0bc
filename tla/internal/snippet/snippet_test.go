package snippet_test

import (
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/terms"
	"github.com/tlatrace/tlatrace/tla/internal/resolve"
	"github.com/tlatrace/tlatrace/tla/internal/snippet"
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
)

// noModules finds none.
type noModules struct{}

func (noModules) Find(string) (*syntax.File, bool, error) { return nil, false, nil }
func (noModules) Natives(string) []*syntax.Decl           { return nil }
func (noModules) Names() []string                         { return nil }

func open(t *testing.T, spec, definitions string) (*snippet.Scope, *resolve.Program, error) {
	t.Helper()
	program, err := resolve.Load(&syntax.File{Name: "S.tla", Text: "---- MODULE S ----\n" + spec + "\n===="},
		noModules{})
	if err != nil {
		t.Fatal(err)
	}
	var x *terms.Expr
	if definitions != "" {
		x = &terms.Expr{Text: definitions, Pos: diag.Pos{File: "m.yaml", Line: 10, Col: 3}}
	}
	scope, err := snippet.New(program, x)
	return scope, program, err
}

func TestOnlyDefinitionsThatReadNoLineJoinTheModule(t *testing.T) {
	_, program, err := open(t, "VARIABLE x", `Plain == x
Direct == line.a
Through(k) == {Direct, Plain}
InBound == \E v \in previous : TRUE
InLet == LET a == line IN TRUE
RECURSIVE Early(_)
User == Early(1)
Early(k) == Direct
Field == x.line \* a field of that name is no line`)
	if err != nil {
		t.Fatal(err)
	}
	if got := strings.Join(program.Names(program.Root), " "); got != "Field Plain x" {
		t.Errorf("the module has %s", got)
	}
}

func TestTheSpecKeepsItsOwnPrevious(t *testing.T) {
	for spec, want := range map[string]syntax.DeclKind{"VARIABLE previous": syntax.Variable, "": syntax.BoundVar} {
		scope, _, _ := open(t, spec, "")
		if e, err := scope.Parse(&terms.Expr{Text: "previous"}); err != nil || e.Ref.Decl.Kind != want {
			t.Errorf("with %q: %+v, %v", spec, e, err)
		}
	}
}

func TestExpressionsHaveTheirPlaceInTheMapping(t *testing.T) {
	scope, _, _ := open(t, "", "")
	for _, c := range []struct {
		x    terms.Expr
		want string
	}{
		{terms.Expr{Text: "{oops}", Pos: diag.Pos{Line: 4, Col: 9}}, "m.yaml:4:10: unknown name oops"},
		{terms.Expr{Text: "/\\ TRUE\n/\\ oops\n", Pos: diag.Pos{Line: 4, Col: 5}}, "m.yaml:5:8: unknown name oops"},
		{
			terms.Expr{Text: "v \\in {} : oops \\* why", Prefix: "{", Suffix: "}", Pos: diag.Pos{Line: 2, Col: 1}},
			"m.yaml:2:12: unknown name oops",
		},
	} {
		c.x.Pos.File = "m.yaml"
		if _, err := scope.Parse(&c.x); err == nil || !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %s", c.x.Text, err, c.want)
		}
	}
}

func TestFaultyDefinitions(t *testing.T) {
	for definitions, want := range map[string]string{
		"A == 1\nB == oops":         "m.yaml:11:8: unknown name oops",
		"A == 1\nB == {line, oops}": "m.yaml:11:15: unknown name oops",
		"A == (":                    "m.yaml:10:",
		"x == 1":                    "x is already defined by the spec",
		"A == line\nA == 2":         "A is defined twice",
		"line == 1":                 "line is a line of the log",
		"VARIABLE y":                "only definitions and instances",
		"EXTENDS Naturals":          "write INSTANCE Naturals",
		"A == 1\n====\nB == 2":      "==== ends a module",
		"RECURSIVE A(_)":            "never defined",
	} {
		if _, _, err := open(t, "VARIABLE x", definitions); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", definitions, err, want)
		}
	}
}

func TestAPrefixStandsOnItsExpressionsLine(t *testing.T) {
	scope, _, _ := open(t, "", "")
	e, err := scope.Parse(&terms.Expr{Text: `v \in {} : v`, Prefix: `\E `, Pos: diag.Pos{Line: 7, Col: 9}})
	if err != nil || e.Line != 7 || e.Args[0].Col != 20 {
		t.Errorf("got %+v and %v", e, err)
	}
}

func TestDefinitionsEndInNoYAMLComment(t *testing.T) {
	_, program, _ := open(t, "VARIABLE x", "")
	_, err := snippet.New(program, &terms.Expr{Text: "Busy == x", Comment: "# 0"})
	if err == nil || !strings.Contains(err.Error(), `YAML reads "# 0" as a comment`) {
		t.Errorf("got %v", err)
	}
}
