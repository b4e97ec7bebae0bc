package pluscal

import (
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/lazy"
)

type token struct {
	text   string
	offset int
}

var (
	lexeme = lazy.Regexp(`^(?s:"(?:[^"\\\n]|\\.)*"|\\\*[^\n]*|\(\*|\*\)|\w+|/\\|\\/|\\[a-zA-Z]+|` +
		`:=|:>|\|\||\|->|==|<<|>>|<=|>=|=>|=<|/=|->|@@|\.\.|.)`)
	name = lazy.Regexp(`^\d*[A-Za-z_]`)
)

func (t token) isName() bool { return name().MatchString(t.text) }

// isBracket tells what the translator adds and drops freely.
func (t token) isBracket() bool { return t.text == "(" || t.text == ")" }

// scan returns the tokens between two offsets, without comments and primes. It
// stops at the end of a comment that began earlier, as an algorithm does.
func scan(text string, from, to int) (tokens []token) {
	for depth := 0; from < to && depth >= 0; {
		word := lexeme().FindString(text[from:to])
		switch {
		case word == "(*":
			depth++
		case word == "*)":
			depth--
		case depth > 0:
			word = word[:1] // in a comment a quote starts no string
		case strings.TrimSpace(word) != "" && word != "'" && !strings.HasPrefix(word, `\*`):
			tokens = append(tokens, token{word, from})
		}
		from += len(word)
	}
	return tokens
}

// closer returns the index of the bracket that closes the one at i, or the last index.
func closer(tokens []token, i int) int {
	for depth := 0; i < len(tokens); i++ {
		switch tokens[i].text {
		case "(", "[", "{", "<<":
			depth++
		case ")", "]", "}", ">>":
			if depth--; depth == 0 {
				return i
			}
		}
	}
	return len(tokens) - 1
}

// phrase is a stretch of an algorithm that the translator copies.
type phrase struct {
	tokens []token
	whole  bool // it ends an assignment
}

// algorithm is what can be looked for in a translation.
type algorithm struct {
	labels  []token
	phrases []phrase
	braces  bool               // the C syntax
	macros  map[string][]token // from the name on, until the first call
	holes   []string           // names for which the translator puts other text
}

// Statements that hold expressions, and the other words of PlusCal.
var (
	leads = strings.Fields("if elsif while with await when assert print variable variables")
	words = strings.Fields(`begin end then else do either or skip return goto call fair process procedure macro
		define algorithm`)
)

// parse does not check the syntax: it only finds labels and expressions.
func parse(tokens []token) *algorithm {
	a := &algorithm{braces: len(tokens) > 1 &&
		tokens[1].text == "{", macros: map[string][]token{}, holes: []string{"self"}}
	if a.braces {
		tokens = tokens[:closer(tokens, 1)]
	}
	a.statements(tokens, 1)
	return a
}

func (a *algorithm) statements(tokens []token, i int) {
	for ; i < len(tokens); i++ {
		next := func(text string) bool { return i+1 < len(tokens) && tokens[i+1].text == text }
		switch word := tokens[i].text; {
		case word == "end" && next("algorithm"):
			return
		case word == "end" || word == "goto":
			i++
		case word == "macro":
			end := a.endOfBlock(tokens, i)
			if end > i+2 {
				a.macros[tokens[i+1].text] = tokens[i+1 : end]
			}
			i = end
		case a.macros[word] != nil && next("("):
			a.expand(word)
		case word == "[", word == "(" && (tokens[i-1].text == "process" || i > 1 && tokens[i-2].text == "call"):
			end := closer(tokens, i)
			a.list(tokens[:end], i+1)
			i = end
		case word == "define":
			end := a.endOfBlock(tokens, i)
			if a.braces {
				a.add(tokens[min(i+2, end):end], false)
			} else {
				a.add(tokens[i+1:max(i+1, end-1)], false)
			}
			i = end
		case slices.Contains(leads, word):
			i = a.statement(tokens, i)
		case slices.Contains(words, word):
		case word == "(": // parameters, or a macro's arguments, which it need not use
			i = closer(tokens, i)
		case word == "=" || word == `\in`:
			i = a.statement(tokens, i)
		case word == ":=":
			end := a.endOfExpression(tokens, i+1)
			a.add(append([]token{{"=", tokens[i].offset + 1}}, tokens[i+1:end]...), true)
			i = end - 1
		case tokens[i].isName() && next(":"):
			a.labels = append(a.labels, tokens[i])
		}
	}
}

// expand adds the body of a macro. One that is never called is not translated.
func (a *algorithm) expand(name string) {
	macro, holes := a.macros[name], a.holes
	delete(a.macros, name)
	end := closer(macro, 1)
	for _, param := range macro[1:end] {
		if param.isName() {
			a.holes = append(slices.Clip(a.holes), param.text)
		}
	}
	a.statements(macro, end+1)
	a.holes = holes
}

// endOfBlock returns the index of the last token of the macro or the definitions at i.
func (a *algorithm) endOfBlock(tokens []token, i int) int {
	for kind := tokens[i].text; i+1 < len(tokens); i++ {
		if a.braces && tokens[i].text == "{" {
			return closer(tokens, i)
		}
		if tokens[i].text == "end" && tokens[i+1].text == kind {
			return i + 1
		}
	}
	return i
}

// statement adds the expressions after the word at i, and returns the index of their last token.
func (a *algorithm) statement(tokens []token, i int) int {
	word := tokens[i].text
	if a.braces && i+1 < len(tokens) && (word == "if" || word == "while" || word == "with") {
		end := closer(tokens, i+1)
		a.list(tokens[:end], min(i+2, end))
		return end
	}
	if word == "with" || word == "variable" || word == "variables" {
		return a.list(tokens, i+1) - 1
	}
	end := a.endOfExpression(tokens, i+1)
	a.add(tokens[i+1:end], false)
	return end - 1
}

// list adds a condition, or the values in declarations, and returns where they end.
func (a *algorithm) list(tokens []token, i int) int {
	for i < len(tokens) {
		end := a.endOfExpression(tokens, i)
		part := tokens[i:end]
		if len(part) > 2 && (part[1].text == "=" || part[1].text == `\in`) {
			part = part[2:]
		}
		a.add(part, false)
		if end == len(tokens) || tokens[end].text != "," && tokens[end].text != ";" {
			return end
		}
		if i = end + 1; i < len(tokens) && !tokens[i].isName() {
			return i
		}
	}
	return i
}

// endOfExpression returns the index past the expression that starts at i.
func (a *algorithm) endOfExpression(tokens []token, i int) int {
	binding := 0 // the commas of \A x, y \in S end nothing
	for start := i; i < len(tokens); i++ {
		switch word := tokens[i].text; {
		case word == "{" && i > start && endsOperand(tokens[i-1]):
			return i // a block
		case word == "(" || word == "[" || word == "{" || word == "<<":
			i = closer(tokens, i)
		case word == `\A` || word == `\E` || word == "CHOOSE":
			binding++
		case word == ":":
			binding--
		case word == "," && binding <= 0, word == ";", word == "||", word == "}", word == ")":
			return i
		case tokens[i-1].text != "." && (slices.Contains(words, word) || slices.Contains(leads, word)):
			return i
		}
	}
	return len(tokens)
}

var prefixWords = strings.Fields("SUBSET UNION DOMAIN IF THEN ELSE IN CASE")

func endsOperand(t token) bool {
	isWord := t.isName() || t.text[0] == '"' || t.text[0] >= '0' && t.text[0] <= '9'
	return isWord && !slices.Contains(prefixWords, t.text) || slices.Contains([]string{")", "]", "}", ">>"}, t.text)
}

// add cuts an expression at each hole.
func (a *algorithm) add(tokens []token, whole bool) {
	tokens = slices.DeleteFunc(slices.Clone(tokens), func(t token) bool { return t.isBracket() || t.text == ";" })
	for len(tokens) > 0 {
		end := slices.IndexFunc(tokens, func(t token) bool { return slices.Contains(a.holes, t.text) })
		if len(tokens) == 1 && tokens[0].text == "TRUE" { // while TRUE leaves no trace
			return
		}
		if end < 0 {
			a.phrases = append(a.phrases, phrase{tokens, whole})
			return
		}
		if end > 0 {
			a.phrases = append(a.phrases, phrase{tokens: tokens[:end]})
		}
		tokens = tokens[end+1:]
	}
}
