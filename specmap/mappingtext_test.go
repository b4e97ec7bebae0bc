package specmap

import (
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/internal/terms"
)

func TestAnExpressionKeepsItsPlaceAndItsComment(t *testing.T) {
	for _, c := range []struct {
		when, text, comment string
		line, column        int
	}{
		{"a = b", "a = b", "", 3, 9},
		{"a#b # c # d\r", "a#b", "# c # d", 3, 9},
		{"é\t# c", "é", "# c", 3, 9},
		{"a /\\\n    b # c", `a /\ b`, "# c", 3, 9},
		{"a\n  # on its own line", "a", "", 3, 9},
		{"'a # b' # c", "a # b", "", 3, 10},
		{"| # c\n\n     a # b\n", "\na # b\n", "", 4, 6},
	} {
		m, err := ReadMapping("m", strings.NewReader("rules:\n- action: A\n  when: "+c.when))
		if err != nil {
			t.Fatal(err)
		}
		x := m.Written[terms.Key{Line: 2, Text: c.text}]
		if x.Text != c.text || x.Comment != c.comment || x.Pos.Line != c.line || x.Pos.Col != c.column {
			t.Errorf("%q: got %+v in %v", c.when, x, m.Written)
		}
	}
}

func TestAnAliasHasThePlaceOfItsAnchor(t *testing.T) {
	m, err := ReadMapping("m", strings.NewReader("rules:\n- when: &w a # b\n- after: *w"))
	if err != nil {
		t.Fatal(err)
	}
	if x := m.Written[terms.Key{Line: 3, Text: "a"}]; x.Pos.Line != 2 || x.Comment != "# b" {
		t.Errorf("got %+v", x)
	}
}
