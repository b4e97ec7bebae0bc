package api

import (
	"encoding/json"
	"fmt"
	"maps"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v3"

	"github.com/tlatrace/tlatrace/internal/input/mapping"
	"github.com/tlatrace/tlatrace/specmap"
)

const mappingSchema = "../docs/mapping.schema.json"

func TestMappingSchemaHasEveryKey(t *testing.T) {
	type object struct {
		Properties map[string]json.RawMessage
		Defs       map[string]object `json:"$defs"`
	}
	var schema object
	if err := json.Unmarshal([]byte(read(t, mappingSchema)), &schema); err != nil {
		t.Fatal(err)
	}
	for part, described := range map[reflect.Type]object{
		reflect.TypeFor[specmap.Mapping](): schema,
		reflect.TypeFor[specmap.Hidden]():  schema.Defs["hidden"],
		reflect.TypeFor[specmap.Calls]():   schema.Defs["pairing"],
		reflect.TypeFor[specmap.Rule]():    schema.Defs["rule"],
		reflect.TypeFor[specmap.Call]():    schema.Defs["call"],
		reflect.TypeFor[specmap.Update]():  schema.Defs["update"],
		reflect.TypeFor[specmap.Source]():  schema.Defs["longSource"],
	} {
		var want []string
		for _, field := range reflect.VisibleFields(part) {
			if key := field.Tag.Get("yaml"); key != "" && key != "-" && !field.Anonymous {
				want = append(want, key)
			}
		}
		slices.Sort(want)
		if got := slices.Sorted(maps.Keys(described.Properties)); !slices.Equal(got, want) {
			t.Errorf("for %s, the schema has\n%v, and the reader\n%v", part, got, want)
		}
	}
}

var badMappings = []string{
	`rule: []`,
	`version: 2`,
	`time_unit: h`,
	`hidden: {max: -1}`,
	`calls: {by: p, begin: {type: invoke}}`,
	`rules: [{action: A, outcome: lost}]`,
	`rules: [{action: A, untill: x}]`,
	`rules: [{action: A, same: [a]}]`,
	`rules: [{action: A, args: [3]}]`,
	`rules: [{action: A, args: [{prefix: c}]}]`,
	`rules: [{action: A, until: x, max: many}]`,
	`rules: [{sequence: [{action: A, drop: true}]}]`,
	`rules: [{updates: [{value: x}]}]`,
	`rules: [{updates: [{var: x, op: Ad, value: x}]}]`,
	`rules: [{starts: later, updates: [{var: x, value: x}]}]`,
}

// The good mappings are those of the project, and those that the manual shows.
func TestMappingSchemaAgreesWithTheReader(t *testing.T) {
	schema, err := jsonschema.NewCompiler().Compile(mappingSchema)
	if err != nil {
		t.Fatal(err)
	}
	var good []string
	for _, pattern := range []string{"../docs/samples/*.yaml", "../examples/*/*.yaml", "../internal/*/*/*/*.yaml"} {
		paths, _ := filepath.Glob(pattern)
		for _, path := range paths {
			good = append(good, read(t, path))
		}
	}
	pages := read(t, "../docs/mappings.md") + read(t, "../docs/conditions.md") + read(t, "../docs/histories.md")
	for _, block := range regexp.MustCompile("(?s)```yaml\n(.*?)```").FindAllStringSubmatch(pages, -1) {
		good = append(good, block[1])
	}
	if len(good) < 10 {
		t.Fatalf("found only %d mappings", len(good))
	}
	for isGood, texts := range map[bool][]string{true: good, false: badMappings} {
		for _, text := range texts {
			var parsed any
			if err := yaml.Unmarshal([]byte(text), &parsed); err != nil {
				t.Fatal(err)
			}
			m, byReader := specmap.ReadMapping("m.yaml", strings.NewReader(text))
			if byReader == nil {
				_, byReader = mapping.New(m)
			}
			if bySchema := schema.Validate(withTextKeys(parsed)); (bySchema == nil) != isGood ||
				(byReader == nil) != isGood {
				t.Errorf("%s\ngood: %v\nschema: %v\nreader: %v", text, isGood, bySchema, byReader)
			}
		}
	}
}

// withTextKeys makes JSON of YAML, whose keys may be numbers.
func withTextKeys(v any) any {
	switch v := v.(type) {
	case map[any]any:
		object := map[string]any{}
		for key, inner := range v {
			object[fmt.Sprint(key)] = inner
		}
		return withTextKeys(object)
	case map[string]any:
		for key, inner := range v {
			v[key] = withTextKeys(inner)
		}
	case []any:
		for i, inner := range v {
			v[i] = withTextKeys(inner)
		}
	}
	return v
}
