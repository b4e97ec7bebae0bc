package syntax

import "strings"

// Operator is a symbol with a range of precedence.
type Operator struct {
	Name      string // the first of its spellings
	low, high int
	chains    bool // a op b op c needs no parentheses
}

// The tables of operators, by canonical name, and the spellings of each.
var (
	infix, prefix, postfix = map[string]*Operator{}, map[string]*Operator{}, map[string]*Operator{}
	canonical              = make(map[string]string, 400)
	longestSymbol          int
)

// IsInfix reports whether name is an infix operator; likewise IsPostfix.
func IsInfix(name string) bool { return infix[name] != nil }

// IsPostfix reports whether name is a postfix operator.
func IsPostfix(name string) bool { return postfix[name] != nil }

// Canonical returns the one name of an operator that has several spellings.
func Canonical(spelling string) string {
	if name, ok := canonical[spelling]; ok {
		return name
	}
	return spelling
}

// spell registers groups of synonyms, which are joined by commas, and returns
// the first of each.
func spell(groups string) (names []string) {
	for group := range strings.FieldsSeq(groups) {
		spellings := strings.Split(group, ",")
		for _, s := range spellings {
			canonical[s] = spellings[0]
			longestSymbol = max(longestSymbol, len(s))
		}
		names = append(names, spellings[0])
	}
	return names
}

func init() {
	const chains, alone = true, false
	for _, row := range []struct {
		table     map[string]*Operator
		low, high int
		chains    bool
		groups    string
	}{
		{prefix, 4, 4, alone, `~,\lnot,\neg,¬`},
		{prefix, 4, 15, alone, `[],□ <>,◇ ENABLED UNCHANGED`},
		{prefix, 10, 13, alone, `SUBSET UNION DOMAIN`},
		{prefix, 12, 12, alone, `-.`},
		{postfix, 15, 15, alone, `' ^+,⁺ ^* ^#`},
		{infix, 1, 1, alone, `=>,⇒,⟹`},
		{infix, 2, 2, alone, `<=>,\equiv,≡,⇔,⟺ ~>,↝,⇝ -+->,⇸,⥅`},
		{infix, 3, 3, chains, `/\,\land,∧ \/,\lor,∨`},
		{infix, 5, 5, alone, `= #,/=,≠ < > <=,=<,\leq,≤ >=,\geq,≥ \in,∈ \notin,∉ \subseteq,⊆ \subset,⊂ \supset,⊃
			\supseteq,⊇ |-,⊢ |=,⊨ -|,⊣ =|,⫤ :=,≔ ::=,⩴ \prec,≺ \succ,≻ \preceq,⪯ \succeq,⪰ \sim,∼ \simeq,≃ \ll,≪ \gg,≫
			\asymp,≍ \approx,≈ \cong,≅ \sqsubset,⊏ \sqsubseteq,⊑ \sqsupset,⊐ \sqsupseteq,⊒ \doteq,≐ \propto,∝`},
		{infix, 5, 14, chains, `\cdot,⋅`},
		{infix, 6, 6, chains, `@@`},
		{infix, 7, 7, alone, `:> <:`},
		{infix, 8, 8, alone, `\`},
		{infix, 8, 8, chains, `\cup,\union,∪ \cap,\intersect,∩`},
		{infix, 9, 9, alone, `..,‥ ...,…`},
		{infix, 9, 13, alone, `!!,‼`},
		{infix, 9, 13, chains, `$ $$ ??,⁇ ## \uplus,⊎ \sqcap,⊓ \sqcup,⊔`},
		{infix, 9, 14, alone, `\wr,≀`},
		{infix, 10, 10, chains, `+ ++ (+),\oplus,⊕`},
		{infix, 10, 11, alone, `%`},
		{infix, 10, 11, chains, `%% | ||,‖`},
		{infix, 10, 13, chains, `\X,\times,×`},
		{infix, 11, 11, chains, `- -- (-),\ominus,⊖`},
		{infix, 13, 13, alone, `/ // \div,÷ (/),\oslash,⊘`},
		{infix, 13, 13, chains, `* ** & && (.),\odot,⊙ (\X),\otimes,⊗ \o,\circ,∘ \star,⋆ \bigcirc,◯ \bullet,●`},
		{infix, 14, 14, alone, `^ ^^`},
	} {
		for _, name := range spell(row.groups) {
			row.table[name] = &Operator{name, row.low, row.high, row.chains}
		}
	}
	spell(`( ) [ ] { } ]_ <<,⟨,〈 >>,⟩,〉 >>_,⟩_,〉_ ==,≜ |->,↦,⟼ ->,→,⟶ <-,←,⟵ ::,∷ : ! @ .
		\A,\forall,∀ \E,\exists,∃ \AA,∀∀ \EE,∃∃
		Nat,ℕ Int,ℤ Real,ℝ`)
	canonical[","] = ","
	for word := range strings.FieldsSeq(`
		ACTION ASSUME ASSUMPTION AXIOM BY CASE CHOOSE CONSTANT CONSTANTS COROLLARY DEF DEFINE DEFS DOMAIN ELSE
		ENABLED EXCEPT EXTENDS HAVE HIDE IF IN INSTANCE LAMBDA LEMMA LET LOCAL MODULE NEW OBVIOUS OMITTED ONLY OTHER
		PICK PROOF PROPOSITION PROVE QED RECURSIVE STATE SUBSET SUFFICES TAKE TEMPORAL THEN THEOREM UNCHANGED UNION
		USE VARIABLE VARIABLES WITH WITNESS _`) {
		keywords[word] = true
	}
}

var keywords = map[string]bool{}

// IsIdentifier reports whether s can be written as a name or a field.
func IsIdentifier(s string) bool {
	l := lexer{file: &File{Text: s}}
	if s == "" || strings.ContainsFunc(s, func(r rune) bool { return r > 'z' || !isWordByte(byte(r)) }) {
		return false
	}
	t := l.next()
	return t.Kind == Word && t.Text == s
}
