package report

import (
	"io/fs"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/tlatrace/tlatrace/internal/textfile"
	"github.com/tlatrace/tlatrace/tla/specs"
	"github.com/tlatrace/tlatrace/validator"
)

// excerpt is some lines of a spec or a program, around one that is cited.
type excerpt struct {
	File  string   `json:"file"`
	First int      `json:"first"` // the number of Lines[0]
	Line  int      `json:"line"`
	Lines []string `json:"lines"`
}

// quoter gathers excerpts, by the places that cite them.
type quoter struct {
	excerpts map[string]*excerpt // nil for a place that cannot be read
	files    map[string][]string
}

// excerptsOf quotes the spec at each failed guard, and the program at each event.
func excerptsOf(r *validator.Result) map[string]*excerpt {
	q := &quoter{excerpts: map[string]*excerpt{}, files: map[string][]string{}}
	if f := r.Failure; f != nil {
		q.program(f.Source)
		for _, reason := range f.Reasons {
			q.spec(reason)
		}
	}
	const mostPlaces = 500
	for _, s := range r.Steps {
		if isLogged(s) && len(q.excerpts) < mostPlaces {
			q.program(s.Event.Source)
		}
	}
	return q.excerpts
}

// program quotes only Go files. A trace names the file, and must not be able to
// draw any other into a page that is then shared.
func (q *quoter) program(source string) {
	if _, done := q.excerpts[source]; done {
		return
	}
	file, number := textfile.CutLine(source)
	line, _ := strconv.Atoi(number) // without one, nothing is quoted
	if q.excerpts[source] = nil; filepath.Ext(file) == ".go" {
		path, _ := textfile.Locate(file)
		q.excerpts[source] = cut(path, q.read(path), line-5, line, line+2)
	}
}

// spec quotes from the reason's definition down to its failed guard, and a little beyond.
func (q *quoter) spec(reason validator.Reason) {
	file, line, from, words := reason.File, reason.Line, reason.Line, ""
	if i := slices.IndexFunc(reason.Guards, func(g validator.Guard) bool { return !g.Holds && g.Line > 0 }); i >= 0 {
		g := reason.Guards[i]
		const mostAbove = 10
		if g.File != file || g.Line < from || g.Line > from+mostAbove {
			from = g.Line - 3
		}
		file, line, words = g.File, g.Line, g.Text
	}
	if !slices.Contains([]string{".tla", ".go"}, filepath.Ext(file)) {
		return
	}
	below := 3
	if words == "" { // the whole action is in question
		below = 10
	}
	quoted := cut(file, q.read(file), from, line, line+below)
	// A built-in module is cited by its bare name, which a file here may have as well.
	if text, err := fs.ReadFile(specs.FS, file); err == nil && !quoted.says(words) {
		if ours := cut(file, splitLines(string(text)), from, line, line+below); quoted == nil || ours.says(words) {
			quoted = ours
		}
	}
	q.excerpts[place(file, line)] = quoted
}

// says reports whether the cited line has the start of a guard's text.
func (e *excerpt) says(guard string) bool {
	words := strings.Fields(guard)
	return e != nil && !slices.ContainsFunc(words[:min(len(words), 3)], func(word string) bool {
		return !strings.Contains(e.Lines[e.Line-e.First], word)
	})
}

func (q *quoter) read(name string) []string {
	lines, done := q.files[name]
	if path, found := textfile.Locate(name); !done && found {
		if text, err := textfile.Read(path); err == nil {
			lines = splitLines(text)
		}
	}
	q.files[name] = lines
	return lines
}

func splitLines(text string) []string { return strings.Split(strings.TrimRight(text, "\n"), "\n") }

// cut returns the lines from first to last, but stops at a blank one below the cited line.
func cut(file string, lines []string, first, line, last int) *excerpt {
	if line < 1 || line > len(lines) {
		return nil
	}
	e := &excerpt{File: file, First: max(first, 1), Line: line}
	for n := e.First; n <= min(last, len(lines)); n++ {
		text := strings.ReplaceAll(strings.TrimRight(lines[n-1], " \t\r"), "\t", "    ")
		if n > line && (text == "" || strings.HasPrefix(text, "====")) {
			break
		}
		const widest = 300
		e.Lines = append(e.Lines, strings.ToValidUTF8(text[:min(len(text), widest)], ""))
	}
	return e
}
