package edn

import (
	"bufio"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/jsonval"
	"github.com/tlatrace/tlatrace/internal/limits"
)

// parser turns forms into JSON. Its methods panic with a *diag.Error.
type parser struct {
	in   *bufio.Reader
	at   diag.Pos
	json []byte

	began       int  // the first line of the form being read
	size, depth int  // of that form
	unfinished  bool // the text ended inside it
	lossy       bool // a tag, a comment or a discarded value was passed over
}

const delimiters = " \t\n\r\f,;()[]{}\""

// deepest allows for a map with odd keys, which is three levels of JSON.
const deepest = limits.Nesting / 4

func closerOf(opener byte) byte { return "])}"[strings.IndexByte("[({", opener)] }

func (p *parser) fail(format string, args ...any) { panic(p.at.Errorf("broken EDN: "+format, args...)) }

// peek returns the next byte, or 0 at the end.
func (p *parser) peek() byte {
	ahead, err := p.in.Peek(1)
	switch {
	case errors.Is(err, io.EOF):
		return 0
	case err != nil:
		panic(p.at.Wrap(err))
	case ahead[0] < ' ' && strings.IndexByte(delimiters, ahead[0]) < 0:
		p.fail("the control character %q", ahead[0])
	}
	return ahead[0]
}

func (p *parser) take() byte {
	c := p.peek()
	switch c {
	case 0:
		p.unfinished = true
		panic(diag.Pos{File: p.at.File, Line: p.began}.Errorf("broken EDN: what begins here is never closed"))
	case '\n':
		p.at.Line++
	}
	if p.size++; p.size > limits.LineBytes {
		p.fail("an operation is longer than the limit of %d MB", limits.LineBytes>>20)
	}
	_, _ = p.in.Discard(1) // cannot fail after Peek
	return c
}

func (p *parser) skipBlank() byte {
	for inComment := false; ; p.take() {
		c := p.peek()
		inComment = c == ';' || inComment && c != '\n'
		if p.lossy = p.lossy || inComment; c == 0 || !inComment && c > ' ' && c != ',' {
			return c
		}
	}
}

func (p *parser) write(text string) { p.json = append(p.json, text...) }

// value reads the next form that is not discarded.
func (p *parser) value() {
	for !p.form() {
	}
}

// form reads a value, or else #_ and the value that it discards.
func (p *parser) form() (given bool) {
	if p.depth++; p.depth > deepest {
		p.fail("it is nested deeper than the limit of %d", deepest)
	}
	defer func() { p.depth-- }()
	switch c := p.skipBlank(); c {
	case '[', '(':
		p.array()
	case '{':
		p.object()
	case '"':
		p.text()
	case ']', ')', '}':
		p.fail("%q closes nothing", c)
	case '#':
		p.take()
		return p.dispatch()
	default:
		p.atom(p.token())
	}
	return true
}

// dispatch reads what follows a #.
func (p *parser) dispatch() (given bool) {
	switch p.peek() {
	case '_':
		before := len(p.json)
		p.take()
		p.value()
		p.json, p.lossy = p.json[:before], true
		return false
	case '{':
		p.write(`{"#set":`)
		p.array()
		p.write("}")
	case '"': // a regular expression
		p.text()
	default:
		if tag := p.token(); symbolic[tag] != "" {
			p.write(symbolic[tag])
		} else if tag[0] == '\'' { // a var, as in an exception
			p.atom("#" + tag)
		} else if first := tag[0] | 0x20; first >= 'a' && first <= 'z' || tag[0] == ':' {
			p.lossy = true
			p.value()
		} else {
			p.fail("#%.40s is no tag", tag)
		}
	}
	return true
}

var symbolic = map[string]string{"#Inf": "Infinity", "#-Inf": "-Infinity", "#NaN": "NaN"}

func (p *parser) token() string {
	text := append(make([]byte, 0, 32), p.take())
	if text[0] == '\\' { // a character, which may be a delimiter
		text = append(text, p.take())
	}
	for c := p.peek(); c != 0 && strings.IndexByte(delimiters, c) < 0; c = p.peek() {
		text = append(text, p.take())
	}
	return string(text)
}

// items writes the forms up to the closing bracket, with a comma after each, and tells where each starts.
func (p *parser) items(each func(start int)) {
	for closer := closerOf(p.take()); p.skipBlank() != closer; {
		if start := len(p.json); p.form() {
			each(start)
			p.write(",")
		}
	}
	p.take()
}

func (p *parser) close(with string) {
	if last := len(p.json) - 1; p.json[last] == ',' {
		p.json = p.json[:last]
	}
	p.write(with)
}

func (p *parser) array() {
	p.write("[")
	p.items(func(int) {})
	p.close("]")
}

func (p *parser) object() {
	var starts []int
	p.write("{")
	p.items(func(start int) { starts = append(starts, start) })
	if len(starts)%2 != 0 {
		p.fail("the key %.40s has no value", p.json[starts[len(starts)-1]:len(p.json)-1])
	}
	for pair := range slices.Chunk(starts, 2) {
		if p.json[pair[0]] != '"' {
			p.rewriteAsPairs(starts)
			return
		}
	}
	for pair := range slices.Chunk(starts, 2) {
		p.json[pair[1]-1] = ':'
	}
	p.close("}")
}

func (p *parser) rewriteAsPairs(starts []int) {
	first, starts := starts[0], append(starts, len(p.json))
	items := string(p.json[first:])
	p.json = append(p.json[:first], `"#map":[`...)
	for i := 0; i+2 < len(starts); i += 2 {
		p.write("[")
		p.write(items[starts[i]-first : starts[i+2]-first-1])
		p.write("],")
	}
	p.close("]}")
}

func (p *parser) text() {
	start := len(p.json)
	p.json = append(p.json, p.take())
	for c := p.takeInText(); c != '"'; c = p.takeInText() {
		switch {
		case c < ' ':
			p.write(`\u00` + strconv.FormatUint(0x100+uint64(c), 16)[1:])
		case c != '\\':
			p.json = append(p.json, c)
		case strings.IndexByte(`"\bfnrtu`, p.peek()) >= 0:
			p.json = append(p.json, c, p.take())
		default: // as in a regular expression
			p.json = append(p.json, c, c)
		}
	}
	p.write(`"`)
	if err := jsonval.Check(string(p.json[start:])); err != nil {
		p.fail("%v", err)
	}
}

// takeInText also takes control characters, which Clojure prints as they are.
func (p *parser) takeInText() byte {
	if ahead, err := p.in.Peek(1); err == nil && ahead[0] < ' ' && ahead[0] != '\n' && p.size < limits.LineBytes {
		c := ahead[0]
		p.size++
		_, _ = p.in.Discard(1)
		return c
	}
	return p.take()
}

var characters = map[string]string{"newline": "\n", "space": " ", "tab": "\t", "return": "\r"}

func (p *parser) quote(text string) {
	p.json = jsonval.AppendString(p.json, text)
}

// atom writes a token. What is no number that JSON has, such as a ratio, is text.
func (p *parser) atom(token string) {
	if !utf8.ValidString(token) {
		p.fail("%.40q is not UTF-8", token)
	}
	switch name := token[1:]; {
	case token == "nil":
		p.write("null")
	case token == "true" || token == "false":
		p.write(token)
	case token[0] == ':':
		p.quote(name)
	case token[0] == '\\' && characters[name] != "":
		p.quote(characters[name])
	case token[0] == '\\':
		if text, err := strconv.Unquote(`"` + token + `"`); err == nil && len(name) == len("u0041") {
			name = text
		}
		p.quote(name)
	case isNumber(digitsOf(token)):
		p.write(digitsOf(token))
	default:
		p.quote(token)
	}
}

// digitsOf drops what EDN allows around a number, and JSON does not.
func digitsOf(token string) string {
	return strings.TrimPrefix(strings.TrimSuffix(strings.TrimSuffix(token, "N"), "M"), "+")
}

func isNumber(text string) bool {
	return text != "" && (text[0] == '-' || text[0] >= '0' && text[0] <= '9') && gjson.Valid(text)
}
