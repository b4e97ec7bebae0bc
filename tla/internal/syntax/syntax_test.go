package syntax_test

import (
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/internal/limits"
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
)

func grouping(e *syntax.Expr) string {
	if len(e.Args) == 0 {
		return e.Name
	}
	parts := []string{e.Name}
	for _, arg := range e.Args {
		parts = append(parts, grouping(arg))
	}
	return "(" + strings.Join(parts, " ") + ")"
}

func TestGrouping(t *testing.T) {
	for text, want := range map[string]string{
		"a + b * c - d":                         "(+ a (- (* b c) d))",
		"~ a = b /\\ c'":                        `(/\ (~ (= a b)) (' c))`,
		"a ∈ b ∧ c ≠ d":                         `(/\ (\in a b) (# c d))`,
		"/\\ \\/ a\n   \\/ b\n/\\ c":            `(/\ (\/ a b) c)`,
		"\t\\/ a /\\ b\n        \\/ c":          `(\/ (/\ a b) c)`,
		"(* é *) \\/ a /\\ b\n        \\/ c":    `(\/ (/\ a b) c)`,
		"(* \xe9 *) \\/ a /\\ b\n        \\/ c": `(\/ (/\ a b) c)`,
		"(* \xb0 *) \\/ a /\\ b\n        \\/ c": `(\/ (/\ a b) c)`,
	} {
		e, err := syntax.ParseExpr(&syntax.File{Name: "e", Text: text})
		if err != nil {
			t.Errorf("%q: %v", text, err)
		} else if got := grouping(e); got != want {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

func TestFaultsArePlaced(t *testing.T) {
	for text, want := range map[string]string{
		`a /\ b \/ c`:  "e:1:8: the precedence of",
		"a\n(* (* *)":  "e:2:1: this comment is never closed",
		"a = \"b\nc\"": "e:1:5: this string is never closed",
		"café":         "e:1:4: unexpected character 'é'; outside strings",
		"/\\ (a\n)":    "e:2:1: expected ), found ), which is not to the right",
		"{" + strings.Repeat("1,", limits.Tokens/2): "more words and symbols than the limit",
	} {
		_, err := syntax.ParseExpr(&syntax.File{Name: "e", Text: text})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %s", text, err, want)
		}
	}
}
