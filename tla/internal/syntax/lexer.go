package syntax

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tlatrace/tlatrace/internal/lazy"
	"github.com/tlatrace/tlatrace/internal/limits"
)

// TokenKind is the sort of a token.
type TokenKind uint8

// The sorts of token.
const (
	EOF     TokenKind = iota
	Word              // an identifier
	Symbol            // punctuation, an operator or a keyword, by its canonical spelling
	Numeral           //
	Quoted            // a string; Text is what it stands for
	Step              // the number of a proof step; Text is its level
	Fenced            // left of the bullet of the list that is being read
)

// Token is a token.
type Token struct {
	Span
	Kind TokenKind
	Text string
}

type lexer struct {
	file      *File
	pos       int
	line, col int32 // of pos, from 0
	count     int
}

// Tokens returns the tokens of a file that has no module around them, ending
// with EOF. It panics with a *diag.Error.
func Tokens(file *File) (tokens []Token) {
	l := lexer{file: file}
	for {
		if tokens = append(tokens, l.next()); tokens[len(tokens)-1].Kind == EOF {
			return tokens
		}
	}
}

func (l *lexer) here() Span {
	return Span{l.file, l.line + 1, l.col + 1, int32(l.pos), int32(l.pos)}
}

// advance counts columns in characters, and tabs to the next multiple of eight,
// as SANY does: bullets are aligned by column.
func (l *lexer) advance(n int) {
	for _, c := range l.file.Text[l.pos : l.pos+n] { // a Latin-1 byte is one character too
		switch c {
		case '\n':
			l.line, l.col = l.line+1, 0
		case '\t':
			l.col += 8 - l.col%8
		default:
			l.col++
		}
	}
	l.pos += n
}

func (l *lexer) skipSpace() {
	for l.pos < len(l.file.Text) {
		rest := l.file.Text[l.pos:]
		switch r, size := utf8.DecodeRuneInString(rest); {
		case r == ' ' || unicode.IsSpace(r) || r == '\x1a':
			l.advance(size)
		case strings.HasPrefix(rest, `\*`):
			line, _, _ := strings.Cut(rest, "\n")
			l.advance(len(line))
		case strings.HasPrefix(rest, "(*"):
			l.advance(l.commentLength(rest))
		default:
			return
		}
	}
}

func (l *lexer) commentLength(rest string) int {
	for i, depth := 0, 0; i+1 < len(rest); i++ {
		switch rest[i : i+2] {
		case "(*":
			depth, i = depth+1, i+1
		case "*)":
			if depth, i = depth-1, i+1; depth == 0 {
				return i + 1
			}
		}
	}
	l.here().Fail("this comment is never closed")
	return 0
}

func isWordByte(c byte) bool { return c == '_' || c-'0' <= 9 || (c|0x20)-'a' < 26 }

func span(s string, in func(byte) bool) (n int) {
	for n < len(s) && in(s[n]) {
		n++
	}
	return n
}

func isDigit(c byte) bool { return c-'0' <= 9 }

var (
	stepName   = lazy.Regexp(`^<(\d+|[*+])>[\w*]*\.*`)
	baseNumber = lazy.Regexp(`^\\([bB][01]+|[oO][0-7]+|[hH][0-9a-fA-F]+)`)
)

func (l *lexer) next() Token {
	l.skipSpace()
	t := Token{Span: l.here()}
	if l.count++; l.count > limits.Tokens {
		t.Fail("the file has more words and symbols than the limit of %d", limits.Tokens)
	}
	if rest := l.file.Text[l.pos:]; rest != "" {
		var length int
		t.Kind, t.Text, length = l.scan(rest)
		if t.Kind == Numeral && length > limits.Digits {
			t.Fail("a number has more digits than the limit of %d", limits.Digits)
		}
		l.advance(length)
	}
	if t.End = int32(l.pos); t.Kind == Word || t.Kind == Quoted {
		l.file.Words = append(l.file.Words, t.Text)
	}
	return t
}

func (l *lexer) scan(rest string) (TokenKind, string, int) {
	c, n := rest[0], span(rest, isWordByte)
	switch {
	case n > 0:
		return scanWord(rest, n)
	case c == '"':
		return l.scanString(rest)
	case strings.HasPrefix(rest, "----"), strings.HasPrefix(rest, "===="):
		return Symbol, rest[:4], span(rest, func(d byte) bool { return d == c })
	case c == '.' && len(rest) > 1 && isDigit(rest[1]) && (l.pos == 0 || l.file.Text[l.pos-1] == ' '):
		n = 1 + span(rest[1:], isDigit)
		return Numeral, rest[:n], n
	case c == '<' && len(rest) > 2 && (isDigit(rest[1]) || rest[2] == '>'):
		step := stepName().FindStringSubmatch(rest[:min(len(rest), 100)])
		if step != nil && !strings.HasPrefix(rest[len(step[1])+2:], ">") {
			return Step, step[1], len(step[0])
		}
	case c == '\\' && len(rest) > 2 && strings.IndexByte("bBoOhH", rest[1]) >= 0:
		word := rest[:1+span(rest[1:], isWordByte)]
		if number := baseNumber().FindString(word); number != "" {
			return Numeral, number, len(number)
		}
	}
	for n = min(len(rest), longestSymbol); n > 0; n-- {
		if name, ok := canonical[rest[:n]]; ok && (name != "-." || n == len(rest) || rest[n] != '.') {
			if isWordByte(name[0]) {
				return Word, name, n
			}
			return Symbol, name, n
		}
	}
	if r, _ := utf8.DecodeRuneInString(rest); r == utf8.RuneError {
		l.here().Fail("the text here is not UTF-8; only comments may be in another encoding")
	} else if unicode.IsLetter(r) {
		l.here().Fail("unexpected character %q; outside strings and comments, TLA+ has only the letters A to Z", r)
	} else {
		l.here().Fail("unexpected character %q", r)
	}
	return EOF, "", 0
}

func scanWord(rest string, n int) (TokenKind, string, int) {
	switch word := rest[:n]; {
	case span(word, isDigit) == n:
		if len(rest) > n+1 && rest[n] == '.' && isDigit(rest[n+1]) {
			n += 1 + span(rest[n+1:], isDigit)
		}
		return Numeral, rest[:n], n
	case strings.HasPrefix(word, "WF_"), strings.HasPrefix(word, "SF_"):
		return Symbol, word[:3], 3
	case keywords[word]:
		return Symbol, word, n
	}
	return Word, rest[:n], n
}

func (l *lexer) scanString(rest string) (TokenKind, string, int) {
	var text []byte
	for i := 1; i < len(rest) && rest[i] != '\n'; i++ {
		switch c := rest[i]; {
		case c == '"' && !utf8.Valid(text):
			l.here().Fail("this string is not UTF-8; save the file as UTF-8")
		case c == '"':
			return Quoted, string(text), i + 1
		case c == '\\' && i+1 < len(rest) && strings.IndexByte(`"\ntrf`, rest[i+1]) >= 0:
			i++
			text = append(text, "\"\\\n\t\r\f"[strings.IndexByte(`"\ntrf`, rest[i])])
		default:
			text = append(text, c)
		}
	}
	l.here().Fail("this string is never closed")
	return EOF, "", 0
}
