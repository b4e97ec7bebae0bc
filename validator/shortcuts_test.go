package validator_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/internal/builtin"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/validator"
)

var walkCount = flag.Uint64("walks", 12, "how many random behaviours of each built-in spec to validate")

type jsonLine map[string]json.RawMessage

// thinned leaves out some of what a fully logged trace says.
func thinned(t *testing.T, random *rand.Rand, trace string) (header string, events []jsonLine) {
	t.Helper()
	var lines []jsonLine
	for text := range strings.Lines(trace) {
		var line jsonLine
		if err := json.Unmarshal([]byte(text), &line); err != nil {
			t.Fatal(err)
		}
		lines = append(lines, line)
	}
	var vars []string
	if err := json.Unmarshal(lines[0]["complete"], &vars); err != nil {
		t.Fatal(err)
	}
	percent := []int{0, 15, 50}[random.IntN(3)]
	omit := func() bool { return random.IntN(100) < percent }
	complete := slices.DeleteFunc(slices.Clone(vars), func(string) bool { return omit() })
	lines[0]["complete"], _ = json.Marshal(complete)
	for _, line := range lines[1:] {
		for _, key := range slices.Sorted(maps.Keys(line)) {
			if key != "#start" && !slices.Contains(complete, key) && omit() {
				delete(line, key)
			}
		}
	}
	return joinLines(lines[:1]), lines[1:]
}

func joinLines(lines []jsonLine) string {
	var b strings.Builder
	for _, line := range lines {
		text, _ := json.Marshal(line)
		b.Write(append(text, '\n'))
	}
	return b.String()
}

// digitPattern skips the keys of a #map, where a change could give one key twice.
var digitPattern = regexp.MustCompile(`\d([^"]|"\}[^,]|"\},[^{])`)

// alterOneLine drops an event, swaps two, or changes a digit in one.
func alterOneLine(random *rand.Rand, events []jsonLine) string {
	lines := slices.Collect(strings.Lines(joinLines(events)))
	i, j := random.IntN(len(lines)), random.IntN(len(lines))
	switch digits := digitPattern.FindAllStringIndex(lines[i], -1); {
	case events[i]["#start"] != nil || events[j]["#start"] != nil:
	case len(digits) > 0 && random.IntN(2) == 0:
		at := digits[random.IntN(len(digits))][0]
		lines[i] = fmt.Sprint(lines[i][:at], 1+int(lines[i][at]-'0')%2, lines[i][at+1:])
	case len(lines) > 1 && random.IntN(2) == 0:
		lines[i] = ""
	default:
		lines[i], lines[j] = lines[j], lines[i]
	}
	return strings.Join(lines, "")
}

// interleaved deals two runs' lines into one trace, as two instances.
func interleaved(a, b string) (trace string) {
	runs := [][]string{slices.Collect(strings.Lines(a)), slices.Collect(strings.Lines(b))}
	for i := range max(len(runs[0]), len(runs[1])) {
		for k, run := range runs {
			if i >= len(run) {
				trace += "\n"
			} else {
				trace += withKeys(fmt.Sprintf(`"instance":"%d"`, k), run[i])
			}
		}
	}
	return trace
}

// withClocks deals lines to three loggers, so that near ones may be concurrent.
func withClocks(random *rand.Rand, lines string) (trace string) {
	var loggers []int
	for line := range strings.Lines(lines) {
		n := random.IntN(3)
		loggers = append(loggers, n)
		var clock [3]int
		for i, logger := range loggers {
			if logger == n || i == 0 || i < len(loggers)-4 {
				clock[logger] = i + 1
			}
		}
		trace += withKeys(fmt.Sprintf(`"logger":"%d","vclock":{"0":%d,"1":%d,"2":%d}`, n, clock[0], clock[1], clock[2]),
			line)
	}
	return trace
}

func withKeys(keys, line string) string {
	return strings.Replace("{"+keys+","+line[1:], ",}\n", "}\n", 1)
}

func TestShortcutsChangeNoVerdict(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, encoding := range builtin.All {
		t.Run(encoding.Name, func(t *testing.T) {
			engines := []specmap.Spec{encoding, bothEngines(encoding)["tla"]}
			o, rejected := validator.Options{Constants: encoding.Small}, 0
			for seed := range *walkCount {
				runtime.GOMAXPROCS(1 + 3*int(seed%2))
				random := rand.New(rand.NewPCG(seed, 2))
				var walk bytes.Buffer
				r := validator.Simulate(t.Context(), engines[seed/2%2], seed, 12, &walk, o)
				if r.Verdict != validator.Accepted {
					if r.Verdict == validator.Rejected { // some specs are known to break their invariants
						continue
					}
					t.Fatal(verdictAndLine(r))
				}
				header, events := thinned(t, random, walk.String())
				good, altered := joinLines(events), alterOneLine(random, events)
				plain := validateText(t, engines[seed/4%2], header+altered, o.Plain())
				asSecond := verdictAndLine(plain)
				if f := plain.Failure; f != nil {
					rejected++
					asSecond = fmt.Sprintf("%s at %d", f.Kind, 2*f.Line-1)
				} else if plain.Verdict != validator.Accepted {
					t.Fatalf("%s for\n%s", asSecond, header+altered)
				}
				clocked := header + withClocks(random, altered)
				inAnyOrder := verdictAndLine(validateText(t, encoding, clocked, o.Plain()))
				for _, spec := range engines {
					expectOutcome(t, spec, clocked, o, inAnyOrder)
					expectOutcome(t, spec, header+good, o, "accepted")
					expectOutcome(t, spec, header+altered, o, verdictAndLine(plain))
				}
				expectOutcome(t, engines[seed%2], header+interleaved(good, altered), o, asSecond)
			}
			if rejected == 0 {
				t.Error("no altered trace was rejected")
			}
		})
	}
}
