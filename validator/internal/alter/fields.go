package alter

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/internal/input/mapping"
	"github.com/tlatrace/tlatrace/internal/jsonval"
	"github.com/tlatrace/tlatrace/internal/lazy"
)

// field is a number, string, Boolean or null in a line's JSON.
type field struct {
	name string // as the report gives it
	path string // with # for each index; values at one path are alike
	raw  string
	at   int
}

// formatKeys are the keys of the trace format that say nothing of a step's values.
var formatKeys = []string{
	"event", "clock", "vclock", "logger", "seq", "desc", "source", "trace_id", "span_id", "start", "end",
	"#start", "#outcome", "#call",
}

func topKey(path string) string {
	key, _, _ := strings.Cut(path, ".")
	return key
}

// isEnvelope reports whether a field is one that loggers add to every line.
func isEnvelope(path string) bool { return mapping.IsEnvelope(topKey(path)) }

// fields lists what can be changed in a line.
func (r *Run) fields(d mapping.Description) (fields []field) {
	if d.JSON == "" {
		return nil
	}
	mapper := r.trace.Mapper
	walk(gjson.Parse(d.JSON), nil, func(keys []key, v gjson.Result) {
		f := field{path: pathOf(keys), raw: v.Raw, at: v.Index}
		if f.name = strings.TrimSuffix(f.path, ".#"); mapper == nil {
			f.name = nativeName(keys, f.name)
		}
		for strings.HasSuffix(f.name, ".#") {
			f.name = strings.TrimSuffix(f.name, ".#")
		}
		if f.name != "" && (mapper == nil || f.name != d.KindPath && !mapper.Places(f.name)) {
			fields = append(fields, f)
		}
	})
	return fields
}

// key is one step of a path. An index is told from a key that is made of digits.
type key struct {
	text    string
	isIndex bool
}

// pathOf joins keys with dots, and writes # for any index.
func pathOf(keys []key) string {
	parts := make([]string, len(keys))
	for i, k := range keys {
		if parts[i] = k.text; k.isIndex && i > 0 {
			parts[i] = "#"
		}
	}
	return strings.Join(parts, ".")
}

func walk(v gjson.Result, keys []key, visit func(keys []key, leaf gjson.Result)) {
	if v.Type != gjson.JSON {
		visit(keys, v)
		return
	}
	index := 0
	for name, inner := range v.ForEach {
		if v.IsArray() {
			name.Str, index = strconv.Itoa(index), index+1
		}
		walk(inner, append(keys, key{name.Str, v.IsArray()}), visit)
	}
}

// nativeName names a field of the trace format by its variable, argument or binding. It is empty for
// one that belongs to the format.
func nativeName(keys []key, whole string) string {
	if keys[0].text == "#vars" && len(keys) > 1 {
		keys = keys[1:]
	} else if slices.Contains(formatKeys, keys[0].text) {
		return ""
	}
	switch {
	case len(keys) == 1:
		return keys[0].text
	case keys[0].text == "event_args" || keys[0].text == "bind":
		return keys[0].text + "." + keys[1].text
	case len(keys) == 3 && keys[2].text == "op":
		return ""
	case len(keys) > 3 && (keys[2].text == "path" || keys[2].text == "args"):
		return keys[0].text
	}
	return whole
}

// pools holds, for each path, some of the values that the run has there.
type pools map[string][]string

func (p pools) add(f field) {
	const most = 32
	if seen := p[f.path]; len(seen) < most && !slices.Contains(seen, f.raw) {
		p[f.path] = append(seen, f.raw)
	}
}

var lastDigits = lazy.Regexp(`\d+"$`)

// other returns a value that a faulty program might have logged in place of f's. A name is swapped
// for another that the field has, since any mapping catches one that is plain nonsense.
func (p pools) other(f field, random *rand.Rand) string {
	v := gjson.Parse(f.raw)
	if v.IsBool() {
		return strconv.FormatBool(!v.Bool())
	}
	if n, ok := new(big.Int).SetString(f.raw, 10); ok {
		if n.Sign() > 0 && random.IntN(2) == 0 {
			return n.Sub(n, big.NewInt(1)).String()
		}
		return n.Add(n, big.NewInt(1)).String()
	}
	others := slices.DeleteFunc(slices.Clone(p[f.path]), func(raw string) bool {
		other := gjson.Parse(raw)
		return other.Type == v.Type && other.String() == v.String()
	})
	switch digits := lastDigits().FindString(f.raw); {
	case len(others) > 0:
		return others[random.IntN(len(others))]
	case v.Type == gjson.Null || v.Type == gjson.Number && v.Num != 0:
		return "0"
	case v.Type == gjson.Number:
		return "1"
	case digits != "" && !strings.Contains(f.raw, `\`):
		n, _ := new(big.Int).SetString(strings.TrimSuffix(digits, `"`), 10)
		return strings.TrimSuffix(f.raw, digits) + n.Add(n, big.NewInt(1)).String() + `"`
	}
	return string(jsonval.AppendString(nil, v.Str+"x"))
}
