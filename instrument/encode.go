package instrument

import (
	"encoding"
	"encoding/json"
	"fmt"
	"math"
	"math/big"
	"reflect"
	"strconv"
	"strings"
	"unicode/utf8"
)

// These keep a line within what the reader takes.
const (
	maxDepth     = 300
	maxLineBytes = 64 << 20
)

// maxPlainInt is the largest integer that every JSON reader holds exactly.
const maxPlainInt = 1<<53 - 1

var errTooLong = fmt.Errorf("the event is longer than the limit of %d MB", maxLineBytes>>20)

// encoder writes Go values in the trace format. It keeps its first error.
type encoder struct {
	buf   []byte
	err   error
	depth int
}

func (e *encoder) reset() {
	if cap(e.buf) > maxKeptBuffer {
		e.buf = nil
	}
	*e = encoder{buf: e.buf[:0]}
}

func (e *encoder) failf(format string, args ...any) {
	if e.err == nil {
		e.err = fmt.Errorf(format, args...)
	}
}

func (e *encoder) raw(text string) { e.buf = append(e.buf, text...) }

// separate writes the comma before item i of a list.
func (e *encoder) separate(i int) {
	if i > 0 {
		e.buf = append(e.buf, ',')
	}
}

// arguments writes opening, the values and a closing bracket, or with no values nothing.
func (e *encoder) arguments(opening string, values []any) {
	if len(values) == 0 {
		return
	}
	e.raw(opening)
	for i, v := range values {
		e.separate(i)
		e.argument(v)
	}
	e.raw("]")
}

// argument writes a value from the user, without letting it escape to the heap.
func (e *encoder) argument(x any) {
	switch x := x.(type) {
	case nil:
		e.raw("null")
		return
	case string:
		e.text(x)
		return
	case int:
		e.integer(int64(x))
		return
	}
	defer e.catchPanic()
	v := reflect.ValueOf(borrow(x))
	p := planOf(v.Type())
	if p.needsHeap {
		var err error
		if v, err = moveToHeap(v); err != nil {
			e.failf("%w", err)
			return
		}
	}
	e.value(v, p)
}

// catchPanic keeps a faulty marshaler from ending the traced program.
func (e *encoder) catchPanic() {
	if cause := recover(); cause != nil {
		e.failf("panic while encoding: %v", cause)
	}
}

func (e *encoder) value(v reflect.Value, p *plan) {
	switch {
	case e.err != nil:
		return
	case e.depth == maxDepth:
		e.failf("a %s is cyclic, or nested more than %d deep", p.typ, maxDepth)
		return
	case len(e.buf) > maxLineBytes:
		e.err = errTooLong
		return
	}
	e.depth++
	switch p.form {
	case byKind:
		e.byKind(v, p)
	case asModel:
		e.raw(`{"#model":`)
		e.text(v.String())
		e.raw("}")
	case asSet:
		e.set(v, p)
	case asNumber:
		e.number(json.Number(v.String()))
	default:
		e.byMethod(v, p)
	}
	e.depth--
}

// dynamic writes a value whose type is known only now.
func (e *encoder) dynamic(v reflect.Value) {
	if v.IsValid() {
		e.value(v, planOf(v.Type()))
	} else {
		e.raw("null")
	}
}

func (e *encoder) byKind(v reflect.Value, p *plan) {
	switch kind := v.Kind(); {
	case kind == reflect.String:
		e.text(v.String())
	case v.CanInt():
		e.integer(v.Int())
	case v.CanUint() && v.Uint() <= maxPlainInt:
		e.integer(int64(v.Uint()))
	case v.CanUint():
		e.bigInteger(new(big.Int).SetUint64(v.Uint()))
	case v.CanFloat():
		e.float(v.Float())
	case kind == reflect.Bool:
		e.buf = strconv.AppendBool(e.buf, v.Bool())
	case kind == reflect.Struct:
		e.record(v, p)
	case kind == reflect.Slice || kind == reflect.Array:
		e.raw(`{"#tup":`)
		e.list(v, p.elem)
		e.raw("}")
	case kind == reflect.Map:
		e.function(v, p)
	case kind == reflect.Interface:
		e.dynamic(v.Elem())
	case kind == reflect.Pointer && v.IsNil():
		e.raw("null")
	case kind == reflect.Pointer:
		e.value(v.Elem(), p.elem)
	default:
		e.failf("a %s has no TLA+ value", p.typ)
	}
}

func (e *encoder) byMethod(v reflect.Value, p *plan) {
	if !v.CanInterface() {
		e.failf("the methods of a %s in an unexported field cannot be called", p.typ)
		return
	}
	if !v.CanAddr() {
		v = shallowCopy(v)
	}
	var result any
	var err error
	switch x := v.Addr().Interface().(type) {
	case *big.Int:
		e.bigInteger(x)
		return
	case Marshaler:
		result, err = x.MarshalTLA()
	case encoding.TextMarshaler:
		var text []byte
		text, err = x.MarshalText()
		result = string(text)
	}
	if err != nil {
		e.failf("marshaling a %s: %w", p.typ, err)
	}
	e.dynamic(reflect.ValueOf(result))
}

func (e *encoder) text(s string) {
	var done bool
	if e.buf, done = appendIfPlain(e.buf, s); done {
		return
	}
	if !utf8.ValidString(s) {
		e.failf("the string %.40q is not UTF-8; log it as a []byte", strings.Clone(s))
	}
	e.buf = appendQuoted(e.buf, s)
}

func (e *encoder) integer(n int64) {
	if -maxPlainInt <= n && n <= maxPlainInt {
		e.buf = strconv.AppendInt(e.buf, n, 10)
		return
	}
	e.buf = append(strconv.AppendInt(append(e.buf, `{"#bigint":"`...), n, 10), `"}`...)
}

func (e *encoder) bigInteger(n *big.Int) {
	if n.IsInt64() {
		e.integer(n.Int64())
		return
	}
	e.buf = append(n.Append(append(e.buf, `{"#bigint":"`...), 10), `"}`...)
}

func (e *encoder) float(f float64) {
	if f != math.Trunc(f) || math.IsInf(f, 0) {
		e.failf("%v is not an integer, and TLA+ specs have no other numbers", f)
		return
	}
	n, _ := big.NewFloat(f).Int(nil)
	e.bigInteger(n)
}

func (e *encoder) number(text json.Number) {
	if r, ok := new(big.Rat).SetString(string(text)); ok && r.IsInt() {
		e.bigInteger(r.Num())
	} else {
		e.failf("%.40q is not an integer, and TLA+ specs have no other numbers", text)
	}
}
