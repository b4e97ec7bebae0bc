package cli

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/term"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/textfile"
)

func refuseInput(output string, inputs []string) error {
	target, err := os.Stat(output)
	if err != nil || !target.Mode().IsRegular() {
		return nil
	}
	isInput := slices.Contains([]string{".tla", ".cfg"}, filepath.Ext(output))
	for _, input := range inputs {
		if input == "-" {
			stdin, err := os.Stdin.Stat()
			isInput = isInput || err == nil && os.SameFile(stdin, target)
			continue
		}
		if resolved, err := filepath.EvalSymlinks(input); err == nil {
			input = resolved
		}
		// What cannot be read is no input.
		_ = filepath.WalkDir(input, func(path string, _ os.DirEntry, _ error) error {
			info, err := os.Stat(path)
			isReport := path != input && slices.Contains([]string{".html", ".xml", ".txt"}, filepath.Ext(path))
			isInput = isInput || err == nil && os.SameFile(info, target) && !isReport
			return nil
		})
	}
	if isInput {
		return fmt.Errorf("%s is an input, and is never overwritten", output)
	}
	return nil
}

func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb"
}

func (out *reportFlags) toFile() bool { return out.file != "" && out.file != "-" }

// isRead reports whether the text report goes where standard error is read too:
// to a terminal or a pipe, or to one file with it.
func (out *reportFlags) isRead() bool {
	if out.format != "text" || out.toFile() {
		return false
	}
	stdout, stderr := fileInfo(out.stdout), fileInfo(out.stderr)
	return stdout == nil || isTerminal(out.stdout) || stdout.Mode()&(os.ModeNamedPipe|os.ModeSocket) != 0 ||
		os.SameFile(stdout, stderr)
}

// leavesCauses reports whether the cause of an error is left to standard error, where
// scripts look for it. A terminal and GitHub's annotations have it from the report.
func (out *reportFlags) leavesCauses() bool {
	return out.isRead() && !isTerminal(out.stdout) && os.Getenv("GITHUB_ACTIONS") != "true"
}

// showsCauses reports whether those who read standard error get the cause of an error from the report.
func (out *reportFlags) showsCauses() bool {
	return out.isRead() && !out.leavesCauses() || !out.toFile() && isTerminal(out.stdout) && isTerminal(out.stderr)
}

func fileInfo(w io.Writer) os.FileInfo {
	if f, ok := w.(*os.File); ok {
		if info, err := f.Stat(); err == nil {
			return info
		}
	}
	return nil
}

// write sends output to the file that -o names, or to standard output.
func (out *reportFlags) write(fill func(io.Writer) error) error {
	if out.toFile() {
		return textfile.Write(out.file, fill)
	}
	if err := fill(out.stdout); err != nil {
		return fmt.Errorf("writing to standard output: %w", err)
	}
	return nil
}

// printable writes lines with nothing in them that a terminal would act on.
type printable struct{ io.Writer }

func (p printable) Write(text []byte) (int, error) {
	lines := strings.Split(string(text), "\n")
	for i, line := range lines {
		lines[i] = diag.Printable(line)
	}
	_, err := io.WriteString(p.Writer, strings.Join(lines, "\n"))
	return len(text), err
}
