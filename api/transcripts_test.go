package api

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/cli"
)

var transcript = regexp.MustCompile("(?s)```console\n(.*?)```")

// TestTranscripts runs the console blocks of the pages whose files are in the repository.
func TestTranscripts(t *testing.T) {
	for _, page := range []string{
		"README.md", "docs/concurrency.md", "docs/format.md", "docs/hunting.md", "docs/mappings.md", "docs/tla.md",
		"docs/tlc.md", "docs/conditions.md", "docs/probe.md", "docs/pluscal.md", "docs/questions.md",
		"docs/histories.md",
	} {
		t.Run(page, func(t *testing.T) {
			blocks, dir := transcript.FindAllStringSubmatch(read(t, "../"+page), -1), t.TempDir()
			samples := "../docs/samples"
			if page == "docs/histories.md" {
				samples = "../examples/histories"
			}
			if err := os.CopyFS(dir, os.DirFS(samples)); err != nil || blocks == nil {
				t.Fatalf("%d blocks: %v", len(blocks), err)
			}
			t.Chdir(dir)
			for _, block := range blocks {
				for _, exchange := range strings.Split("\n"+block[1], "\n$ ")[1:] {
					command, want, _ := strings.Cut(exchange, "\n")
					expectInOrder(t, command, output(t, command, strings.Contains(want, "REJECTED")), want)
				}
			}
		})
	}
}

func output(t *testing.T, command string, rejects bool) string {
	args := strings.Fields(command)
	for i, arg := range args {
		args[i] = strings.Trim(arg, "'")
	}
	if args[0] == "cat" {
		return read(t, args[1])
	}
	var out, diagnostics strings.Builder
	if code := cli.Run(t.Context(), args[1:], nil, &out, &diagnostics); code > 1 || (code == 1) != rejects {
		t.Errorf("%s exits with %d", command, code)
	}
	return strings.ReplaceAll(out.String()+diagnostics.String(), "second-opinion\\", "second-opinion/")
}

// expectInOrder ignores spacing, and lets "..." stand for any text.
func expectInOrder(t *testing.T, command, got, want string) {
	squeeze := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	rest := squeeze(got)
	for piece := range strings.SplitSeq(want, "...") {
		var found bool
		if _, rest, found = strings.Cut(rest, squeeze(piece)); !found {
			t.Errorf("%s does not print\n%s\nbut\n%s", command, piece, got)
			return
		}
	}
}
