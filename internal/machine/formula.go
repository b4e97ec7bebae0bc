package machine

// Formula is a temporal formula in which only atoms are negated.
type Formula struct {
	Op      Connective
	Kids    []*Formula
	Atom    int // for Worker.Atom
	Negated bool
}

// Connective is the outermost operator of a formula.
type Connective int

// The connectives. An empty And is true, and an empty Or false.
const (
	StateAtom Connective = iota
	StepAtom
	And
	Or
	Always
	Eventually
)

// Compose returns the formula op(kids...).
func Compose(op Connective, kids ...*Formula) *Formula { return &Formula{Op: op, Kids: kids} }

// Not returns the negation of f.
func (f *Formula) Not() *Formula {
	if f.Op == StateAtom || f.Op == StepAtom {
		return &Formula{Op: f.Op, Atom: f.Atom, Negated: !f.Negated}
	}
	dual := &Formula{Op: map[Connective]Connective{And: Or, Or: And, Always: Eventually, Eventually: Always}[f.Op]}
	for _, kid := range f.Kids {
		dual.Kids = append(dual.Kids, kid.Not())
	}
	return dual
}

// Property is a named temporal formula.
type Property struct {
	Name    string
	Formula *Formula
}

// Fairness is WF or SF of an action, given by two atoms.
type Fairness struct {
	Strong  bool
	Enabled int // of a state
	Taken   int // of a step
}
