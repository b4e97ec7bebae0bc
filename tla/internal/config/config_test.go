package config

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/tla/internal/syntax"
)

func TestEverySectionIsRead(t *testing.T) {
	c, err := Parse(&syntax.File{Name: "c", Text: `(* a (* nested *) comment *)
CONSTANTS N = -3, S = {{m}, {}} T = "a b" \* another
  Op <- [M] Mine
SPECIFICATION Spec SYMMETRY Sym VIEW V
INVARIANTS A, I!B INVARIANT C
PROPERTY P CONSTRAINT Small ACTION_CONSTRAINT Step CHECK_DEADLOCK FALSE`})
	if err != nil {
		t.Fatal(err)
	}
	got := fmt.Sprintln(c.Constants[0].Value, c.Constants[1].Value.Len(), c.Constants[2].Value,
		c.Constants[3].Module, c.Constants[3].By,
		c.Specification.Text, c.Symmetry.Text, c.View.Text, c.Invariants,
		c.Properties[0].Text, c.Constraints[0].Text, c.ActionConstraints[0].Text, c.NoDeadlock)
	want := `-3 2 "a b" M {Mine c:3:13} Spec Sym V [{A c:5:12} {I!B c:5:15} {C c:5:29}] P Small Step true` + "\n"
	if got != want {
		t.Errorf("got  %swant %s", got, want)
	}
}

func TestFaultsArePlaced(t *testing.T) {
	for text, want := range map[string]string{
		"INIT A\nINVARAINT B":                       `c:2:1: unknown keyword "INVARAINT"; did you mean INVARIANT?`,
		"CONSTANT N = 1\nINVARAINT B":               `c:2:1: unknown keyword "INVARAINT"`,
		"INIT A\nINIT B":                            "c:2:1: INIT is given twice",
		"SPECIFICATION S INIT A":                    "c:1:15: give SPECIFICATION, or INIT and NEXT",
		"CONSTANT N = <<1>>":                        "c:1:14: expected a number",
		"CONSTANT N = 1.5":                          "c:1:14: expected a number",
		"CONSTANT N = {1 2}":                        "c:1:17: expected , or }",
		"CONSTANT N =":                              "c:1:13: the configuration ends too soon",
		"CHECK_DEADLOCK no":                         "c:1:16: CHECK_DEADLOCK takes TRUE or FALSE",
		"CONSTANT N = " + strings.Repeat("{", 2000): "c:1:1015: sets are nested deeper",
	} {
		if _, err := Parse(&syntax.File{Name: "c", Text: text}); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %s", text, err, want)
		}
	}
}
