package tlc_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/internal/builtin"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/tla/tlc"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tools/testenv"
	"github.com/tlatrace/tlatrace/validator"
)

func verdictAndLine(r *validator.Result) string {
	switch {
	case r.Error != nil:
		return r.Error.Error()
	case r.Failure != nil:
		return fmt.Sprint(r.Verdict, " ", r.Failure.Line)
	}
	return string(r.Verdict) + " -"
}

// judges give a verdict on a generated folder.
var judges = map[string]func(*testing.T, *tlc.Folder) *validator.Result{
	"check": func(t *testing.T, f *tlc.Folder) *validator.Result {
		return validator.Check(t.Context(), &tla.Spec{File: filepath.Join(f.Dir, f.Module+".tla")}, validator.Options{})
	},
	"TLC": func(t *testing.T, f *tlc.Folder) *validator.Result {
		testenv.NeedTLC(t)
		return f.Run(t.Context())
	},
}

func expect(t *testing.T, spec specmap.Spec, trace string, options validator.Options, want string) {
	folder, err := tlc.Generate(t.Context(), spec, []string{trace}, t.TempDir(), options)
	if err != nil {
		t.Fatal(err)
	}
	for name, judge := range judges {
		t.Run(name, func(t *testing.T) {
			if got := verdictAndLine(judge(t, folder)); got != want {
				t.Errorf("got %s, want %s", got, want)
			}
		})
	}
}

func TestReferenceTraces(t *testing.T) {
	dir := testenv.Shared(t, "cases")
	for _, row := range testenv.Table(t, filepath.Join(dir, "expected.tsv")) {
		t.Run(row[0], func(t *testing.T) {
			t.Parallel()
			for _, e := range builtin.All {
				if e.Name == filepath.Dir(row[0]) {
					expect(t, e, filepath.Join(dir, row[0]), validator.Options{}, row[1]+" "+row[3])
					return
				}
			}
			t.Fatal("there is no such spec")
		})
	}
}

const shop = `---- MODULE Shop ----
EXTENDS Naturals, Sequences
CONSTANT Item
VARIABLES stock, queue, open, note
Init == stock = [i \in Item |-> 0] /\ queue = <<>> /\ open = {} /\ note = ""
Order(i) == queue' = Append(queue, i) /\ open' = open \cup {i} /\ UNCHANGED <<stock, note>>
Deliver == /\ queue # <<>>
           /\ \E n \in 1..2 : stock' = [stock EXCEPT ![Head(queue)] = @ + n]
           /\ queue' = Tail(queue) /\ open' = open \ {Head(queue)} /\ UNCHANGED note
Sell(i, n) == n <= stock[i] /\ stock' = [stock EXCEPT ![i] = @ - n] /\ UNCHANGED <<queue, open, note>>
Sign(i) == note' = i /\ UNCHANGED <<stock, queue, open>>
Next == Deliver \/ \E i \in Item : Order(i) \/ Sign(i) \/ \E n \in Nat : Sell(i, n)
====`

func openShop(t *testing.T, item string, lines ...string) (*tla.Spec, string) {
	trace := fmt.Sprintf(`{"#trace":1,"constants":{"Item":[%s]}}`, item) + "\n" + strings.Join(lines, "\n") + "\n"
	dir := testenv.Write(t, "Shop.tla", shop, "run.ndjson", strings.ReplaceAll(trace, "ITEM", item))
	return &tla.Spec{File: filepath.Join(dir, "Shop.tla")}, filepath.Join(dir, "run.ndjson")
}

func TestOwnSpec(t *testing.T) {
	const order, deliver = `{"event":"Order","event_args":[ITEM]}`, `{"event":"Deliver"}`
	sell := func(n int) string { return fmt.Sprintf(`{"event":"Sell","event_args":[ITEM,%d]}`, n) }
	update := func(event, variable, op, path, arg string) string {
		return fmt.Sprintf(`{"event":%q,%q:[{"op":%q,"path":[%s],"args":[%s]}]}`, event, variable, op, path, arg)
	}
	for name, c := range map[string]struct {
		lines  []string
		hidden int
		want   string
	}{
		"an argument from Nat": {[]string{order, deliver, sell(2)}, 0, "accepted -"},
		"a failed guard":       {[]string{order, deliver, sell(3)}, 0, "rejected 4"},
		"a bind":               {[]string{order, `{"event":"Deliver","bind":{"n":1}}`, sell(2)}, 0, "rejected 4"},
		"a hidden step":        {[]string{order, sell(2)}, 1, "accepted -"},
		"too few hidden steps": {[]string{sell(1)}, 1, "rejected 2"},
		"updates": {[]string{
			update("Order", "queue", "AppendElement", "", "ITEM"),
			update("Deliver", "open", "RemoveElement", "", "ITEM"),
			update("Order", "open", "AddElement", "", "ITEM"),
			update("Deliver", "stock", "Update", "ITEM", "3"),
			update("Sign", "note", "Update", "", "ITEM"),
		}, 0, "accepted -"},
		"a wrong update": {[]string{order, update("Deliver", "stock", "Update", "ITEM", "3")}, 0, "rejected 3"},
		"instances":      {[]string{`{"instance":"a",` + order[1:], `{"instance":"b",` + deliver[1:]}, 0, "rejected 3"},
	} {
		for kind, item := range map[string]string{"plain": `"tea"`, "hostile": `"\" \\ *) ==== (* \n\t"`} {
			t.Run(name+"/"+kind, func(t *testing.T) {
				spec, trace := openShop(t, item, c.lines...)
				options := validator.Options{Hidden: c.hidden}
				if c.hidden > 0 { // nothing says which of Nat a hidden step takes
					bounded := strings.Replace(shop, `\in Nat`, `\in 1..9`, 1)
					spec.File = filepath.Join(testenv.Write(t, "Shop.tla", bounded), "Shop.tla")
				}
				result := validator.Validate(t.Context(), spec, []string{trace}, options)
				if got := verdictAndLine(result); got != c.want {
					t.Errorf("validate gives %s, want %s", got, c.want)
				}
				expect(t, spec, trace, options, c.want)
			})
		}
	}
}

func TestIntegerTooBigForTLC(t *testing.T) {
	spec, trace := openShop(t, `"tea"`, `{"event":"Sell","event_args":[ITEM,4294967296]}`)
	_, err := tlc.Generate(t.Context(), spec, []string{trace}, t.TempDir(), validator.Options{})
	if err == nil || !strings.Contains(err.Error(), "run.ndjson:2") || !strings.Contains(err.Error(), "32") {
		t.Errorf("got %v, want the line and TLC's limit", err)
	}
}

func TestOverwritesOnlyItsOwn(t *testing.T) {
	spec, trace := openShop(t, `"tea"`, `{"event":"Sign"}`)
	dir := t.TempDir()
	generate := func() error {
		_, err := tlc.Generate(t.Context(), spec, []string{trace}, dir, validator.Options{})
		return err
	}
	for range 2 {
		if err := generate(); err != nil {
			t.Fatal(err)
		}
	}
	edited := filepath.Join(dir, "ShopTrace.tla")
	if err := os.WriteFile(edited, []byte("mine"), 0o600); err != nil {
		t.Fatal(err)
	}
	err := generate()
	if text, _ := os.ReadFile(edited); err == nil || string(text) != "mine" {
		t.Errorf("got %v, and the file now holds %q", err, text)
	}
}

func TestEncodingWithNoModule(t *testing.T) {
	spec := &specmap.Encoding{Name: "Bare", Build: func(m *specmap.Model) {
		specmap.NewVar[int](m, "n", value.Int(0))
		specmap.Action0(m, "Tick", func(*specmap.State) {})
	}}
	trace := filepath.Join(testenv.Write(t, "run.ndjson", `{"event":"Tick"}`), "run.ndjson")
	_, err := tlc.Generate(t.Context(), spec, []string{trace}, t.TempDir(), validator.Options{})
	if err == nil || !strings.Contains(err.Error(), "names no .tla module") {
		t.Errorf("got %v", err)
	}
}

func TestLeavesTheSpecBesideItAlone(t *testing.T) {
	spec, trace := openShop(t, `"tea"`, `{"event":"Sign"}`)
	dir := filepath.Dir(trace)
	if _, err := tlc.Generate(t.Context(), spec, []string{trace}, dir, validator.Options{}); err != nil {
		t.Fatal(err)
	}
	ours, err := os.ReadFile(filepath.Join(dir, ".tlatrace-generated"))
	if err != nil || strings.Contains(string(ours), "Shop.tla") {
		t.Errorf("the user's spec is counted as generated: %s %v", ours, err)
	}
}
