package specmap

import (
	"errors"
	"io"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/jsonval"
	"github.com/tlatrace/tlatrace/internal/lazy"
	"github.com/tlatrace/tlatrace/internal/limits"
	"github.com/tlatrace/tlatrace/internal/terms"
	"github.com/tlatrace/tlatrace/internal/textfile"
	"github.com/tlatrace/tlatrace/tla/value"
)

var (
	yamlLine  = lazy.Regexp(`^yaml: (?:line (\d+): )?`)
	tabIndent = lazy.Regexp(`(?m)^ *\t\s*?[^\s#]`)
)

// notUTF8 stands for bytes of another encoding. YAML refuses those even in
// comments, where they do no harm.
const notUTF8 = "\U0010FFFD"

// ReadMapping reads a mapping file. Errors call it by name.
func ReadMapping(name string, in io.Reader) (m *Mapping, err error) {
	text, err := textfile.ReadAll(name, in)
	if err != nil {
		return nil, err
	}
	if len(text) > limits.MappingBytes {
		return nil, diag.Pos{File: name}.Errorf("the mapping is larger than the limit of %d MB",
			limits.MappingBytes>>20)
	}
	var root, another yaml.Node
	decoder := yaml.NewDecoder(strings.NewReader(strings.ToValidUTF8(text, notUTF8)))
	if err = decoder.Decode(&root); errors.Is(err, io.EOF) {
		return nil, diag.Pos{File: name}.Errorf("the mapping is empty")
	} else if err == nil {
		if err = decoder.Decode(&another); err == nil && another.Content[0].Tag != "!!null" {
			at := diag.Pos{File: name, Line: another.Line}
			return nil, at.Errorf("a mapping is one YAML document, and here a second begins")
		}
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, brokenYAML(name, text, err)
	}
	defer diag.Catch(&err)
	read := &Mapping{File: name}
	read.Written, read.KeyLines = map[terms.Key]terms.Expr{}, map[string]int{}
	d := &mappingDecoder{file: name, lines: strings.Split(text, "\n"), written: read.Written}
	d.decode(root.Content[0], reflect.ValueOf(read).Elem())
	read.Blanks = d.blanks
	return read, nil
}

// brokenYAML places an error of the YAML library.
func brokenYAML(name, text string, err error) error {
	at, hint := diag.Pos{File: name}, ""
	if found := yamlLine().FindStringSubmatch(err.Error()); found != nil {
		at.Line, _ = strconv.Atoi(found[1])
	}
	if tab := tabIndent().FindStringIndex(text); tab != nil {
		line := 1 + strings.Count(text[:tab[0]], "\n")
		if line == at.Line || strings.Contains(err.Error(), "tab character") {
			at.Line, hint = line, "; indent with spaces, not tabs"
		}
	}
	if hint == "" && strings.Contains(err.Error(), "mapping values are not allowed") {
		hint = "; text that holds a colon and a space needs quotes"
	}
	return at.Errorf("broken YAML: %s%s", yamlLine().ReplaceAllString(err.Error(), ""), hint)
}

// mappingDecoder fills structs by their tags. The YAML library's own decoder
// gives neither the line of each part nor the nearest name for a wrong key.
type mappingDecoder struct {
	file        string
	lines       []string
	blanks      []terms.Blank
	written     map[terms.Key]terms.Expr
	size, depth int
}

func (d *mappingDecoder) fail(n *yaml.Node, format string, args ...any) {
	panic(diag.Pos{File: d.file, Line: n.Line}.Errorf(format, args...))
}

func (d *mappingDecoder) enter(n *yaml.Node) *yaml.Node {
	d.depth++
	if n.Kind == yaml.AliasNode {
		n = n.Alias
	}
	if d.size += 4 + len(n.Value); d.size > 2*limits.MappingBytes || d.depth > 100 {
		d.fail(n, "the mapping is too large or too deep, once its aliases are expanded")
	}
	if strings.Contains(n.Value, notUTF8) {
		d.fail(n, "the text here is not UTF-8; save the file as UTF-8")
	}
	return n
}

func (d *mappingDecoder) decode(n *yaml.Node, to reflect.Value) {
	n = d.enter(n)
	defer func() { d.depth-- }()
	switch target := to.Addr().Interface().(type) {
	case *value.Value:
		v, err := jsonval.Parse(string(d.json(nil, n)))
		if err != nil {
			d.fail(n, "%v", err)
		}
		*target = v
		return
	case *Source:
		if n.Kind == yaml.ScalarNode {
			if n.Tag != "!!str" {
				d.fail(n, "%q is no field of the log; for a constant write {const: %s}", n.Value, n.Value)
			}
			*target = Source{From: n.Value, Line: n.Line}
			return
		}
	}
	if n.Tag == "!!null" && (to.Kind() != reflect.String || n.Value == "") {
		d.fail(n, "a value is missing")
	}
	switch to.Kind() {
	case reflect.Pointer:
		to.Set(reflect.New(to.Type().Elem()))
		d.decode(n, to.Elem())
	case reflect.Slice:
		items := n.Content
		if n.Kind != yaml.SequenceNode {
			items = []*yaml.Node{n}
		}
		to.Set(reflect.MakeSlice(to.Type(), len(items), len(items)))
		for i, item := range items {
			d.decode(item, to.Index(i))
		}
	case reflect.Map:
		to.Set(reflect.MakeMap(to.Type()))
		d.pairs(n, func(key, val *yaml.Node) {
			entry := reflect.New(to.Type().Elem()).Elem()
			if val.Value == "null" && entry.Type() == reflect.TypeFor[[]string]() { // a value to match
				val = &yaml.Node{Kind: yaml.SequenceNode, Content: []*yaml.Node{val}, Line: val.Line}
			}
			d.decode(val, entry)
			to.SetMapIndex(reflect.ValueOf(key.Value), entry)
		})
	case reflect.Struct:
		d.fields(n, to)
	case reflect.String:
		if n.Kind != yaml.ScalarNode {
			d.fail(n, "expected text")
		}
		to.SetString(n.Value)
	default:
		if n.Decode(to.Addr().Interface()) != nil || n.Tag == "!!float" {
			d.fail(n, "expected a value of type %s, found %q", to.Kind(), n.Value)
		}
	}
}

func (d *mappingDecoder) pairs(n *yaml.Node, each func(key, val *yaml.Node)) {
	if n.Kind != yaml.MappingNode {
		d.fail(n, "expected keys with values")
	}
	seen := map[string]bool{}
	var merged []*yaml.Node
	for pair := range slices.Chunk(n.Content, 2) {
		key := d.enter(pair[0])
		d.depth--
		switch {
		case key.Kind != yaml.ScalarNode:
			d.fail(key, "a key must be text")
		case seen[key.Value]:
			d.fail(pair[0], "duplicate key %q", key.Value)
		case key.Tag == "!!merge" && pair[1].Kind == yaml.SequenceNode:
			merged = pair[1].Content
		case key.Tag == "!!merge":
			merged = pair[1:]
		default:
			each(key, pair[1])
		}
		seen[key.Value] = true
	}
	// With "<<: *other", the keys written here beat those of other.
	for _, other := range merged {
		d.pairs(d.enter(other), func(key, val *yaml.Node) {
			if !seen[key.Value] {
				seen[key.Value] = true
				each(key, val)
			}
		})
		d.depth--
	}
}

func (d *mappingDecoder) fields(n *yaml.Node, to reflect.Value) {
	var keys []string
	places := map[string][]int{}
	for _, field := range reflect.VisibleFields(to.Type()) {
		if key := field.Tag.Get("yaml"); key != "-" && key != "" && !field.Anonymous {
			keys, places[key] = append(keys, key), field.Index
		}
	}
	to.FieldByName("Line").SetInt(int64(n.Line))
	d.pairs(n, func(key, val *yaml.Node) {
		if places[key.Value] == nil {
			d.fail(key, "unknown key %q%s", key.Value, diag.Suggest(key.Value, keys))
		}
		if m, isTop := to.Addr().Interface().(*Mapping); isTop {
			m.KeyLines[key.Value] = key.Line
		}
		field := to.FieldByIndex(places[key.Value])
		d.decode(val, field)
		if kind := field.Kind(); field.IsZero() || (kind == reflect.Slice || kind == reflect.Map) && field.Len() == 0 {
			inHidden := to.Type() == reflect.TypeFor[Hidden]()
			d.blanks = append(d.blanks, terms.Blank{Key: key.Value, Line: key.Line, InHidden: inHidden})
		}
		if slices.Contains(expressionKeys, key.Value) {
			x := d.expression(key, val)
			d.written[terms.Key{Line: n.Line, Text: x.Text}] = x
		}
	})
}

// json writes a YAML value as JSON, so that the trace format's rules read it.
func (d *mappingDecoder) json(b []byte, n *yaml.Node) []byte {
	n = d.enter(n)
	defer func() { d.depth-- }()
	separator := ""
	switch {
	case n.Kind == yaml.SequenceNode:
		b = append(b, '[')
		for _, item := range n.Content {
			b, separator = d.json(append(b, separator...), item), ","
		}
		return append(b, ']')
	case n.Kind == yaml.MappingNode:
		b = append(b, '{')
		d.pairs(n, func(key, val *yaml.Node) {
			b = jsonval.AppendString(append(b, separator...), key.Value)
			b, separator = d.json(append(b, ':'), val), ","
		})
		return append(b, '}')
	case n.Tag == "!!null":
		return append(b, "null"...)
	case n.Tag == "!!bool" || n.Tag == "!!int" || n.Tag == "!!float":
		return append(b, strings.ToLower(n.Value)...)
	}
	return jsonval.AppendString(b, n.Value)
}
