package affected_test

import (
	"testing"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/tla/internal/affected"
	"github.com/tlatrace/tlatrace/tla/internal/expr"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/library"
	"github.com/tlatrace/tlatrace/tla/internal/resolve"
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
	"github.com/tlatrace/tlatrace/tla/value"
)

type standardModules struct{}

func (standardModules) Find(name string) (*syntax.File, bool, error) {
	return library.File(name), true, nil
}
func (standardModules) Natives(name string) []*syntax.Decl { return library.Declarations(name) }
func (standardModules) Names() []string                    { return library.Names() }

// usesIn returns the uses of the variable x in a body whose element is i.
func usesIn(t *testing.T, body string) []affected.Use {
	t.Helper()
	text := "---- MODULE S ----\nEXTENDS Integers, Sequences\nVARIABLE x\nAll == \\A i \\in 1..5 : " + body + "\n===="
	program, err := resolve.Load(&syntax.File{Name: "S.tla", Text: text}, standardModules{})
	if err != nil {
		t.Fatal(err)
	}
	all, err := program.Operator(program.Root, "All", diag.Pos{})
	if err != nil {
		t.Fatal(err)
	}
	lowerer := &ir.Lowerer{Vars: program.Root.Parameters, Describe: expr.Describe, StandIn: program.StandIn}
	binder := lowerer.Root(all).Body.Core()
	for binder.Op == ir.Call {
		binder = binder.Func.Body.Core()
	}
	uses, _, ok := affected.InBody(1, binder.Slots[0], binder.Kids[1], affected.Rising)
	if !ok || len(uses) != 1 {
		t.Fatalf("%s has %d uses", body, len(uses))
	}
	return uses
}

func TestOnlyTheElementsThatAChangeReachesAreInDoubt(t *testing.T) {
	n, ones := value.Int, value.Tuple(value.Int(1), value.Int(1), value.Int(1), value.Int(1), value.Int(1))
	for _, c := range []struct {
		body     string
		old, now value.Value
		want     string
	}{
		{`x[i] > 0`, ones, ones.Put(n(3), n(0)), "{3}"},
		{`x[i] > 0`, ones, ones.Put(n(3), n(2)), "{}"},
		{`x[i + 1] > 0`, ones, ones.Put(n(3), n(0)), "{2}"},
		{`i <= x`, n(5), n(9), "{}"},
		{`i <= x`, n(5), n(3), "{3, 4, 5}"},
		{`i # x`, n(1), n(4), "{1, 4}"},
		{`i \in x`, value.Range(1, 5), value.Range(2, 6), "{1}"},
		{`i \notin x`, value.Set(n(9)), value.Set(n(2)), "{2}"},
		{`i * x > 0`, n(1), n(2), "any"},
	} {
		got, doubts := "any", affected.NewDoubts(value.Range(1, 5), 100)
		if doubts.Add(usesIn(t, c.body), []value.Value{c.old}, []value.Value{c.now}) {
			got = doubts.Elements().String()
		}
		if got != c.want {
			t.Errorf("%s, as x goes from %s to %s: got %s, want %s", c.body, c.old, c.now, got, c.want)
		}
	}
}
