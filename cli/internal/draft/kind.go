package draft

import (
	"maps"
	"slices"

	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/internal/input/mapping"
	"github.com/tlatrace/tlatrace/internal/machine"
)

// sampleSize is how many lines are read before the field that gives their kind is settled.
const sampleSize = 1000

// kindField returns the path of the field whose values name the most actions. It is empty unless
// that field names more than the one in which loggers usually put a line's kind.
func kindField(sample []mapping.Description, actions []machine.Action) (best string) {
	const usual = ""
	values := map[string][]string{}
	add := func(path, value string) {
		if len(values[path]) < mostKinds && (values[path] != nil || len(values) < mostFields) {
			values[path] = appendNew(values[path], value)
		}
	}
	for _, d := range sample {
		add(usual, d.Kind)
		line, row := &kind{}, map[*field]string{}
		line.note(gjson.Parse(d.JSON), nil, row)
		for _, f := range line.fields {
			if v := gjson.Parse(row[f]); v.Type == gjson.String && !mapping.IsEnvelope(f.keys[0]) {
				add(f.path, v.Str)
			}
		}
	}
	most := 0
	for _, path := range slices.Sorted(maps.Keys(values)) { // the usual one is first
		named := map[int]bool{}
		for _, value := range values[path] {
			if action := likeliest(value, actions); action >= 0 {
				named[action] = true
			}
		}
		if len(named) > most {
			best, most = path, len(named)
		}
	}
	return best
}
