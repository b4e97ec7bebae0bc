// Package tlcbin reads a value in the binary form that TLC's IOSerialize writes.
//
// A value is a byte for its kind, and then its parts, with numbers big-endian.
// Strings, field names and collections are numbered as they start, and a later
// value may be just the number of an earlier one.
package tlcbin

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"io"
	"unicode/utf8"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/limits"
	"github.com/tlatrace/tlatrace/tla/value"
)

const (
	kindBool     = 0
	kindInt      = 1
	kindString   = 3
	kindRecord   = 4
	kindSet      = 5
	kindTuple    = 7
	kindFunction = 9
	kindModel    = 21
	kindInterval = 23
	kindEarlier  = 26
)

// mostParts bounds a value with its shared parts written out. A short file can
// describe one that would take for ever to compare or to print.
const mostParts = limits.FileBytes / 2

// part is a value, with how many values it is made of and how deeply they nest.
type part struct {
	value.Value
	size, depth int
}

type decoder struct {
	data    []byte
	at      int
	models  []value.Value
	earlier []part
	parts   int
}

// Read returns the first value in r, which may be gzipped, and how many bytes
// follow it. A model value is stored as its index in models.
func Read(r io.Reader, models []value.Value) (v value.Value, unread int, err error) {
	data, err := readAll(r)
	if err == nil && bytes.HasPrefix(data, []byte{0x1f, 0x8b}) {
		if r, err = gzip.NewReader(bytes.NewReader(data)); err == nil {
			data, err = readAll(r)
		}
	}
	if err != nil {
		return v, 0, err
	}
	defer diag.Catch(&err)
	d := &decoder{data: data, models: models}
	return d.value(0).Value, len(data) - d.at, nil
}

func readAll(r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, limits.FileBytes+1))
	if len(data) > limits.FileBytes {
		return nil, fmt.Errorf("the data is larger than the limit of %d bytes", limits.FileBytes)
	}
	return data, err
}

func (d *decoder) fail(format string, args ...any) {
	panic(diag.Pos{}.Errorf("not a value as TLC writes it: at byte %d, %s", d.at, fmt.Sprintf(format, args...)))
}

func (d *decoder) take(n int) []byte {
	if n < 0 || n > len(d.data)-d.at {
		d.fail("the data ends too soon")
	}
	d.at += n
	return d.data[d.at-n : d.at]
}

func (d *decoder) int16() int { return int(int16(binary.BigEndian.Uint16(d.take(2)))) }
func (d *decoder) int32() int { return int(int32(binary.BigEndian.Uint32(d.take(4)))) }

// natural reads two bytes; or, for a larger number, four that hold its negation.
func (d *decoder) natural() int {
	if n := d.int16(); n >= 0 {
		return n
	}
	d.at -= 2
	return -d.int32()
}

// signedCount reads a count whose sign says only whether the parts are sorted.
func (d *decoder) signedCount() int {
	n := d.int32()
	return max(n, -n)
}

func (d *decoder) spend(parts int) {
	if d.parts += parts; d.parts > mostParts {
		d.fail("the value has more parts than the limit of %d", mostParts)
	}
}

func (d *decoder) value(depth int) part {
	before, deepest := d.parts, 0
	d.spend(1)
	inner := func() value.Value {
		if depth >= limits.Nesting {
			d.fail("values nest deeper than the limit of %d", limits.Nesting)
		}
		p := d.value(depth + 1)
		deepest = max(deepest, p.depth+1)
		return p.Value
	}
	kind := d.take(1)[0]
	switch kind {
	case kindEarlier:
		return d.again(depth)
	case kindBool, kindInt, kindModel, kindInterval:
		return part{Value: d.unnumbered(kind), size: d.parts - before}
	}
	number := len(d.earlier)
	d.earlier = append(d.earlier, part{})
	v := d.numbered(kind, inner)
	d.earlier[number] = part{v, d.parts - before, deepest}
	return d.earlier[number]
}

func (d *decoder) again(depth int) part {
	number := d.natural()
	if number < 0 || number >= len(d.earlier) || !d.earlier[number].IsValid() {
		d.fail("there is no earlier value %d", number)
	}
	p := d.earlier[number]
	if d.spend(p.size); depth+p.depth > limits.Nesting {
		d.fail("values nest deeper than the limit of %d", limits.Nesting)
	}
	return p
}

func (d *decoder) unnumbered(kind byte) value.Value {
	switch kind {
	case kindBool:
		return value.Bool(d.take(1)[0] != 0)
	case kindInt:
		return value.Int(d.int32())
	case kindInterval:
		return d.interval()
	}
	i := d.int16()
	if i < 0 || i >= len(d.models) {
		d.fail("model value %d is meant, and the configuration has %d", i+1, len(d.models))
	}
	return d.models[i]
}

func (d *decoder) interval() value.Value {
	lo, hi := d.int32(), d.int32()
	size := max(int64(hi)-int64(lo)+1, 0)
	if size > limits.SetSize {
		d.fail("%d..%d is larger than the limit of %d elements", lo, hi, limits.SetSize)
	}
	d.spend(4 * int(size)) // these take memory, and no bytes of the file
	return value.Range(lo, hi)
}

func (d *decoder) numbered(kind byte, inner func() value.Value) value.Value {
	// A count is not trusted with memory: the slices grow as the parts are read.
	var keys, values []value.Value
	read := func(count int, keyed bool) {
		for range count {
			if keyed {
				keys = append(keys, inner())
			}
			values = append(values, inner())
		}
	}
	switch kind {
	case kindString:
		d.take(8) // its place in the tables of the TLC that wrote it
		return value.String(text(d.take(d.int32())))
	case kindTuple:
		read(d.natural(), false)
		return value.Tuple(values...)
	case kindSet:
		read(d.signedCount(), false)
		return value.Set(values...)
	case kindRecord:
		read(d.signedCount(), true)
	case kindFunction:
		count, isKeyed := d.natural(), d.take(1)[0] != 0
		if !isKeyed {
			keys = d.interval().Elems()
		}
		read(count, isKeyed)
	default:
		d.at--
		d.fail("%d is no kind of value", kind)
	}
	if len(keys) != len(values) || value.Set(keys...).Len() != len(keys) {
		d.fail("a function does not have one value for each key")
	}
	return value.ShapeOf(keys...).New(values...)
}

// text undoes TLC's way with a string, which keeps one byte of each character.
// Other writers use UTF-8.
func text(b []byte) string {
	if utf8.Valid(b) {
		return string(b)
	}
	runes := make([]rune, len(b))
	for i, c := range b {
		runes[i] = rune(c)
	}
	return string(runes)
}
