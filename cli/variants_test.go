package cli

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"maps"
	"strings"
	"testing"
	"unicode/utf16"
)

func inUTF16(order binary.AppendByteOrder, text string) string {
	var b []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		b = order.AppendUint16(b, unit)
	}
	return string(b)
}

func gzipped(text string) string {
	var b bytes.Buffer
	w, _ := gzip.NewWriterLevel(&b, gzip.BestCompression)
	_, _ = w.Write([]byte(text)) // a Buffer cannot fail
	_ = w.Close()
	return b.String()
}

func replacing(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }

// fileForms are ways to save a file that keep its meaning and its line numbers.
var fileForms = map[string]func(string) string{
	"clean":           replacing(),
	"byte-order mark": func(s string) string { return "\ufeff" + s },
	"PowerShell": func(s string) string {
		return inUTF16(binary.LittleEndian,
			"\ufeff"+replacing("\n", "\r\n")(s))
	},
	"UTF-16BE":        func(s string) string { return inUTF16(binary.BigEndian, "\ufeff"+s) },
	"unmarked UTF-16": func(s string) string { return inUTF16(binary.LittleEndian, s) },
	"CRLF":            replacing("\n", "\r\n"),
	"CR":              replacing("\n", "\r"),
	"CRLF twice":      replacing("\n", "\r\r\n"),
	"no last newline": func(s string) string { return strings.TrimSuffix(s, "\n") },
	"trailing space":  replacing("\n", " \t\n"),
	"tabs":            replacing("        ", "\t", `":`, "\":\t", "action: ", "action:\t"),
	"other scripts":   replacing("NOTE", "café 日本語 🙂"),
	"a long line":     replacing("NOTE", strings.Repeat("long ", 40_000)),
	"Latin-1 comment": replacing("* NOTE", "* caf\xe9", "# NOTE", "# caf\xe9"),
	"gzip":            gzipped,
	"gzip of UTF-16":  func(s string) string { return gzipped(inUTF16(binary.LittleEndian, "\ufeff"+s)) },
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	const dir = "my filés/"
	type file struct {
		text, word, fault string // with fault for word, line is in error
		line              int
	}
	steps := `{"desc":"NOTE","event":"Up"}` + "\n" + upLine + upLine
	files := map[string]file{
		"Count.tla":      {countModule, "x + 1", "y + 1", 10},
		"Count.cfg":      {countConfig, "NEXT Next", "NEXT Nxt", 5},
		"the trace":      {steps, `"event_args":["ann"]`, `"event":"Up"`, 2},
		"the log":        {steps, `"event_args":["ann"]`, `"event":"Up"`, 2},
		"constants.json": {`{"Spare":"NOTE"}` + "\n" + `{"Name":"ann"}` + "\n", `"ann"`, "ann", 2},
		"map.yaml":       {"# NOTE\nrules:\n- match: {event: Up}\n  action: Up\n", "action: Up", "action: Down", 3},
	}
	forms := maps.Clone(fileForms)
	forms["blank lines"] = replacing("\n", "\n\n")
	for name, f := range files {
		for form, save := range forms {
			t.Run(name+" with "+form, func(t *testing.T) {
				trace, args := "the trace", []string{
					"validate",
					"--spec",
					dir + "Count.tla",
					"--constants",
					dir + "constants.json",
				}
				if name == "map.yaml" || name == "the log" {
					trace, args = "the log", append(args, "--map", dir+"map.yaml")
				}
				place := func(of string, line int) string {
					if of == name && form == "blank lines" {
						line = 2*line - 1
					}
					return fmt.Sprintf("%s:%d", of, line)
				}
				var all []string
				for name, f := range files {
					all = append(all, dir+name, f.text)
				}
				enterFolder(t, append(all, dir+name, save(f.text))...)
				if out := expectExit(t, exitRejected, place(trace, 3), append(args, dir+trace)...); !strings.Contains(
					out,
					place("Count.tla", 9),
				) {
					t.Errorf("the failing guard is not placed in\n%s", out)
				}
				enterFolder(t, append(all, dir+name, save(strings.Replace(f.text, f.word, f.fault, 1)))...)
				expectExit(t, exitError, place(name, f.line), append(args, dir+trace)...)
			})
		}
	}
}

func TestAccentsInValuesMustBeUnicode(t *testing.T) {
	for name, text := range map[string]string{
		"Count.tla":   strings.Replace(countModule, "who = Name", `who = "ann"`, 1),
		"Count.cfg":   countConfig,
		"good.ndjson": upLine,
		"c.json":      `{"Name":"ann"}`,
	} {
		enterFolder(t, "c.json", "{}", name, replacing("ann", "Zo\xeb")(text))
		expectExit(t, exitError, "not UTF-8", "validate", "--spec", "Count.tla", "--constants", "c.json", "good.ndjson")
	}
	enterFolder(t, "Count.cfg", inUTF16(binary.LittleEndian, replacing("ann", "Zoë🙂")(countConfig)), "good.ndjson",
		replacing("ann", `Zo\u00eb🙂`)(upLine))
	expectExit(t, exitAccepted, "1 event", "validate", "--spec", "Count.tla", "good.ndjson")
}

func TestArraysAndPrettyObjects(t *testing.T) {
	const pretty = "{\n  \"event\": \"Up\"\n}"
	enterFolder(t, "array", "[\n"+pretty+",\n"+pretty+"\n]", "objects", pretty+"\n"+pretty+"\n", "array.json",
		"[\n {\"Max\": 1}\n]", "object.json", "{\n \"Max\": 1\n}")
	expectExit(t, exitRejected, "array:5", "validate", "--spec", "Count.tla", "--constants", "array.json", "array")
	expectExit(t, exitRejected, "objects:4", "validate", "--spec", "Count.tla", "--constants", "object.json", "objects")
}

func TestFilesCutShort(t *testing.T) {
	packed := gzipped(upLine + upLine)
	enterFolder(t, "cut", upLine+upLine+upLine[:20], "cut.gz", packed[:len(packed)-6], "Cut.tla",
		countModule[:len(countModule)-5])
	expectExit(t, exitAccepted, "cut:3: the last line is cut short", "validate", "--spec", "Count.tla", "cut")
	expectExit(t, exitError, "damaged gzip", "validate", "--spec", "Count.tla", "cut.gz")
	expectExit(t, exitError, "====", "validate", "--spec", "Cut.tla", "good.ndjson")
}
