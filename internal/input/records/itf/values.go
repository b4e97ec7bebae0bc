package itf

import (
	"strings"

	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/internal/jsonval"
)

// exact returns an ITF value as the trace format writes it, where an untagged array could also be a set.
// It is not whole if a part is #unserializable.
func exact(v gjson.Result) (json string, whole bool) {
	w := writer{whole: true}
	if err := w.Run(v.Raw, w.value); err != nil {
		return v.Raw, true // the decoder names the fault
	}
	return w.out.String(), w.whole
}

type writer struct {
	jsonval.Scanner
	out   strings.Builder
	whole bool
}

func (w *writer) value() {
	switch w.Peek() {
	case '[':
		w.out.WriteString(`{"#tup":`)
		w.list(w.value)
		w.out.WriteByte('}')
	case '{':
		w.items('{', w.field)
	default:
		// Apalache has no model values, and makes such a string of each in a .cfg.
		raw := w.Skip()
		if name, isModel := strings.CutPrefix(raw, `"ModelValue_`); isModel && len(name) > 1 {
			raw = `{"#model":"` + name + "}"
		}
		w.out.WriteString(raw)
	}
}

func (w *writer) field() {
	key := w.Key()
	w.out.Write(append(jsonval.AppendString(nil, key), ':'))
	switch key {
	case "#set", "#tup":
		w.list(w.value)
	case "#map":
		w.list(func() { w.list(w.value) })
	default:
		w.whole = w.whole && key != "#unserializable"
		w.value()
	}
}

func (w *writer) list(item func()) { w.items('[', item) }

func (w *writer) items(bracket byte, item func()) {
	w.out.WriteByte(bracket)
	for more := w.Open(bracket); more; {
		item()
		if more = w.More(bracket); more {
			w.out.WriteByte(',')
		}
	}
	w.out.WriteByte(bracket + 2) // ] and } lie two past [ and {
}
