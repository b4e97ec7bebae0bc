package exampletest

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

const root = "../../.."

var consoleBlock = regexp.MustCompile("(?s)```console\n(.*?)```")

// TestPages runs each command on the protocols' pages, and looks in its output
// for the lines that the page shows.
func TestPages(t *testing.T) {
	tlatrace := filepath.Join(t.TempDir(), "tlatrace.exe")
	if output, err := exec.Command("go", "build", "-o", tlatrace, root+"/cmd/tlatrace").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	for _, name := range []string{"paxosstore", "paxosstore-votes", "paxos", "paxos-epr", "cassandra"} {
		t.Run(name, func(t *testing.T) {
			page, err := os.ReadFile(filepath.Join(root, "docs", "protocols", name+".md"))
			if err != nil {
				t.Fatal(err)
			}
			blocks := consoleBlock.FindAllStringSubmatch(strings.ReplaceAll(string(page), "\r", ""), -1)
			if len(blocks) == 0 {
				t.Fatal("the page has no commands")
			}
			for _, block := range blocks {
				for _, session := range strings.Split(block[1], "$ tlatrace ")[1:] {
					args, shown, _ := strings.Cut(session, "\n")
					expectOutput(t, exec.Command(tlatrace, strings.Fields(args)...), shown)
				}
			}
		})
	}
}

func expectOutput(t *testing.T, command *exec.Cmd, shown string) {
	command.Dir = root
	// A rejected run keeps its trace in the temporary folder.
	temp := t.TempDir()
	command.Env = append(os.Environ(), "TMPDIR="+temp, "TMP="+temp, "TLATRACE_DIR=")
	output, err := command.CombinedOutput()
	if exit, ok := errors.AsType[*exec.ExitError](err); err != nil && (!ok || exit.ExitCode() != 1) {
		t.Fatalf("%v: %v\n%s", command.Args[1:], err, output)
	}
	for line := range strings.Lines(shown) {
		if !strings.Contains(squeeze(string(output)), squeeze(line)) {
			t.Errorf("%v does not print %q:\n%s", command.Args[1:], line, output)
		}
	}
}

func squeeze(text string) string { return strings.Join(strings.Fields(text), " ") }
