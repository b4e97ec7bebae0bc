package mapping

import (
	"regexp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/internal/input/records/edn"
	"github.com/tlatrace/tlatrace/internal/jsonval"
)

// compilePatterns panics at the first of the mapping's regular expressions that cannot serve.
func (m *Mapper) compilePatterns() {
	m.patterns = nil
	for _, text := range m.Pattern {
		pattern, err := regexp.Compile(text)
		if err != nil {
			m.fail(m.Line, "pattern: %v", err)
		}
		if !slices.ContainsFunc(pattern.SubexpNames(), func(name string) bool { return name != "" }) {
			m.fail(m.Line, "the pattern %.60q gives no field; name a group, as in (?P<node>\\d+)", text)
		}
		m.patterns = append(m.patterns, pattern)
	}
}

// splitLine finds the fields of a line. With patterns, any line but a JSON object has those of the first
// that it matches, or none.
func (m *Mapper) splitLine(text string) (line, error) {
	if text = strings.TrimSpace(text); m.patterns == nil || isObject(text) {
		return splitLine(text)
	}
	if strings.Contains(text, "\x1b") {
		text = colour().ReplaceAllString(text, "")
	}
	for _, pattern := range m.patterns {
		at := pattern.FindStringSubmatchIndex(text)
		if at == nil {
			continue
		}
		var json []byte
		for i, name := range pattern.SubexpNames() {
			if name != "" && at[2*i] >= 0 { // a group that took no part gives no field
				json = append(jsonval.AppendString(append(json, ','), name), ':')
				json = appendGroup(json, text[at[2*i]:at[2*i+1]])
			}
		}
		return line{json: "{" + strings.TrimPrefix(string(json), ",") + "}"}, nil
	}
	return line{text: text}, nil
}

// isObject reports whether a record is meant as JSON. Only that has several lines, of which a pattern
// would find just one.
func isObject(text string) bool {
	rest, opens := strings.CutPrefix(text, "{")
	rest = strings.TrimSpace(rest)
	return opens && (rest == "" || rest[0] == '"' || strings.Contains(text, "\n"))
}

// appendGroup writes what a group took: a value if it is one in JSON or EDN, and otherwise text.
func appendGroup(json []byte, text string) []byte {
	if gjson.Valid(text) && jsonval.Check(text) == nil {
		return append(json, text...)
	}
	if value, ok := edn.Value(text); ok {
		return append(json, value...)
	}
	return jsonval.AppendString(json, strings.ToValidUTF8(text, "\uFFFD"))
}
