package split_test

import (
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/internal/input/records"
	"github.com/tlatrace/tlatrace/tools/recordtest"
)

func TestLayouts(t *testing.T) {
	long := `{"a":"` + strings.Repeat("x", 1<<17) + `"}`
	for text, want := range map[string][]string{
		"\n {\"a\":1}\n\nplain text\n\ufeff{\"b\":2}":   {`a:2 {"a":1}`, "a:4 plain text", `a:5 {"b":2}`},
		"{\n\"a\":\"}\\\"\",\"b\":[{}]\n}\n{\"c\":1}":   {"a:1 {\n...}]\n}", `a:4 {"c":1}`},
		"[\n{\"a\":1},\n{\"b\":2}\n]\n":                 {`a:2 {"a":1}`, `a:3 {"b":2}`},
		"{\"a\":\"torn\n{\"b\":2}\n":                    {`a:1 {"a":"torn`, `a:2 {"b":2}`},
		"{\"a\":{},\n":                                  {`a:1 {"a":{},`},
		long + "\n" + long:                              {"a:1 " + long, "a:2 " + long},
		"[{\"a\":1}":                                    {"a:1", "error a:1: ...never closed"},
		"[{\"a\":1} {}]":                                {"error a:1: broken JSON: expected ',' or ']'"},
		"[{\"a\":1},\n7]":                               {"a:1", "error a:2: broken JSON: expected a whole object"},
		"{\"vars\":[\"x\"],\n\"states\":[x]}":           {"error a:2: broken JSON"},
		"{\"vars\":[\"x\"],\"states\":[],\n\"vars\":1}": {`error a:2: duplicate key "vars"`},
		"{\"vars\":[\"x\"],\"states\":[]}":              {},
	} {
		recordtest.Want(t, recordtest.Read(records.Options{}, text), want...)
	}
}
