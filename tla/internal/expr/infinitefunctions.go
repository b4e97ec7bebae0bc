package expr

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
	"github.com/tlatrace/tlatrace/tla/value"
)

// endless is a function over an infinite set. It passes for a rule, since only
// a rule can be a value without being listed.
type endless struct {
	domain  value.Value
	text    func() string
	usual   func(value.Value) value.Value
	changes value.Value // what EXCEPT has made differ from usual
}

func (e *endless) String() string {
	if e.changes.Len() == 0 {
		return e.text()
	}
	var clauses []string
	for _, key := range e.changes.Domain().Sorted() {
		clauses = append(clauses, fmt.Sprintf("![%s] = %s", key, e.changes.At(key)))
	}
	return "[" + e.text() + " EXCEPT " + strings.Join(clauses, ", ") + "]"
}

func (e *endless) List() (value.Value, bool) { return value.Value{}, false }

func (e *endless) Has(value.Value) bool {
	sets.Failf("expected a set, found the function %s", e)
	return false
}

func (e *endless) at(key value.Value) value.Value {
	if changed := e.changes.Get(key); changed.IsValid() {
		return changed
	}
	return e.usual(key)
}

func (e *endless) put(key, v value.Value) value.Value {
	changed := *e
	if changed.changes = e.changes.Put(key, v); v.Equal(e.usual(key)) {
		changed.changes = changed.changes.Delete(key)
	}
	return value.ByRule(&changed)
}

func asEndless(v value.Value) *endless {
	if v.Kind() != value.KindRule {
		return nil
	}
	e, _ := v.Rule().(*endless)
	return e
}

// differOnlyByChanges reports whether a and b were made from one endless function.
func differOnlyByChanges(a, b value.Value) bool {
	f, g := asEndless(a), asEndless(b)
	return f != nil && g != nil && f.text() == g.text()
}

// unlistedFn gives the body of a Filter or a Function, for use at any later time, and its text.
type unlistedFn func(*Frame) (body func(value.Value) value.Value, text func() string)

// unlisted compiles one that is not to be listed. Rules that print alike are
// equal, so the text says what the names in it stand for.
func (u Unit) unlisted(n *ir.Node) unlistedFn {
	inputs, areAll := freeNames(n)
	reads := u.each(inputs, u.Eval)
	u.compiler = u.Program.compilers[Plain]
	body := u.Solid(n.Kids[1])
	return func(f *Frame) (func(value.Value) value.Value, func() string) {
		values, serial := make([]value.Value, len(inputs)), 0
		for i, read := range reads {
			f.w.Attempt(func() { values[i] = read(f) })
		}
		if !areAll {
			serial = f.w.newStamp()
		}
		return detach(f, n.Slots[0], body), sync.OnceValue(func() string {
			var where []string
			for i, v := range values {
				if !v.IsValid() {
					continue
				}
				if meaning := inputs[i].Span().Text() + " = " + v.String(); !slices.Contains(where, meaning) {
					where = append(where, meaning)
				}
			}
			if serial != 0 {
				where = append(where, fmt.Sprint("evaluation ", serial))
			}
			if where == nil {
				return n.Span().Text()
			}
			return n.Span().Text() + " (* " + strings.Join(where, ", ") + " *)"
		})
	}
}

// freeNames returns the uses of names that are not bound inside the binder n,
// and whether their values decide its own.
func freeNames(n *ir.Node) (uses []*ir.Node, areAll bool) {
	areAll = n.Level < ir.ActionLevel && n.Effects&(ir.Volatile|ir.Stateful|ir.UsesHidden) == 0
	n.Walk(func(part *ir.Node) bool {
		var named *syntax.Decl
		if part.Src != nil && part.Src.Ref != nil {
			named = part.Src.Ref.Decl
		}
		switch {
		case part.Op == ir.Var, part.Op == ir.Const && named != nil, part.Op == ir.Call && len(part.Kids) == 0,
			part.Slot != nil && part.Slot.Serial < n.Slots[0].Serial:
			if part.Func == nil || part.Func.Outer == nil {
				uses = append(uses, part)
				return false
			}
			areAll = false
		case part.Func != nil && (part.Func.Outer != nil || part.Func.Vars != 0),
			named != nil && named.Kind == syntax.Param && named.Arity > 0:
			areAll = false
		}
		return true
	})
	return uses, areAll
}
