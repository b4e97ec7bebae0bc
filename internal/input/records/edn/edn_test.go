package edn_test

import (
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/internal/input/records"
	"github.com/tlatrace/tlatrace/internal/input/records/edn"
	"github.com/tlatrace/tlatrace/internal/jsonval"
	"github.com/tlatrace/tlatrace/tools/recordtest"
)

func read(text string) []string { return recordtest.Read(records.Options{Foreign: true}, text) }

var want = recordtest.Want

var layouts = []string{
	"{:a 1}\n{:a 2}\n",
	"[{:a 1},\n {:a 2}]",
	"({:a 1} ; {:a 3}\n {:a\n 2}\n) ; the end",
	"#jepsen.history.Op{:a 1} #_{:a 3}\n#my/op {:a #_0 2}",
	"[{:a 1}]\n[{:a 2}]",
}

func TestLayouts(t *testing.T) {
	for _, text := range layouts {
		want(t, read(text), `a:1 {"a":1}`, `a:2 {"a":2}`)
	}
	want(t, read(strings.Repeat("; a long preface\n", 1000)+"[\n{\n:a 1}]"), `a:1002 {"a":1}`)
	want(t, read("; no history\n{:a"), "a:2 {")
	want(t, read("#1 text\n[2] more"), "a:1 #1 text", "a:2 [2] more")
	want(t, recordtest.Read(records.Options{}, "{:a 1}"), "error a: the file is a history in EDN, which needs --map")
}

var values = map[string]string{
	`[nil true -3 +4 5N 1.5M 2e3 1/2 0x1F 007 - N]`: `[null,true,-3,4,5,1.5,2e3,"1/2","0x1F","007","-","N"]`,
	`(:a :b/c sym \a \] \space \u0041 ##-Inf)`:      `["a","b/c","sym","a","]"," ","A",-Infinity]`,
	"\"a\\\"; \\u00e9\n\x1b\"":                      `"a\"; \u00e9\u000a\u001b"`,
	`[#"\d" #inst "2020" #:ns{:a []} #{} {} #'b]`:   `["\\d","2020",{"a":[]},{"#set":[]},{},"#'b"]`,
	`{"n1" #{"n2" 3}, :b {1 2, [3] {nil ","}}}`: `{"n1":{"#set":["n2",3]},` +
		`"b":{"#map":[[1,2],[[3],{"#map":[[null,","]]}]]}}`,
}

func TestValues(t *testing.T) {
	for text, json := range values {
		want(t, read("{:v "+text+"}"), `a:1 {"v":`+json+"}")
	}
	for text, json := range map[string]string{
		"nil": "null", ":ok": `"ok"`, "[1 2]": "[1,2]",
		"word": "", "": "", "[1": "", ":a b": "", "#job 3": "", ":a;b": "",
	} {
		if got, ok := edn.Value(text); ok != (json != "") || ok && got != json {
			t.Errorf("%s gives %s, %v", text, got, ok)
		}
	}
}

func TestFaults(t *testing.T) {
	for text, fault := range map[string]string{
		"{:a 1\n{:a 2} :b\n{:a 3}": "a:2: broken EDN: what begins here is never closed",
		"{:a \"1}\n{:a 2}":         "a:2: broken EDN: what begins here is never closed",
		"{:a 1\n":                  "a:2: broken EDN: what begins here is never closed",
		"[{:a":                     "a:2: broken EDN: what begins here is never closed",
		"[":                        "a:2: broken EDN: the vector of operations is never closed",
		"{:a}":                     `a:2: broken EDN: the key "a" has no value`,
		"{:a [1}":                  "a:2: broken EDN: '}' closes nothing",
		"\n7":                      "a:3: broken EDN: expected a map for an operation, found 7",
		"{:a #=b 1}":               "a:2: broken EDN: #=b is no tag",
		"{:a \x00}":                "a:2: broken EDN: the control character",
		"{:a \xff}":                "a:2: ...UTF-8",
		`{:a "\u12"}`:              "a:2: broken EDN",
		strings.Repeat("[", 1000):  "a:2: broken EDN: it is nested deeper than the limit",
		strings.Repeat("#_", 1000): "a:2: broken EDN: it is nested deeper than the limit",
	} {
		want(t, read("{:a 0}\n"+text), "a:1", "error "+fault)
	}
}

// FuzzHistory wants any history to give JSON objects, or an error with a place.
func FuzzHistory(f *testing.F) {
	for _, text := range layouts {
		f.Add(text)
	}
	for text := range values {
		f.Add("{:v " + text + "}")
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, line := range read("{:a 0}\n" + text) {
			place, rest, _ := strings.Cut(line, " ")
			if place == "error" && !strings.HasPrefix(rest, "a:") {
				t.Fatalf("the error has no place: %s", rest)
			}
			if err := jsonval.Check(rest); place != "error" && rest != "{" && (err != nil || rest[0] != '{') {
				t.Fatalf("%s is no object: %v", rest, err)
			}
		}
	})
}
