package resolve

import (
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/tla/internal/syntax"
)

// bodies finds modules, of which it holds the text between the first and last lines.
type bodies map[string]string

func (b bodies) Natives(string) []*syntax.Decl { return nil }
func (b bodies) Names() []string               { return []string{"Lib"} }

func (b bodies) Find(name string) (*syntax.File, bool, error) {
	if b[name] == "" {
		return nil, false, nil
	}
	return &syntax.File{Name: name, Text: "---- MODULE " + name + " ----\n" + b[name] + "\n===="}, false, nil
}

func TestNamesAreBoundOrRefused(t *testing.T) {
	for body, want := range map[string]string{
		"I == INSTANCE Lib WITH Size <- 1\nA == I!Pair(2)": "",
		"EXTENDS Lib, Other\nA == Pair(1)":                 "",
		"EXTENDS Lbi":                                      "did you mean Lib?",
		"EXTENDS Loop":                                     "Loop:2:9: module M depends on itself",
		"EXTENDS Lib\nA == Hidden":                         "M:3:6: unknown name Hidden",
		"EXTENDS Lib\nA == Pair(1, 2)":                     "M:3:6: Pair takes 1 argument, not 2",
		"INSTANCE Lib":                                     "M:2:1: the instance of Lib needs WITH Size",
		"A == B\nB == 1":                                   "M:2:6: unknown name B",
		"A == 1\nA == 2":                                   "M:3:1: A is already defined, at M:2:1",
		"RECURSIVE F(_)":                                   "F is declared RECURSIVE and never defined",
		"A == @":                                           "M:2:6: @ has a meaning only inside EXCEPT",
		"(* --algorithm a *)\nA == Init":                   "M:2: this PlusCal algorithm has no TLA+ translation",
	} {
		modules := bodies{
			"M": body, "Loop": "EXTENDS M", "Other": "Pair == 0",
			"Lib": "CONSTANT Size\nLOCAL Hidden == 1\nPair(a) == <<a, Size>>",
		}
		file, _, _ := modules.Find("M")
		_, err := Load(file, modules)
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", body, err, want)
		}
	}
}
