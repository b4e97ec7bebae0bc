// Package pluscal compares a PlusCal algorithm with its TLA+ translation.
//
// The translator's checksum is that of its own syntax tree, is often missing, and
// is the same for every fair algorithm. So the two texts are compared instead: the
// labels must be the actions, and each expression must be found in the translation.
package pluscal

import (
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/lazy"
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
)

var (
	algorithmStart = lazy.Regexp(`--(fair\s+)?algorithm\b`)
	translated     = lazy.Regexp(`(?s)BEGIN TRANSLATION[^\n]*(.*?)END TRANSLATION`)
)

// Unset is the constant that a variable holds if the algorithm gives it no first value.
const Unset = "defaultInitValue"

// IsTranslated reports whether a span lies in the translation of an algorithm.
func IsTranslated(s syntax.Span) bool {
	if s.File == nil {
		return false
	}
	at := translated().FindStringIndex(s.File.Text)
	return at != nil && at[0] < int(s.Start) && int(s.Start) < at[1]
}

// Stale returns a warning if the file's algorithm differs from its translation,
// and otherwise nil.
func Stale(file *syntax.File) *diag.Error {
	if !strings.Contains(file.Text, "END TRANSLATION") {
		return nil
	}
	start, at := algorithmStart().FindStringIndex(file.Text), translated().FindStringSubmatchIndex(file.Text)
	if start == nil || at == nil {
		return nil
	}
	a, t := parse(scan(file.Text, start[1], len(file.Text))), translation(scan(file.Text, at[2], at[3]))
	if len(t) == 0 {
		return nil
	}
	warn := func(where token, format, text string) *diag.Error {
		pos := diag.Pos{File: file.Name, Line: 1 + strings.Count(file.Text[:where.offset], "\n")}
		return pos.Errorf("the PlusCal algorithm and its translation differ: "+format+
			"; the translation is what is checked, so run the translator again", text)
	}
	hasPC := t.has(phrase{tokens: []token{{text: "pc"}}}) // a lone endless loop needs none
	for _, label := range a.labels {
		if hasPC && !t.has(phrase{tokens: []token{{text: `"` + label.text + `"`}}}) {
			return warn(label, "the label %s is not translated", label.text)
		}
	}
	actions := slices.DeleteFunc(slices.Clone(t), token.isBracket)
	for _, p := range a.phrases {
		if !actions.has(p) {
			last := p.tokens[len(p.tokens)-1]
			text := file.Text[p.tokens[0].offset : last.offset+len(last.text)]
			return warn(last, "`%s` is not translated", strings.Join(strings.Fields(text), " "))
		}
	}
	for _, label := range t.labels() {
		if !slices.ContainsFunc(a.labels, func(l token) bool { return isRenamed(l.text, label.text) }) {
			return warn(label, "the algorithm has no label %s", label.text)
		}
	}
	return nil
}

// translation is the tokens of one.
type translation []token

// labels returns those that pc is tested for, but not the translator's own.
func (t translation) labels() (labels []token) {
	for i := 0; i+3 < len(t); i++ {
		if t[i].text != "==" || t[i+1].text != `/\` || t[i+2].text != "pc" {
			continue
		}
		if at := t.afterSubscript(i + 3); at+1 < len(t) && t[at].text == "=" && t[at+1].text[0] == '"' {
			name := strings.Trim(t[at+1].text, `"`)
			if name != "Done" && !strings.HasPrefix(name, "Lbl_") && strings.HasPrefix(t.definedAt(i), name) {
				labels = append(labels, token{name, t[i].offset})
			}
		}
	}
	return labels
}

// definedAt returns the name before the == at i.
func (t translation) definedAt(i int) string {
	if i >= 4 && t[i-1].text == ")" {
		return t[i-4].text
	}
	return t[max(i-1, 0)].text
}

// afterSubscript returns the index past the [...] at i, or i if there is none.
func (t translation) afterSubscript(i int) int {
	if i < len(t) && t[i].text == "[" {
		return closer(t, i) + 1
	}
	return i
}

func (t translation) has(p phrase) bool {
	for i := range t {
		if budget := 1000; t.matches(i, p.tokens, p.whole, &budget) {
			return true
		}
	}
	return false
}

// matches allows for what the translator adds after a variable: a prime, and the
// process's subscript. A match that takes more than the budget counts as found.
func (t translation) matches(i int, want []token, whole bool, budget *int) bool {
	for ; len(want) > 0; want = want[1:] {
		if i >= len(t) || !isRenamed(want[0].text, t[i].text) {
			return false
		}
		if i++; want[0].isName() && t.afterSubscript(i) > i {
			if *budget--; *budget < 0 || t.matches(t.afterSubscript(i), want[1:], whole, budget) {
				return true
			}
		}
	}
	return !whole || i >= len(t) || !slices.Contains(arithmetic, t[i].text)
}

// arithmetic holds operators that the translator never puts after a whole expression.
var arithmetic = []string{"+", "-", "*", "%", `\div`, `\cup`, `\union`, `\cap`, `\`, `\o`, "@@", ".."}

// isRenamed reports whether got is name, or what the translator makes of it when it
// is used twice: name_ with the start of a process's name.
func isRenamed(name, got string) bool {
	rest, ok := strings.CutPrefix(got, strings.TrimSuffix(name, `"`))
	return got == name || ok && strings.HasPrefix(rest, "_")
}
