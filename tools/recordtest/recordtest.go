// Package recordtest lets the tests of a format say what a file is read as.
package recordtest

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/internal/input/records"
)

// Read takes the texts as the files a, b and so on of one run. It returns a line for each record, as
// "place text", for each warning, and for the error that ends the reading.
func Read(options records.Options, texts ...string) (lines []string) {
	options.Warn = func(warning error) { lines = append(lines, "warning "+warning.Error()) }
	files := records.NewFiles(options)
	var err error
	for i, text := range texts {
		err = errors.Join(err, files.Add(string(rune('a'+i)), strings.NewReader(text)))
	}
	for file := 0; file < files.Len() && err == nil; {
		var r records.Record
		if r, err = files.Read(file); errors.Is(err, io.EOF) {
			file, err = file+1, nil
		} else if err == nil {
			lines = append(lines, fmt.Sprintf("%s:%d %s", r.File, r.Line, r.Text))
		}
	}
	if err != nil {
		lines = append(lines, "error "+err.Error())
	}
	return lines
}

// Want fails the test unless there are as many lines as patterns, and each has the parts of its pattern in
// order. Parts are divided by "...".
func Want(t testing.TB, lines []string, patterns ...string) {
	t.Helper()
	fits := len(lines) == len(patterns)
	for i := 0; fits && i < len(lines); i++ {
		rest := lines[i]
		for part := range strings.SplitSeq(patterns[i], "...") {
			var found bool
			_, rest, found = strings.Cut(rest, part)
			fits = fits && found
		}
	}
	if !fits {
		t.Errorf("got\n  %s\nwant\n  %s", strings.Join(lines, "\n  "), strings.Join(patterns, "\n  "))
	}
}
