// Package itf reads the Informal Trace Format of Apalache and Quint.
package itf

import (
	"errors"
	"io"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/tracefmt/internal/split"
)

// Starts reports whether a file's first record is an ITF trace.
func Starts(r split.Record) bool {
	return r.HasList("states") && gjson.Get(r.Text, "vars.0").Type == gjson.String
}

// Read turns a trace into one record for each state. With raw, the records are the states themselves.
func Read(doc split.Record, rest *split.Splitter, raw bool) (records []split.Record, err error) {
	name := rest.Name()
	if err := doc.Check(name); err != nil {
		return nil, err
	}
	if more, err := rest.Next(); err == nil {
		return nil, diag.Pos{File: name, Line: more.Line}.Errorf("an ITF file holds one trace, and here more follows")
	} else if !errors.Is(err, io.EOF) {
		return nil, err
	}
	isParam := map[string]bool{}
	for _, param := range gjson.Get(doc.Text, "params").Array() {
		isParam[param.Str] = true
	}
	line, offset := doc.Line, 0
	for i, state := range gjson.Get(doc.Text, "states").Array() {
		skipped := max(strings.Index(doc.Text[offset:], state.Raw), 0)
		line += strings.Count(doc.Text[offset:offset+skipped], "\n")
		offset += skipped
		if !state.IsObject() || strings.Contains(state.Raw, `"#unserializable"`) {
			return nil, diag.Pos{File: name, Line: line}.Errorf("the ITF state is not an object of exact values")
		}
		event, constants := stateAsEvent(state, i == 0, isParam)
		if raw {
			event = state.Raw
		} else if i == 0 && constants != "" {
			records = append(records, split.Record{Text: `{"#trace":1,"constants":{` + constants + `}}`, Line: line})
		}
		records = append(records, split.Record{Text: strings.ReplaceAll(event, "\n", " "), Line: line})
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
		start = `"#start":"initial",`
	}
	return "{" + start + `"#vars":{` + strings.Join(vars, ",") + "}}", strings.Join(params, ",")
}
