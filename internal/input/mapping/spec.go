package mapping

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/terms"
	"github.com/tlatrace/tlatrace/specmap"
)

// Beside returns the path of a file that a mapping names. One that is not beside the
// mapping is left as it is: it may be in the working folder, or name a built-in spec.
func Beside(m *specmap.Mapping, name string) string {
	if name == "" || filepath.IsAbs(name) {
		return name
	}
	beside := filepath.Join(filepath.Dir(m.File), filepath.FromSlash(name))
	for _, path := range []string{beside, beside + ".tla"} {
		if info, err := os.Stat(path); err == nil && !info.IsDir() {
			return beside
		}
	}
	return name
}

// Configure adds to a setup what the mapping says of its spec.
func (m *Mapper) Configure(setup *machine.Setup) {
	setup.Module = m.module()
	if !setup.NoInvariants {
		setup.Invariants = slices.Concat(m.Invariants, setup.Invariants)
	}
}

func (m *Mapper) module() machine.Module {
	module := machine.Module{
		Config: Beside(m.Mapping, m.Config), Init: m.Init, Next: m.Next, Definitions: m.definitions,
		Places: map[string]diag.Pos{},
	}
	place := func(key string, names ...string) {
		for _, name := range names {
			module.Places[name] = m.Pos(m.KeyLines[key])
		}
	}
	place("spec", Beside(m.Mapping, m.Spec))
	place("config", module.Config)
	place("init", m.Init)
	place("next", m.Next)
	place("invariants", m.Invariants...)
	return module
}

// CheckExpressions returns the first fault in the mapping's TLA+.
func (m *Mapper) CheckExpressions(spec machine.Machine) error {
	const remedy = "a .tla spec; for a built-in one use --engine tla"
	module, isModule := spec.(machine.ExprChecker)
	switch {
	case !isModule && len(m.exprs) > 0:
		return m.exprs[0].Pos.Errorf("a TLA+ expression needs %s", remedy)
	case !isModule && m.Config+m.Init+m.Next+m.Define != "":
		return m.Pos(m.Line).Errorf("config, init, next and define need %s", remedy)
	}
	for _, x := range m.exprs {
		if lost := lostToComment(module, x); lost != "" {
			return x.Pos.Errorf(`YAML reads "%s" as a comment, so this is only "%s"; `+
				"write /= for #, or quote the whole, or move the comment to a line of its own", lost, x.Text)
		}
		if err := module.CheckExpr(x); err != nil {
			return placeFault(x, err)
		}
	}
	return nil
}

// lostToComment returns the start of x's comment, if x makes sense with it: then its # was meant as TLA+.
func lostToComment(module machine.ExprChecker, x *terms.Expr) string {
	const mostHashes = 8
	comment := x.Comment
	for range mostHashes {
		whole := *x
		if whole.Text += " " + comment; comment != "" && module.CheckExpr(&whole) == nil {
			return comment
		}
		comment = comment[:max(strings.LastIndex(comment, " #"), 0)]
	}
	return ""
}

func placeFault(x *terms.Expr, err error) error {
	fault, hint := x.Pos.Wrap(err), ""
	if x.Comment != "" {
		hint = "; note that YAML reads all from # on as a comment"
	} else if x.Prefix != "" && !strings.Contains(x.Text, ":") {
		hint = `; pick has the form x \in S : P`
	}
	if strings.Contains(x.Text, "\n") && fault.File == x.Pos.File {
		return fault.Errorf("%s%s", fault.Message, hint)
	}
	return diag.Pos{File: x.Pos.File, Line: x.Pos.Line}.Errorf(`in "%s": %s%s`, x.Text, fault.Message, hint)
}
