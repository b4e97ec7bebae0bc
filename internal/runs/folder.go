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
	flagsNote   = ".flags"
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

// Size sums the sizes of the files in dir, but for the notes.
func Size(dir string) (size int64) {
	entries, _ := os.ReadDir(dir) // a validation reports what cannot be read
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && entry.Name()[0] != '.' {
			size += info.Size()
		}
	}
	return size
}

// LeaveFlags saves a test's spec and options, as flags of validate, for the "tlatrace run" around it.
func LeaveFlags(dir string, flags []string) error { return leave(dir, flagsNote, flags) }

// LeftFlags returns what LeaveFlags saved in dir, or nil.
func LeftFlags(dir string) []string { return left[[]string](dir, flagsNote) }

// verdict is a result, and the size of the folder that it is for.
type verdict struct {
	Result *validator.Result
	Size   int64
}

// LeaveVerdict saves a test's own verdict on dir, which had that [Size], for the
// "tlatrace run" around it. That may not be able to open the test's spec.
func LeaveVerdict(dir string, size int64, r *validator.Result) error {
	return leave(dir, verdictNote, verdict{r, size})
}

// LeftVerdict returns what LeaveVerdict saved in dir. It is nil if more has been logged since.
func LeftVerdict(dir string) *validator.Result {
	v := left[verdict](dir, verdictNote)
	if v.Result == nil || !IsWhole(v.Result) || v.Size != Size(dir) {
		return nil
	}
	return v.Result
}

func leave[T verdict | []string](dir, note string, content T) error {
	return textfile.Write(filepath.Join(dir, note), func(w io.Writer) error {
		return json.NewEncoder(w).Encode(content)
	})
}

func left[T verdict | []string](dir, note string) (content T) {
	var none T
	if text, err := os.ReadFile(filepath.Join(dir, note)); err != nil || json.Unmarshal(text, &content) != nil {
		return none
	}
	return content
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
