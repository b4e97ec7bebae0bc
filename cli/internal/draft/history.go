package draft

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/internal/input/mapping"
	"github.com/tlatrace/tlatrace/internal/input/records"
	"github.com/tlatrace/tlatrace/specmap"
)

// The keys of a mapping for a history in Jepsen's form.
const (
	jepsenCalls = `logger: process
calls:
  begin: {type: invoke}
  done: {type: ok}
  failed: {type: fail}
  unknown: {type: info}
  same: f
`
	jepsenText = `pattern: '(?P<process>\S+)\s+(?P<type>:(?:invoke|ok|fail|info))\s+` +
		`(?P<f>:\S+)\s+(?P<value>[[({#"][^\t]*[])}"]|\S+)'` + "\n"
)

// begun stands for $call in the lines that are noted, and needs no escape in a path.
const begun = "call"

// history finds out whether a log is a history in Jepsen's form, and pairs its lines if so.
type history struct {
	mapper *mapping.Mapper
	pairer *mapping.Pairer

	found, other  bool // it is one, or has had another line with fields first
	text, nemesis bool
}

func newHistory() *history {
	read, _ := specmap.ReadMapping("the draft", strings.NewReader(jepsenCalls+jepsenText)) // the text is good
	mapper, _ := mapping.New(read)
	return &history{mapper: mapper, pairer: mapper.NewPairer(func(error) {})}
}

// take returns the line to note in place of one of the log. Of a history that is each call that was done.
func (h *history) take(text string) (string, error) {
	if h.other {
		return text, nil
	}
	fields := gjson.Parse(h.mapper.Describe(text).JSON)
	isEntry := fields.Get("process").Exists() && fields.Get("f").Exists() &&
		slices.Contains([]string{"invoke", "ok", "fail", "info"}, fields.Get("type").Str)
	if !isEntry {
		d, _ := mapping.Glance(text)
		if h.other = !h.found && d.JSON != ""; h.other {
			return text, nil
		}
		return "", nil
	}
	h.found, h.text = true, h.text || !gjson.Valid(text)
	h.nemesis = h.nemesis || fields.Get("process").Str == "nemesis"
	record, some, err := h.pairer.Take(records.Record{Text: text})
	whole := gjson.Parse(record.Text)
	if !some || whole.Get("$op.outcome").Str != "done" {
		return "", err
	}
	return `{"f":` + whole.Get("f").Raw + operands(whole) +
		`,"` + begun + `":{` + strings.TrimPrefix(operands(whole.Get("$call")), ",") + "}}", nil
}

// operands writes the fields of an entry that are its own.
func operands(entry gjson.Result) (json string) {
	for key, v := range entry.ForEach {
		if slices.Contains([]string{"process", "type", "f", "index", "$op", "$call", begun}, key.Str) {
			continue
		}
		json += "," + strconv.Quote(key.Str) + ":" + v.Raw
	}
	return json
}

// preferCalls reads each field from the line that begins a call, unless the one that ends it says more. An
// operation that timed out has only the first.
func (l *Log) preferCalls() {
	for _, k := range l.kinds {
		var kept []*field
		for _, f := range k.fields {
			if f.keys[0] == begun {
				continue
			}
			first := k.field(begun + "." + f.path)
			asked := &field{path: "$call." + f.path, keys: slices.Concat([]string{"$call"}, f.keys)}
			if first != nil && k.agreement(f, first) == 1 {
				f.path, f.keys = asked.path, asked.keys
			} else if first != nil && first.count == k.count && !slices.Contains(first.values, "null") {
				f.asked = asked
			}
			kept = append(kept, f)
		}
		k.fields = kept
	}
}

func (h *history) head() string {
	switch {
	case h.text:
		return jepsenText + jepsenCalls
	case h.found:
		return jepsenCalls
	}
	return ""
}

func (h *history) rules() string {
	if h.nemesis {
		return "  - {match: {process: nemesis}, drop: true, optional: true}\n"
	}
	return ""
}

// lostResult writes a rule for the calls of a kind that got no answer, if an argument is read from the answer.
func (h *history) lostResult(k *kind, action string, args []argument) string {
	sources, lost := make([]string, len(args)), false
	for i, arg := range args {
		inCall := arg.field != nil && arg.field.keys[0] == "$call"
		lost = lost || !inCall && arg != argument{}
		switch {
		case inCall:
			sources[i] = arg.source()
		case arg.field != nil && arg.field.asked != nil: // as of a transaction, whose answer only fills in its reads
			arg.field = arg.field.asked
			sources[i] = arg.source()
		default:
			sources[i] = "{any: true}"
		}
	}
	if !h.found || !lost {
		return ""
	}
	return fmt.Sprintf("  - match: {f: %s, type: [info, invoke]} # no answer came\n"+
		"    action: %s\n    args: [%s]\n    optional: true\n",
		strconv.Quote(k.name), action, strings.Join(sources, ", "))
}
