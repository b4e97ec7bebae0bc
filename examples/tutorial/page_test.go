package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

const module = "github.com/tlatrace/tlatrace"

// block matches a code block, and the file that the text before it ends by naming.
var block = regexp.MustCompile("(?s)(?:`([\\w.]+)`:\n\n)?```(\\w+)\n(.*?)```")

// TestPage follows the tutorial in a new module, which must end up equal to this folder.
func TestPage(t *testing.T) {
	r := newReader(t)
	written := map[string]bool{}
	for _, b := range block.FindAllStringSubmatch(readFile(t, "../../docs/tutorial.md"), -1) {
		switch file, language, text := b[1], b[2], b[3]; language {
		case "sh": // newReader does the same, without the network
		case "console":
			r.run(text)
		case "diff":
			r.patch(file, text)
		default:
			r.write(file, text)
			written[file] = true
		}
	}
	for _, file := range []string{"Seats.tla", "main.go", "office.go", "office_test.go"} {
		if !written[file] || readFile(t, filepath.Join(r.dir, file)) != readFile(t, file) {
			t.Errorf("the page's %s differs from this folder's", file)
		}
	}
}

func readFile(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// reader does what the page says, in a module of its own.
type reader struct {
	t             *testing.T
	dir, tlatrace string
}

func newReader(t *testing.T) *reader {
	r := &reader{t, filepath.Join(t.TempDir(), "seats"), filepath.Join(t.TempDir(), "tlatrace.exe")}
	if out, err := exec.Command("go", "build", "-o", r.tlatrace, module+"/cmd/tlatrace").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	checkout, err := filepath.Abs("../..")
	if err == nil {
		err = os.Mkdir(r.dir, 0o700)
	}
	if err != nil {
		t.Fatal(err)
	}
	requirements := strings.Replace(readFile(t, "../../go.mod"), module, "seats", 1)
	r.write("go.mod", requirements+"require "+module+" v0.0.0\nreplace "+module+" => "+strconv.Quote(checkout)+"\n")
	r.write("go.sum", readFile(t, "../../go.sum"))
	return r
}

func (r *reader) write(file, text string) {
	if err := os.WriteFile(filepath.Join(r.dir, file), []byte(text), 0o600); err != nil {
		r.t.Fatal(err)
	}
}

// patch applies a diff that replaces one line.
func (r *reader) patch(file, diff string) {
	before, after, _ := strings.Cut(strings.TrimPrefix(diff, "-"), "\n+")
	r.write(file, strings.Replace(readFile(r.t, filepath.Join(r.dir, file)), before+"\n", after, 1))
}

// run runs a transcript's command, which must print the other lines in order.
// Spacing is free, and "..." stands for any text.
func (r *reader) run(transcript string) {
	command, want, _ := strings.Cut(transcript, "\n")
	args := strings.Fields(command)[1:]
	if args[0] == "tlatrace" {
		args[0] = r.tlatrace
	}
	cmd := exec.CommandContext(r.t.Context(), args[0], args[1:]...)
	cmd.Dir = r.dir
	cmd.Env = append(cmd.Environ(), "GOWORK=off", "GOPROXY=off", "TLATRACE_DIR=", "TMPDIR="+r.t.TempDir())
	out, err := cmd.CombinedOutput()
	if (err != nil) != strings.Contains(want, "REJECTED") {
		r.t.Fatalf("%s: error %v\n%s", command, err, out)
	}
	rest := strings.Join(strings.Fields(string(out)), " ")
	for piece := range strings.SplitSeq(strings.ReplaceAll(want, "...", "\n"), "\n") {
		var found bool
		if _, rest, found = strings.Cut(rest, strings.Join(strings.Fields(piece), " ")); !found {
			r.t.Fatalf("%s does not print %q:\n%s", command, piece, out)
		}
	}
}
