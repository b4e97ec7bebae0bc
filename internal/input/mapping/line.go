package mapping

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/internal/jsonval"
)

// line is a log line: a JSON object, and any text before it.
type line struct{ prefix, json string }

var (
	objectStart = regexp.MustCompile(`\{\s*("|$)`)
	textStart   = regexp.MustCompile(`(^|\s)(time|level)=\S`)
	textPair    = regexp.MustCompile(`([^\s=]+)=("(?:[^"\\]|\\.)*"|\S*)`)
	colour      = regexp.MustCompile("\x1b\\[[0-9;]*m")
)

// splitLine finds the fields of a line. It returns no JSON for mere text. What
// starts as JSON and breaks off is an error: it may be a damaged event.
func splitLine(text string) (line, error) {
	text = strings.TrimSpace(text)
	if strings.HasPrefix(text, "{") {
		return line{json: text}, jsonval.Check(text)
	}
	text = colour.ReplaceAllString(text, "")
	objects := objectStart.FindAllStringIndex(text, 8)
	if pairs := textStart.FindStringIndex(text); pairs != nil && (objects == nil || pairs[0] < objects[0][0]) {
		return line{trimPrefix(text[:pairs[0]]), pairsAsJSON(text[pairs[0]:])}, nil
	}
	var first error
	for _, at := range objects {
		err := jsonval.Check(text[at[0]:])
		if err == nil {
			return line{trimPrefix(text[:at[0]]), text[at[0]:]}, nil
		}
		if first == nil && at[1]-at[0] > 1 {
			first = err
		}
		if broken, ok := errors.AsType[*jsonval.Error](err); ok && broken.Unfinished {
			break
		}
	}
	return line{}, first
}

// trimPrefix keeps the service's name from the prefix of docker compose logs.
func trimPrefix(prefix string) string {
	name, _, _ := strings.Cut(prefix, "|")
	return strings.TrimSpace(name)
}

// pairsAsJSON reads the key=value form of slog's text handler.
func pairsAsJSON(text string) string {
	var b []byte
	for _, pair := range textPair.FindAllStringSubmatch(text, -1) {
		b = append(jsonval.AppendString(append(b, ','), pair[1]), ':')
		if unquoted, err := strconv.Unquote(pair[2]); err == nil && pair[2][0] == '"' {
			b = jsonval.AppendString(b, unquoted)
		} else if jsonval.Check(pair[2]) == nil {
			b = append(b, pair[2]...)
		} else {
			b = jsonval.AppendString(b, pair[2])
		}
	}
	return "{" + strings.TrimPrefix(string(b), ",") + "}"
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
		return line{l.prefix, found.Raw}, nil
	}
	return line{l.prefix, "{}"}, nil
}

func (l line) get(path string) gjson.Result {
	if path == "$prefix" {
		return gjson.ParseBytes(jsonval.AppendString(nil, l.prefix))
	}
	found := gjson.Get(l.json, path)
	if !found.Exists() && strings.Contains(path, ".") { // a flat key such as req.id
		return gjson.Get(l.json, gjson.Escape(path))
	}
	return found
}

// kindPaths are where loggers usually put what a line is about.
var kindPaths = []string{"event.name", "event", "action", "msg", "message", "name", "type", "op"}

func (l line) kind(path string) (string, gjson.Result) {
	if path != "" {
		return path, l.get(path)
	}
	for _, path := range kindPaths {
		if found := l.get(path); found.Type == gjson.String {
			return path, found
		}
	}
	return "", gjson.Result{}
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
