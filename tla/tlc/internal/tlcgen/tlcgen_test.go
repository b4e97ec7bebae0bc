package tlcgen_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/tla/tlc"
	"github.com/tlatrace/tlatrace/tools/testenv"
	"github.com/tlatrace/tlatrace/validator"
)

// Each file in testdata has a spec M.tla, perhaps with a .cfg and other modules, and
// mappings and traces. Its first part has a line for each case:
//
//	TRACE [map=FILE] [skew=D] [hidden=N] [instance=NAME] => accepted | KIND at LINE | refused: TEXT
//
// validate must give that verdict, and so must the generated folder, under our own
// check and, with TLA2TOOLS set, under TLC. Only the folder need give the verdict
// "inconclusive". A mapping that names a spec is left to find it.
func TestFoldersGiveTheVerdictOfValidate(t *testing.T) {
	archives, _ := filepath.Glob("testdata/*.txtar")
	for _, path := range archives {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		var files []string
		for _, f := range archive.Files {
			files = append(files, f.Name, string(f.Data))
		}
		dir := testenv.Write(t, files...)
		for line := range strings.Lines(string(archive.Comment)) {
			if input, want, isCase := strings.Cut(strings.TrimSpace(line), " => "); isCase {
				t.Run(strings.TrimSuffix(filepath.Base(path), ".txtar")+"/"+input, func(t *testing.T) {
					t.Parallel()
					try(t, dir, strings.Fields(input), want)
				})
			}
		}
	}
}

func try(t *testing.T, dir string, words []string, want string) {
	o, paths := options(t, dir, words[1:]), []string{filepath.Join(dir, words[0])}
	var spec specmap.Spec
	if o.Mapping == nil || o.Mapping.Spec == "" {
		spec = &tla.Spec{File: filepath.Join(dir, "M.tla")}
	}
	folder, err := tlc.Generate(t.Context(), spec, paths, t.TempDir(), o)
	if text, isRefusal := strings.CutPrefix(want, "refused: "); isRefusal {
		if err == nil || !strings.Contains(err.Error(), text) {
			t.Errorf("got %v, want an error with %q", err, text)
		}
		return
	}
	if err != nil {
		t.Fatal(err)
	}
	if got := outcome(validator.Validate(t.Context(), spec, paths, o)); got != want && want != "inconclusive" {
		t.Errorf("validate gives %s, want %s", got, want)
	}
	if got := check(t, folder); got != want {
		t.Errorf("check gives %s, want %s", got, want)
	}
	t.Run("TLC", func(t *testing.T) {
		testenv.NeedTLC(t)
		if got := outcome(folder.Run(t.Context())); got != want {
			t.Errorf("TLC gives %s, want %s", got, want)
		}
	})
}

func options(t *testing.T, dir string, words []string) (o validator.Options) {
	o.Lookup = func(name string) (specmap.Spec, error) { return &tla.Spec{File: name}, nil }
	for _, word := range words {
		var err error
		switch name, text, _ := strings.Cut(word, "="); name {
		case "skew":
			o.Skew = new(time.Duration)
			*o.Skew, err = time.ParseDuration(text)
		case "hidden":
			o.Hidden, err = strconv.Atoi(text)
		case "instance":
			o.Instance = text
		default:
			var yaml []byte
			if yaml, err = os.ReadFile(filepath.Join(dir, text)); err == nil {
				o.Mapping, err = specmap.ReadMapping(filepath.Join(dir, text), strings.NewReader(string(yaml)))
			}
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	return o
}

func outcome(r *validator.Result) string {
	switch {
	case r.Error != nil:
		return r.Error.Error()
	case r.Failure != nil:
		return fmt.Sprint(r.Failure.Kind, " at ", r.Failure.Line)
	}
	return string(r.Verdict)
}

// check runs the folder as TLC would, and reads the line that the trace spec prints.
func check(t *testing.T, f *tlc.Folder) string {
	var printed strings.Builder
	spec := &tla.Spec{File: filepath.Join(f.Dir, f.Module+".tla")}
	r := validator.Check(t.Context(), spec, validator.Options{Output: &printed})
	if r.Failure != nil && strings.Contains(printed.String(), "UNDECIDED at event") {
		return string(validator.Inconclusive)
	}
	found := rejection.FindStringSubmatch(printed.String())
	if r.Failure == nil || found == nil {
		return outcome(r)
	}
	return found[1] + " at " + found[2]
}

var rejection = regexp.MustCompile(`REJECTED at event \d+ \((\w+)\): .*?:(\d+) `)
