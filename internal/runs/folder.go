package runs

import (
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/tlatrace/tlatrace/internal/textfile"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/validator"
)

// The notes in a run's folder start with a dot, so they are not read as traces.
const (
	specNote    = ".spec" // package instrument reads this and the next
	seedNote    = ".seed"
	verdictNote = ".verdict"
)

// SpecName returns a name for spec that holds in any working directory.
func SpecName(spec specmap.Spec) string {
	name := spec.SpecName()
	if info, err := os.Stat(name); err == nil && !info.IsDir() && strings.EqualFold(filepath.Ext(name), ".tla") {
		return Absolute(name)
	}
	return name
}

// Absolute returns path from the root, unless it is empty.
func Absolute(path string) string {
	if full, err := filepath.Abs(path); err == nil && path != "" {
		return full
	}
	return path
}

// NameSpec has the tracers that write to dir name spec in their headers.
func NameSpec(dir string, spec specmap.Spec) error {
	return os.WriteFile(filepath.Join(dir, specNote), []byte(SpecName(spec)), 0o666)
}

// NameSeed gives the tracers that write to dir their seed.
func NameSeed(dir string, seed uint64) error {
	return os.WriteFile(filepath.Join(dir, seedNote), strconv.AppendUint(nil, seed, 10), 0o666)
}

// IsEmpty reports whether dir holds nothing but notes.
func IsEmpty(dir string) bool {
	entries, _ := os.ReadDir(dir) // a folder that cannot be read has given nothing to check
	return !slices.ContainsFunc(entries, func(e os.DirEntry) bool { return !strings.HasPrefix(e.Name(), ".") })
}

// LeaveVerdict saves a test's own verdict on dir for the "tlatrace run" around
// it, which knows neither the test's spec nor its options.
func LeaveVerdict(dir string, r *validator.Result) error {
	return textfile.Write(
		filepath.Join(dir, verdictNote),
		func(w io.Writer) error { return json.NewEncoder(w).Encode(r) },
	)
}

// LeftVerdict returns what LeaveVerdict saved in dir, or nil.
func LeftVerdict(dir string) *validator.Result {
	var r validator.Result
	text, err := os.ReadFile(filepath.Join(dir, verdictNote))
	if err != nil || json.Unmarshal(text, &r) != nil || !IsWhole(&r) {
		return nil
	}
	return &r
}

// IsWhole reports whether a result that was read from JSON has a verdict, with
// the details that go with it.
func IsWhole(r *validator.Result) bool {
	verdicts := []validator.Verdict{validator.Accepted, validator.Rejected, validator.Inconclusive, validator.Errored}
	return slices.Contains(verdicts, r.Verdict) &&
		(r.Verdict == validator.Rejected) == (r.Failure != nil) &&
		(r.Verdict == validator.Errored) == (r.Error != nil) &&
		(r.Verdict == validator.Inconclusive) == (r.Cutoff != nil) &&
		(r.States == nil) == (r.Depth == nil)
}
