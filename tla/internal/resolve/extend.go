package resolve

import (
	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/terms"
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
)

// Extend resolves definitions as if they stood at the end of the root module.
func (p *Program) Extend(definitions []*syntax.Decl) (err error) {
	defer diag.Catch(&err)
	r := &resolver{Program: p, module: p.Root, scope: p.Root.scope}
	for _, d := range definitions {
		d.Owner = p.Root.Module
		r.unit(d)
	}
	r.checkRecursive()
	return nil
}

// Mapping is the scope of a mapping's expressions.
type Mapping interface {
	// Parse returns x, resolved with the names that Lines declares.
	Parse(x *terms.Expr, more ...*syntax.Decl) (*syntax.Expr, error)
	Lines() []*syntax.Decl
	// ReadsLog reports whether name is a definition that only those expressions can use.
	ReadsLog(name string) bool
}
