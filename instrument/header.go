package instrument

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
)

// encodeHeader returns the same bytes for equal configurations.
func encodeHeader(config Config) ([]byte, error) {
	e := encoder{buf: []byte(`{"#trace":1`)}
	if config.Spec != "" {
		e.raw(`,"spec":`)
		e.text(config.Spec)
	}
	if len(config.Constants) > 0 {
		e.raw(`,"constants":{`)
		for i, name := range slices.Sorted(maps.Keys(config.Constants)) {
			e.separate(i)
			e.text(name)
			e.raw(":")
			if e.constant(config.Constants[name]); e.err != nil {
				return nil, fmt.Errorf("constant %s: %w", name, e.err)
			}
		}
		e.raw("}")
	}
	if len(config.Complete) > 0 {
		e.raw(`,"complete":[`)
		for i, name := range slices.Compact(slices.Sorted(slices.Values(config.Complete))) {
			e.separate(i)
			e.text(name)
		}
		e.raw("]")
	}
	e.raw("}\n")
	return e.buf, e.err
}

// constant writes a slice as a plain array, which is read as a set but keeps
// its order for specs that number its members.
func (e *encoder) constant(x any) {
	if v := reflect.ValueOf(x); v.Kind() == reflect.Slice {
		if p := planOf(v.Type()); p.form == byKind {
			e.list(v, p.elem)
			return
		}
	}
	e.argument(x)
}
