package mapping

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/internal/jsonval"
	"github.com/tlatrace/tlatrace/internal/lazy"
)

// line is a log line: a JSON object, and any text before it; or else mere text.
type line struct{ prefix, json, text string }

// textPath is the one field of a line that is mere text.
const textPath = "$text"

var (
	objectStart = lazy.Regexp(`\{\s*("|$)`)
	textStart   = lazy.Regexp(`(^|\s)(time|level)=\S`)
	textPair    = lazy.Regexp(`([^\s=]+)=("(?:[^"\\]|\\.)*"|\S*)`)
	colour      = lazy.Regexp("\x1b\\[[0-9;]*m")
)

// splitLine finds the fields of a line. It returns no JSON for mere text. What
// starts as JSON and breaks off is an error: it may be a damaged event.
func splitLine(text string) (line, error) {
	text = strings.TrimSpace(text)
	if strings.HasPrefix(text, "{") {
		return line{json: text}, jsonval.Check(text)
	}
	text = colour().ReplaceAllString(text, "")
	object := objectStart().FindStringIndex(text)
	if pairs := textStart().FindStringIndex(text); pairs != nil && (object == nil || pairs[0] < object[0]) {
		json, err := pairsAsJSON(text[pairs[0]:])
		return line{prefix: trimPrefix(text[:pairs[0]]), json: json}, err
	}
	if object == nil || object[1]-object[0] == 1 { // a brace that ends the line
		return line{text: text}, nil
	}
	prefix, json := text[:object[0]], text[object[0]:]
	if strings.Count(prefix, "{") > strings.Count(prefix, "}") {
		return line{}, errors.New("broken JSON: a brace before the object is never closed, as when a line is torn")
	}
	return line{prefix: trimPrefix(prefix), json: json}, jsonval.Check(json)
}

// trimPrefix keeps the service's name from the prefix of docker compose logs.
func trimPrefix(prefix string) string {
	name, _, _ := strings.Cut(prefix, "|")
	return strings.TrimSpace(name)
}

// pairsAsJSON reads the key=value form of slog's text handler.
func pairsAsJSON(text string) (string, error) {
	var b []byte
	for _, pair := range textPair().FindAllStringSubmatch(text, -1) {
		b = append(jsonval.AppendString(append(b, ','), pair[1]), ':')
		if unquoted, err := strconv.Unquote(pair[2]); err == nil && pair[2][0] == '"' {
			b = jsonval.AppendString(b, unquoted)
		} else if strings.HasPrefix(pair[2], `"`) && !strings.HasSuffix(pair[2][1:], `"`) {
			return "", &jsonval.Error{Message: "the quote after " + pair[1] + "= is never closed", Unfinished: true}
		} else if gjson.Valid(pair[2]) && jsonval.Check(pair[2]) == nil {
			b = append(b, pair[2]...)
		} else {
			b = jsonval.AppendString(b, pair[2])
		}
	}
	return "{" + strings.TrimPrefix(string(b), ",") + "}", nil
}

// within returns the line as if the object at path were all of it. Where there is none, it has no fields.
func (l line) within(path string) (line, error) {
	if path == "" || l.json == "" {
		return l, nil
	}
	outer, _, _ := strings.Cut(path, ".")
	times := 0
	for key := range gjson.Parse(l.json).ForEach {
		if key.Str == outer {
			times++
		}
	}
	if times > 1 {
		return l, fmt.Errorf("duplicate key %q", outer)
	}
	if found := l.get(path); found.IsObject() {
		return line{prefix: l.prefix, json: found.Raw}, nil
	}
	return line{prefix: l.prefix, json: "{}"}, nil
}

func (l line) get(path string) gjson.Result {
	if path == "$prefix" {
		return gjson.ParseBytes(jsonval.AppendString(nil, l.prefix))
	}
	if path == textPath && l.json == "" {
		return gjson.ParseBytes(jsonval.AppendString(nil, l.text))
	}
	found := gjson.Get(l.json, path)
	if !found.Exists() && strings.Contains(path, ".") {
		return getDotted(gjson.Parse(l.json), path)
	}
	return found
}

// getDotted follows a path through keys that hold dots themselves, as in attributes.http.method.
func getDotted(object gjson.Result, path string) (found gjson.Result) {
	for key, v := range object.ForEach {
		rest, starts := strings.CutPrefix(path, key.String())
		switch {
		case starts && rest == "":
			return v
		case starts && rest[0] == '.' && v.Type == gjson.JSON:
			if found = v.Get(rest[1:]); !found.Exists() {
				found = getDotted(v, rest[1:])
			}
			if found.Exists() {
				return found
			}
		}
	}
	return found
}

// KindPaths are where loggers usually put what a line is about.
var KindPaths = []string{"event.name", "event", "action", "msg", "message", "name", "type", "op"}

func (l line) kind(path string) (string, gjson.Result) {
	if path != "" {
		return path, l.get(path)
	}
	for _, path := range KindPaths {
		if found := l.get(path); found.Type == gjson.String {
			return path, found
		}
	}
	return "", gjson.Result{}
}

// checkPaths is checkKeys for some paths only. The object lies at prefix.
func checkPaths(object gjson.Result, prefix string, paths map[string]bool) error {
	var seen []string
	for key, v := range object.ForEach {
		path := prefix + key.String()
		if !paths[path] {
			continue
		}
		if slices.Contains(seen, path) {
			return fmt.Errorf("duplicate key %q", path)
		}
		if seen = append(seen, path); v.Type == gjson.JSON {
			if err := checkPaths(v, path+".", paths); err != nil {
				return err
			}
		}
	}
	return nil
}

// checkKeys refuses a line in which a path could mean two things.
func checkKeys(object gjson.Result) (err error) {
	seen := map[string]bool{}
	object.ForEach(func(key, v gjson.Result) bool {
		if object.IsObject() && seen[key.Str] {
			err = fmt.Errorf("duplicate key %q", key.Str)
		} else if seen[key.Str] = true; v.Type == gjson.JSON {
			err = checkKeys(v)
		}
		return err == nil
	})
	return err
}
