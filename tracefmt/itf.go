package tracefmt

import (
	"strings"

	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/jsonval"
)

// checkWhole returns an error, at its own line, if r is not valid JSON.
func checkWhole(name string, r record) error {
	var s jsonval.Scanner
	err := s.Run(r.text, func() { s.Skip() })
	if err == nil {
		return nil
	}
	before := r.text[:min(s.Offset(), len(r.text))]
	return diag.Pos{File: name, Line: r.line + strings.Count(before, "\n")}.Wrap(err)
}

// fromITF turns a trace in the Informal Trace Format of Apalache and Quint into
// one record for each state. With raw, the records are the states themselves.
func fromITF(name string, doc record, raw bool) (records []record, err error) {
	if err := checkWhole(name, doc); err != nil {
		return nil, err
	}
	isParam := map[string]bool{}
	for _, param := range gjson.Get(doc.text, "params").Array() {
		isParam[param.Str] = true
	}
	line, offset := doc.line, 0
	for i, state := range gjson.Get(doc.text, "states").Array() {
		skipped := max(strings.Index(doc.text[offset:], state.Raw), 0)
		line += strings.Count(doc.text[offset:offset+skipped], "\n")
		offset += skipped
		if !state.IsObject() || strings.Contains(state.Raw, `"#unserializable"`) {
			return nil, diag.Pos{File: name, Line: line}.Errorf("the ITF state is not an object of exact values")
		}
		event, constants := stateAsEvent(state, i == 0, isParam)
		if raw {
			event = state.Raw
		} else if i == 0 && constants != "" {
			records = append(records, record{text: `{"#trace":1,"constants":{` + constants + `}}`, line: line})
		}
		records = append(records, record{text: strings.ReplaceAll(event, "\n", " "), line: line})
		line += strings.Count(state.Raw, "\n")
		offset += len(state.Raw)
	}
	return records, nil
}

func stateAsEvent(state gjson.Result, first bool, isParam map[string]bool) (event, constants string) {
	var start string
	var vars, params []string
	state.ForEach(func(key, v gjson.Result) bool {
		switch {
		case key.Str == "mbt::actionTaken":
			start = `"event":` + v.Raw + ","
		case key.Str == "#meta" || strings.HasPrefix(key.Str, "mbt::"):
		case isParam[key.Str]:
			params = append(params, key.Raw+":"+v.Raw)
		default:
			vars = append(vars, key.Raw+`:[{"op":"Update","args":[`+v.Raw+`]}]`)
		}
		return true
	})
	if first {
		start = `"#start":"` + string(Initial) + `",`
	}
	return "{" + start + `"#vars":{` + strings.Join(vars, ",") + "}}", strings.Join(params, ",")
}
