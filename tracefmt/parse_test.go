package tracefmt_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/tlatrace/tlatrace/tracefmt"
)

func TestRepeatedUpdatesAreReadAsTheFirstWas(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 8))
	pick := func(texts ...string) string { return texts[random.IntN(len(texts))] }
	used := tracefmt.NewDecoder(tracefmt.Options{})
	for range 5000 {
		text := fmt.Sprintf(`{"x":[{"op":%s,"path":%s%s}]}`,
			pick(`"Update"`, `"PopFront"`, `"Put"`, `"Nothing"`),
			pick(`[]`, `["a",1]`, `["]"]`, `[[1],2]`, `null`, ` [ 1 ] `),
			pick(``, `,"args":[1]`, `,"args":[1,2]`, `,"args":[]`, `,"path":[]`, `,"op":"Clear"`, `,`, `]`))
		got, err := used.Decode("t", 1, text)
		want, wantErr := tracefmt.NewDecoder(tracefmt.Options{}).Decode("t", 1, text)
		if fmt.Sprint(err) != fmt.Sprint(wantErr) || err == nil && fmt.Sprint(got.Vars) != fmt.Sprint(want.Vars) {
			t.Fatalf("%s: got %v (%v), want %v (%v)", text, got, err, want, wantErr)
		}
		if err == nil { // an event is its reader's to change
			clear(got.Vars[0].Updates[0].Path)
		}
	}
}
