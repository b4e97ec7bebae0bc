package library

import (
	"errors"
	"math/big"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/jsonval"
	"github.com/tlatrace/tlatrace/internal/textfile"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/internal/tlcbin"
	"github.com/tlatrace/tlatrace/tla/value"
)

// path finds a file as TLC does, from the working directory; and failing that,
// from the spec's folder.
func (c *Call) path(name value.Value) string {
	path := c.text(name)
	if _, err := os.Stat(path); err != nil && !filepath.IsAbs(path) {
		if _, err := os.Stat(filepath.Join(c.World().Dir, path)); err == nil {
			return filepath.Join(c.World().Dir, path)
		}
	}
	return path
}

func read(path string) string {
	text, err := textfile.Read(path)
	if err != nil {
		panic(diag.Pos{File: path}.Wrap(err))
	}
	return text
}

// readJSON reads one value, or with lines a sequence of one for each line. It
// notes where each record of the sequence stands, to say later how far a trace
// spec got.
func (w *World) readJSON(path string, lines bool) value.Value {
	text, s := read(path), jsonval.Scanner{Foreign: true}
	var whole value.Value
	line, counted := 1, 0
	lineAt := func(offset int) diag.Pos {
		offset = min(offset, len(text))
		line, counted = line+strings.Count(text[counted:offset], "\n"), offset
		return diag.Pos{File: path, Line: line}
	}
	// The lines of one thread may be a list inside the file's list or object.
	record := func() value.Value {
		at := lineAt(s.Offset())
		return w.place(s.Value(), at)
	}
	items := func(item func() value.Value) value.Value {
		var elems []value.Value
		for more := s.Open('['); more; more = s.More('[') {
			elems = append(elems, item())
		}
		return value.Tuple(elems...)
	}
	thread := func() value.Value {
		if s.Peek() == '[' {
			return items(record)
		}
		return record()
	}
	err := s.Run(text, func() {
		switch start := s.Offset(); {
		case lines:
			var elems []value.Value
			for s.Peek() != 0 {
				elems = append(elems, record())
			}
			whole = value.Tuple(elems...)
		case s.Peek() == '[':
			whole = items(thread)
		case s.Peek() == '{':
			whole = s.Value()
			s.Seek(start)
			for more := s.Open('{'); more; more = s.More('{') {
				if key := value.String(s.Key()); s.Peek() == '[' {
					whole = replaced(whole, key, items(record))
				} else {
					s.Skip()
				}
			}
		default:
			whole = s.Value()
		}
	})
	if broken, ok := errors.AsType[*jsonval.Error](err); ok {
		if lines {
			panic(diag.Pos{File: path, Line: line}.Wrap(err))
		}
		panic(lineAt(broken.Offset).Wrap(err))
	}
	return whole
}

// replaced returns f with v in place of the equal value at a key.
func replaced(f, key, v value.Value) value.Value {
	values := slices.Clone(f.Elems())
	if i := slices.IndexFunc(f.Keys(), key.Equal); i >= 0 && values[i].Equal(v) {
		values[i] = v
	}
	return value.Function(f.Domain(), values...)
}

// place notes, under w.mu, where a record of a trace stands.
func (w *World) place(v value.Value, at diag.Pos) value.Value {
	if v.Kind() == value.KindFunction && v.Len() > 0 {
		v = value.Function(v.Domain(), v.Elems()...) // equal lines must be told apart by identity
		w.lines[v] = at
	}
	return v
}

// once returns what read, which runs under w.mu, first gave for the file that
// is an argument of the call.
func (c *Call) once(how string, arg int, read func(w *World, path string) value.Value) value.Value {
	w, path := c.World(), c.path(c.Args[arg])
	w.mu.Lock()
	defer w.mu.Unlock()
	key := [2]string{how, path}
	if !w.files[key].IsValid() {
		w.files[key] = read(w, path)
	}
	return w.files[key]
}

// readBinary reads what IOSerialize wrote. The n-th record of a sequence counts as line n.
func (w *World) readBinary(path string) value.Value {
	f, err := os.Open(path)
	if err != nil {
		panic(diag.Pos{File: path}.Wrap(err))
	}
	defer f.Close()
	v, unread, err := tlcbin.Read(f, w.Models)
	if err != nil {
		panic(diag.Pos{File: path}.Wrap(err))
	}
	if unread > 0 {
		w.Warnf("%s: IODeserialize reads one value, and leaves the %s after it", path, diag.Count(unread, "byte"))
	}
	if !v.IsSequence() {
		return v
	}
	return value.FunctionOf(v.Domain(), func(i value.Value) value.Value {
		return w.place(v.At(i), diag.Pos{File: path, Line: i.Int()})
	})
}

// LineOf returns where v stands, if it is a line of a trace.
func (w *World) LineOf(v value.Value) diag.Pos {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.lines[v]
}

// Place notes that the record v stands for a line, if at is one.
func (w *World) Place(v value.Value, at diag.Pos) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if at.Line > 0 && v.Kind() == value.KindFunction {
		w.lines[v] = at
	}
}

// PlaceWritten is Place for a record that stands in a module.
func (w *World) PlaceWritten(v value.Value, at diag.Pos) {
	w.written.Store(true)
	w.Place(v, at)
}

// LinesAreWritten reports whether the lines are those of a module.
func (w *World) LinesAreWritten() bool { return w.written.Load() }

// HasLines reports whether any record is known for a line.
func (w *World) HasLines() bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	return len(w.lines) > 0
}

// plainJSON writes v as TLC's Json module does: sets and sequences as arrays,
// other functions as objects, and model values as strings.
func (c *Call) plainJSON(b []byte, v value.Value, asObject bool) []byte {
	var keys, elems []value.Value
	switch {
	case v.Kind() == value.KindModel:
		return jsonval.AppendString(b, v.Text())
	case v.Kind() == value.KindSet || v.Kind() == value.KindRule:
		elems = c.InOrder(v)
	case v.IsSequence():
		if elems = v.Elems(); asObject {
			keys = value.Range(0, len(elems)-1).Elems()
		}
	case v.Kind() == value.KindFunction:
		keys = c.InOrder(v.Domain())
		elems, asObject = valuesAt(v, keys), true
	case v.Kind() == value.KindInt:
		return append(b, v.String()...)
	default:
		return jsonval.Append(b, v)
	}
	brackets := "[]"
	if asObject && v.Kind() == value.KindFunction {
		brackets = "{}"
	}
	b = append(b, brackets[0])
	for i, e := range elems {
		if i > 0 {
			b = append(b, ',')
		}
		if keys != nil && isString(keys[i]) {
			b = append(jsonval.AppendString(b, keys[i].Text()), ':')
		} else if keys != nil {
			b = append(jsonval.AppendString(b, keys[i].String()), ':')
		}
		b = c.plainJSON(b, e, false)
	}
	return append(b, brackets[1])
}

// csvLines returns none for a file that is missing, as TLC does.
func csvLines(path string) []string {
	if _, err := os.Stat(path); err != nil {
		return nil
	}
	return slices.Collect(strings.Lines(read(path)))
}

// readCSV takes the first cells of each line that is not blank. As in TLC, a
// separator of several characters is a regular expression.
func readCSV(c *Call) value.Value {
	columns, separator := items(c.Args[0]), c.text(c.Args[1])
	pattern, err := regexp.Compile(separator)
	if err != nil || len(separator) == 1 {
		pattern = regexp.MustCompile(regexp.QuoteMeta(separator))
	}
	return c.once(c.Args[0].String()+separator, 2, func(w *World, path string) value.Value {
		shape := value.ShapeOf(columns...)
		var records []value.Value
		for i, line := range csvLines(path) {
			if line = strings.TrimSuffix(line, "\n"); line == "" {
				continue
			}
			at, texts := diag.Pos{File: path, Line: i + 1}, pattern.Split(line, len(columns)+1)
			if len(texts) < len(columns) {
				panic(at.Errorf("the line has %s, and CSVRead names %d",
					diag.Count(len(texts), "column"), len(columns)))
			}
			cells := make([]value.Value, len(columns))
			for k := range cells {
				cells[k] = value.String(texts[k])
			}
			records = append(records, w.place(shape.New(cells...), at))
		}
		return value.Tuple(records...)
	})
}

func init() {
	const noWrites = "a spec may not write a file"
	for name, lines := range map[string]bool{"ndJsonDeserialize": true, "JsonDeserialize": false} {
		define("Json", name+" 0", func(c *Call) value.Value {
			return c.once(name, 0, func(w *World, path string) value.Value { return w.readJSON(path, lines) })
		})
	}
	for _, name := range []string{"ToJson", "ToJsonArray", "ToJsonObject"} {
		define("Json", name+" 0", func(c *Call) value.Value {
			return value.String(string(c.plainJSON(nil, c.Args[0], name == "ToJsonObject")))
		}).ReadsText = true
	}
	refuse("Json", noWrites, "JsonSerialize 00", "ndJsonSerialize 00")

	define("IOUtils", "IOEnv", func(c *Call) value.Value {
		env := value.Tuple()
		for _, pair := range c.World().Environ {
			name, text, _ := strings.Cut(pair, "=")
			env = env.Put(value.String(name), value.String(text))
		}
		return env
	}).ReadsText = true
	define("IOUtils", "atoi 0", func(c *Call) value.Value {
		n, ok := new(big.Int).SetString(c.text(c.Args[0]), 10)
		if !ok {
			sets.Failf("atoi: %s is not an integer", c.Args[0].Brief(80))
		}
		return value.BigInt(n)
	})
	define("IOUtils", "Deserialize 00", func(c *Call) value.Value {
		if format := c.Args[1].At(value.String("format")); c.text(format) != "TXT" {
			sets.Failf("Deserialize reads only the format TXT, not %s", format)
		}
		outcome := value.Fields("exitValue", "stdout", "stderr")
		text, err := textfile.Read(c.path(c.Args[0]))
		if err != nil {
			return outcome.New(value.Int(1), value.String(""), value.String(err.Error()))
		}
		return outcome.New(value.Int(0), value.String(text), value.String(""))
	})
	refuse("IOUtils", "a spec may not run a command",
		"IOExec 0", "IOEnvExec 00", "IOExecTemplate 00", "IOEnvExecTemplate 000")
	refuse("IOUtils", noWrites, "IOSerialize 000", "Serialize 000")
	define("IOUtils", "IODeserialize 00", func(c *Call) value.Value { return c.once("bin", 0, (*World).readBinary) })

	define("CSV", "CSVRecords 0", func(c *Call) value.Value { return value.Int(len(csvLines(c.path(c.Args[0])))) })
	define("CSV", "CSVRead 000", readCSV)
	refuse("CSV", noWrites, "CSVWrite 000", "CSVWriteRecord 0000")
	refuse("SVG", noWrites, "SVGSerialize 000")
	refuse("SVG", "it is not supported",
		"NodesOfDirectedMultiGraph 000", "NodeOfRingNetwork 00000", "PointOnLine 000", "SVGElemToString 0")
}
