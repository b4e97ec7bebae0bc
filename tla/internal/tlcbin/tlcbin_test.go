package tlcbin

import (
	"bytes"
	"compress/gzip"
	"encoding/hex"
	"fmt"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/internal/limits"
	"github.com/tlatrace/tlatrace/tla/value"
)

var models = []value.Value{value.Model("m1"), value.Model("m2")}

func unhex(t testing.TB, text string) []byte {
	data, err := hex.DecodeString(strings.Join(strings.Fields(text), ""))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

const (
	one  = " 01 00000001 "
	two  = " 01 00000002 "
	name = " 03 00000009 ffffffff 00000001 61 "
)

var good = map[string]string{
	"00 01":                                    "TRUE",
	"01 fffffffe":                              "-2",
	"15 0001":                                  "m2",
	"17 00000001 00000003":                     "{1, 2, 3}",
	"17 00000001 00000000":                     "{}",
	"03 00000000 00000000 00000001 e9":         `"é"`,
	"03 00000000 00000000 00000002 c3a9":       `"é"`,
	"07 0002" + two + one:                      "<<2, 1>>",
	"07 fffffffe" + two + one:                  "<<2, 1>>",
	"05 fffffffd" + two + one + two:            "{1, 2}",
	"04 00000000":                              "<<>>",
	"09 0002 00 00000001 00000002" + two + one: "<<2, 1>>",
	"09 0001 02" + two + one:                   "(2 :> 1)",
	"07 0003 04 00000001" + name + one + "1a 0001 04 ffffffff 1a 0002" + two: "<<[a |-> 1], [a |-> 1], [a |-> 2]>>",
}

func TestValuesAreRead(t *testing.T) {
	for text, want := range good {
		var packed bytes.Buffer
		z := gzip.NewWriter(&packed)
		data := append(unhex(t, text), 0, 0)
		if _, err := z.Write(data); err != nil || z.Close() != nil {
			t.Fatal(err)
		}
		for _, file := range [][]byte{data, packed.Bytes()} {
			if v, unread, err := Read(bytes.NewReader(file), models); err != nil || v.String() != want || unread != 2 {
				t.Errorf("%s: got %v with %d bytes left, %v; want %s", text, v, unread, err, want)
			}
		}
	}
}

// doubling is a list of pairs, each of which holds the one before it twice.
func doubling(n int) string {
	text := fmt.Sprintf("07 %04x 07 0000", n+1)
	for i := range n {
		text += fmt.Sprintf("07 0002 1a %04x 1a %04x", i+1, i+1)
	}
	return text
}

func TestBadDataIsRefused(t *testing.T) {
	deep := fmt.Sprintf("07 0002 %[1]s 00 01 %[1]s 1a 0001", strings.Repeat("07 0001", limits.Nesting-10))
	for text, want := range map[string]string{
		"":                                   "at byte 0, the data ends too soon",
		"7b":                                 "at byte 0, 123 is no kind of value",
		"05 7fffffff":                        "ends too soon",
		"03 00000000 00000000 ffffffff":      "ends too soon",
		"15 0002":                            "model value 3 is meant, and the configuration has 2",
		"07 0001 1a 0000":                    "there is no earlier value 0",
		"17 80000000 7fffffff":               "larger than the limit",
		"09 0001 00 00000001 00000002" + one: "one value for each key",
		"09 0002 01" + one + one + one + two: "one value for each key",
		"1f8b00":                             "unexpected EOF",
		strings.Repeat("07 0001", 2000):      "nest deeper than the limit",
		deep:                                 "nest deeper than the limit",
		doubling(60):                         "more parts than the limit",
	} {
		if _, _, err := Read(bytes.NewReader(unhex(t, text)), models); err == nil ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("%.60s: got %v, want %s", text, err, want)
		}
	}
	vast := bytes.NewReader(make([]byte, limits.FileBytes+1))
	if _, _, err := Read(vast, nil); err == nil || !strings.Contains(err.Error(), "larger than the limit") {
		t.Errorf("a vast file gives %v", err)
	}
}

// Whatever is read has one meaning, and is not complete until its last byte.
func FuzzRead(f *testing.F) {
	for text := range good {
		f.Add(unhex(f, text))
	}
	f.Add(unhex(f, doubling(5)))
	f.Fuzz(func(t *testing.T, data []byte) {
		v, unread, err := Read(bytes.NewReader(data), models)
		if err != nil || data[0] == 0x1f {
			return
		}
		used := data[:len(data)-unread]
		if again, _, err := Read(bytes.NewReader(used), models); err != nil || !again.Equal(v) {
			t.Errorf("%s is read again as %s, %v", v.Brief(200), again.Brief(200), err)
		}
		if _, _, err := Read(bytes.NewReader(used[:len(used)-1]), models); err == nil {
			t.Errorf("%s is read without its last byte", v.Brief(200))
		}
	})
}
