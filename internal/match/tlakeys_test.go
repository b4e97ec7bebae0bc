package match

import (
	"strings"
	"testing"
)

func TestWrittenKeys(t *testing.T) {
	for text, want := range map[string]string{
		`{n2, n1}`: `{n1, n2}`, `<<>>`: `<<>>`, `<<<<1>>, TRUE>>`: `<<<<1>>, TRUE>>`, `-1..1`: `{-1, 0, 1}`,
		`[b |-> "x, \"y\"", a |-> {}]`: `[a |-> {}, b |-> "x, \"y\""]`, `(2 :> n @@ 1 :> 1..2)`: `<<{1, 2}, n>>`,
		`12345678901234567890`: `12345678901234567890`,
		// None of these is a value.
		`{1`: `?`, `{1} x`: `?`, `<<"a>>`: `?`, `[a |-> 1, a |-> 2]`: `?`, `(1)`: `?`, `{,}`: `?`, `1..a`: `?`,
		`0..99999999999`: `?`, strings.Repeat("{", 2000) + strings.Repeat("}", 2000): `?`,
	} {
		if got := writtenKey(text).String(); got != want {
			t.Errorf("%.40s: got %s, want %s", text, got, want)
		}
	}
}
