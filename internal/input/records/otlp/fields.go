package otlp

import (
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/internal/jsonval"
)

// idOf returns an id in lower case, or "" for none. Ids are hexadecimal in either case, and zero is none.
func idOf(message gjson.Result, key string) string {
	if id := message.Get(key).Str; strings.Trim(id, "0") != "" {
		return strings.ToLower(id)
	}
	return ""
}

// timeOf returns the first of the times that is known. Zero means unknown.
func timeOf(message gjson.Result, keys ...string) int64 {
	for _, key := range keys {
		if v, err := jsonval.Parse(number(message.Get(key))); err == nil {
			if n, err := strconv.ParseUint(v.String(), 10, 64); err == nil && n != 0 {
				return int64(min(n, math.MaxInt64))
			}
		}
	}
	return 0
}

// number returns the JSON of a number, which may be written as a string. NaN and the infinities stay strings.
func number(v gjson.Result) string {
	if v.Type == gjson.String && gjson.Parse(v.Str).Type == gjson.Number && gjson.Valid(v.Str) {
		return v.Str
	}
	return v.Raw
}

// object is a JSON object that is being written.
type object struct{ fields []byte }

func (o *object) String() string { return "{" + strings.TrimPrefix(string(o.fields), ",") + "}" }

func (o *object) raw(key, json string) {
	o.fields = append(append(jsonval.AppendString(append(o.fields, ','), key), ':'), json...)
}

func (o *object) text(key, s string) { o.raw(key, string(jsonval.AppendString(nil, s))) }

func (o *object) time(key string, nanoseconds int64) {
	switch {
	case nanoseconds == 0:
	case nanoseconds < 1e17: // as a number, it would be read in a larger unit
		o.text(key, time.Unix(0, nanoseconds).UTC().Format(time.RFC3339Nano))
	default:
		o.text(key, strconv.FormatInt(nanoseconds, 10))
	}
}

// enum writes the number of an enum, which is zero if left out. Some exporters write its name, though
// they should not.
func (o *object) enum(key string, v gjson.Result, prefix string, names ...string) {
	n := v.Int()
	for i, name := range names {
		if v.Str == prefix+name {
			n = int64(i)
		}
	}
	o.raw(key, strconv.FormatInt(n, 10))
}

func (o *object) spanFields(span gjson.Result) {
	o.text("parent_span_id", idOf(span, "parentSpanId"))
	o.enum("span_kind", span.Get("kind"), "SPAN_KIND_",
		"UNSPECIFIED", "INTERNAL", "SERVER", "CLIENT", "PRODUCER", "CONSUMER")
	var status object
	status.enum("code", span.Get("status.code"), "STATUS_CODE_", "UNSET", "OK", "ERROR")
	status.text("message", span.Get("status.message").Str)
	o.raw("status", status.String())
	o.raw("links", array(span.Get("links"), func(link gjson.Result) string {
		var to object
		to.text("trace_id", idOf(link, "traceId"))
		to.text("span_id", idOf(link, "spanId"))
		to.raw("attributes", attributes(link))
		return to.String()
	}))
}

func (o *object) logFields(log gjson.Result) {
	o.text("severity", log.Get("severityText").Str)
	o.enum("severity_number", log.Get("severityNumber"), "")
	if body := log.Get("body"); body.IsObject() {
		o.raw("body", anyValue(body))
	}
}

func scopeOf(scope gjson.Result) string {
	var o object
	o.text("name", scope.Get("name").Str)
	o.text("version", scope.Get("version").Str)
	o.raw("attributes", attributes(scope))
	return o.String()
}

func attributes(message gjson.Result) string { return keyValues(message.Get("attributes")) }

func keyValues(list gjson.Result) string {
	var o object
	for _, pair := range list.Array() {
		o.raw(pair.Get("key").Str, anyValue(pair.Get("value")))
	}
	return o.String()
}

func array(list gjson.Result, json func(gjson.Result) string) string {
	var items []string
	for _, item := range list.Array() {
		items = append(items, json(item))
	}
	return "[" + strings.Join(items, ",") + "]"
}

// anyValue returns an AnyValue as plain JSON. Fields that are unknown or null count as absent.
func anyValue(v gjson.Result) string {
	for kind, inner := range v.ForEach {
		if inner.Type == gjson.Null {
			continue
		}
		switch kind.Str {
		case "kvlistValue":
			return keyValues(inner.Get("values"))
		case "arrayValue":
			return array(inner.Get("values"), anyValue)
		case "intValue", "doubleValue":
			return number(inner)
		case "stringValue", "boolValue", "bytesValue":
			return inner.Raw
		}
	}
	return "null"
}
