package main

import (
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/tlatrace/tlatrace/internal/textfile"
)

// paste puts the rows of printed tables into a page.
func paste(tables, path string) error {
	page, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	text, err := withRows(string(page), tables)
	if err != nil {
		return err
	}
	return textfile.Write(path, func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
}

// rowName is a table's first line, and the first cell of one of its rows.
type rowName struct{ heading, first string }

// withRows replaces the rows of page that tables has anew. It must have a place for each.
func withRows(page, tables string) (string, error) {
	lines, printed := strings.Split(page, "\n"), strings.Split(tables, "\n")
	places := rowsIn(lines)
	for name, i := range rowsIn(printed) {
		at, found := places[name]
		if !found {
			return "", fmt.Errorf("the page has no row %q under %s", name.first, name.heading)
		}
		lines[at] = printed[i]
	}
	return strings.Join(lines, "\n"), nil
}

func rowsIn(lines []string) map[rowName]int {
	rows, heading := map[rowName]int{}, ""
	for i, line := range lines {
		switch cells, isRow := strings.CutPrefix(line, "| "); {
		case !strings.HasPrefix(line, "|"):
			heading = ""
		case heading == "":
			heading = line
		case isRow:
			first, _, _ := strings.Cut(cells, " |")
			rows[rowName{heading, first}] = i
		}
	}
	return rows
}
