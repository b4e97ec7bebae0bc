package jsonval_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/internal/jsonval"
	"github.com/tlatrace/tlatrace/tla/value"
)

// randomJSON repeats itself often, and has strings that look like the end of an object.
func randomJSON(random *rand.Rand, depth int) string {
	scalars := []string{
		"0", "-0", "-7", "123456789", "1234567890123", "2.0", "1e2", "true", "null",
		`"}"`, `"{"`, `"a long string, ~ and |"`, `"past eight \" bytes"`, `"1234567é"`,
	}
	if depth == 0 || random.IntN(4) == 0 {
		return scalars[random.IntN(len(scalars))]
	}
	var fields []string
	for _, name := range []string{"a", "b}", "ab"}[random.IntN(4):] {
		fields = append(fields, fmt.Sprintf("%q:%s", name, randomJSON(random, depth-1)))
	}
	return "{" + strings.Join(fields, ",") + "}"
}

func TestAUsedScannerReadsAsANewOneDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 7))
	var used jsonval.Scanner
	for range 20_000 {
		text := []byte(randomJSON(random, 1+random.IntN(3)))
		if random.IntN(4) == 0 {
			const damage = "{}\"\\0-.\x01 "
			text[random.IntN(len(text))] = damage[random.IntN(len(damage))]
		}
		var got value.Value
		err := used.Run(string(text), func() { got = used.Value() })
		want, wantErr := jsonval.Parse(string(text))
		if fmt.Sprint(err) != fmt.Sprint(wantErr) || err == nil && !got.Equal(want) {
			t.Fatalf("%s: got %s (%v), want %s (%v)", text, got, err, want, wantErr)
		}
		if err == nil && !json.Valid(text) {
			t.Fatalf("%s is no JSON, and was read as %s", text, got)
		}
	}
}
