package jsonval

import (
	"encoding/json"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestValuesAreReadExactly(t *testing.T) {
	for text, want := range map[string]string{
		"1.0":                                  "1",
		"-25E-1 ":                              "is not an integer",
		"1e2":                                  "100",
		"9007199254740993":                     "9007199254740993",
		"1e20":                                 `{"#bigint":"100000000000000000000"}`,
		`{"#bigint":"-010"}`:                   "-10",
		`{"#bigint":"0x10"}`:                   "decimal digits",
		`{"#bigint":"1e2"}`:                    "decimal digits",
		`"\ud83d\ude42"`:                       `"🙂"`,
		`{"#set":[2,2]}`:                       `{"#set":[2]}`,
		`{"#map":[["k",1]]}`:                   `{"k":1}`,
		`{"#map":[[0,1],[0,2]]}`:               "given twice",
		`{"#map":[[0]]}`:                       "pairs",
		`{"#set":[],"k":1}`:                    "only key",
		`{"#map":[["#set",[1]]]}`:              `{"#map":[["#set",[1]]]}`,
		`{"#bigint":"0100000000000000000000"}`: `{"#bigint":"100000000000000000000"}`,
	} {
		v, err := Parse(text)
		if err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		} else if err == nil && string(Append(nil, v)) != want {
			t.Errorf("%s: got %s, want %s", text, Append(nil, v), want)
		}
	}
}

func TestRememberedObjectsAreNotConfused(t *testing.T) {
	var s Scanner
	for range 2 {
		for _, text := range []string{
			`{"a":1}`, `{"b":1}`, `{"a":"}"}`, `{"a":"}x"}`, `{"a":{"b":1}}`, `{"a":{"b":1},"c":2}`, `{"a":"{"}`,
			`{"c":{"a":"{"}}`,
		} {
			want, _ := Parse(text)
			if err := s.Run(text, func() {
				if got := s.Value(); !got.Equal(want) {
					t.Errorf("%s is read as %s", text, got)
				}
			}); err != nil {
				t.Errorf("%s: %v", text, err)
			}
		}
	}
}

// FuzzJSON wants the standard library's judgement of syntax, and values that
// survive being written.
func FuzzJSON(f *testing.F) {
	for _, seed := range []string{
		`[1,-0,"a\n",null,{"k":{"#tup":[true]}}]`, `{"#map":[[{"#model":"m"},{"#set":[1e30]}]]}`, "01", "[1,]",
		`"\x"`, "1\x00",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if err := Check(text); len(text) < 1000 &&
			(err == nil) != (json.Valid([]byte(text)) && utf8.ValidString(text)) {
			t.Fatalf("got %v", err)
		}
		if v, err := Parse(text); err == nil {
			if again, err := Parse(string(Append(nil, v))); err != nil || !again.Equal(v) {
				t.Fatalf("%s is written as %s: %v", v, Append(nil, v), err)
			}
		}
	})
}
