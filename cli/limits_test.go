package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/internal/limits"
)

func specWith(body string) string {
	return "---- MODULE M ----\nEXTENDS Integers, Sequences, TLC, IOUtils, Json, CSV\nVARIABLE x\n" + body + "\n====\n"
}

func TestSpecsPastALimitAreRefused(t *testing.T) {
	const doubling = "RECURSIVE F(_) F(n) == IF n = 0 THEN %s ELSE LET y == F(n - 1) IN y %s y\nV == F(60)"
	for name, definitions := range map[string]string{
		"nesting":       "V == " + strings.Repeat("(", limits.Nesting) + "1" + strings.Repeat(")", limits.Nesting),
		"a long chain":  "V == 1" + strings.Repeat(" + 1", limits.Nesting),
		"recursion":     "RECURSIVE F(_) F(n) == 1 + F(n + 1)\nV == F(0)",
		"a listed set":  `V == {s : s \in SUBSET (1..40)}`,
		"a power":       "V == 2^(2^40)",
		"a product":     fmt.Sprintf(doubling, "3", "*"),
		"a long string": fmt.Sprintf(doubling, `"ab"`, `\o`),
		"a long number": "V == " + strings.Repeat("9", limits.Digits+1),
	} {
		t.Run(name, func(t *testing.T) {
			enterFolder(t, "M.tla", specWith(definitions+"\nInit == x = V\nNext == x' = x"))
			var out strings.Builder
			exit := Run(t.Context(), []string{"check", "M.tla"}, nil, &out, &out)
			if exit != exitError && exit != exitInconclusive || !strings.Contains(out.String(), "limit") {
				t.Errorf("exit code %d: %.500s", exit, &out)
			}
		})
	}
}

// endlessReader repeats its text without end.
type endlessReader struct {
	text string
	at   int
}

func (r *endlessReader) Read(p []byte) (int, error) {
	n := copy(p, r.text[r.at:])
	r.at = (r.at + n) % len(r.text)
	return n, nil
}

func TestTracesPastALimitAreRefused(t *testing.T) {
	enterFolder(t)
	for want, in := range map[string]io.Reader{
		"the line is longer than the limit":  &endlessReader{text: strings.Repeat("a", 1<<16)},
		"the gzip data grows past the limit": &endlessReader{text: gzipped(strings.Repeat(" ", 1<<20))},
		"nested deeper than the limit":       strings.NewReader(`{"k":` + strings.Repeat("[", 1<<20) + "}\n"),
		"exponent of 1e999999999 is past":    strings.NewReader(`{"event_args":[1e999999999]}`),
		"more digits than the limit": strings.NewReader(`{"event_args":[` + strings.Repeat("9",
			limits.Digits+1) + "]}"),
	} {
		var out strings.Builder
		args := []string{"validate", "--spec", "Count.tla", "-"}
		if exit := Run(t.Context(), args, in, &out, &out); exit != exitError ||
			!strings.Contains(out.String(), want) {
			t.Errorf("want %q, got exit code %d: %.500s", want, exit, &out)
		}
	}
}

func TestEndlessSearchesAreInconclusive(t *testing.T) {
	enterFolder(
		t,
		"M.tla",
		specWith(`Init == x = <<0>> Step == \E i \in 1..100 : x' = [j \in 1..500 |-> x[1] * 100 + i] Next == Step`),
		"wide",
		strings.Repeat(`{"event":"Step"}`+"\n", 6)+`{"x":[{"op":"Update","args":[-1]}]}`,
	)
	for _, command := range []string{"check M.tla", "validate --spec M.tla wide"} {
		for _, budget := range []string{"--max-states 500", "--max-memory 32MB", "--timeout 50ms"} {
			// Memory is that of a whole process, so this needs one of its own.
			startCommand(t, nil, strings.Fields(command+" "+budget)...).expect(t, exitInconclusive,
				strings.Fields(budget)[0])
		}
	}
}

func TestASpecCannotRunOrWrite(t *testing.T) {
	for call, words := range map[string]string{
		`IOExec(<<"touch", "made">>)`:                               "run a command",
		`IOEnvExec([A |-> "a"], <<"touch", "made">>)`:               "run a command",
		`IOExecTemplate(<<"touch", "%s">>, <<"made">>)`:             "run a command",
		`IOEnvExecTemplate([A |-> "a"], <<"touch", "made">>, <<>>)`: "run a command",
		`IOSerialize(1, "made", FALSE)`:                             "write a file",
		`Serialize("a", "made", [format |-> "TXT"])`:                "write a file",
		`JsonSerialize("made", <<1>>)`:                              "write a file",
		`ndJsonSerialize("made", <<1>>)`:                            "write a file",
		`CSVWrite("%1$s", <<1>>, "made")`:                           "write a file",
	} {
		enterFolder(t, "M.tla", specWith("Init == x = "+call+"\nNext == x' = x"))
		expectExit(t, exitError, "a spec may not "+words, "check", "M.tla")
		if _, err := os.Stat("made"); err == nil {
			t.Errorf("%s made a file", call)
		}
	}
}
