package expr

import (
	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/tla/value"
)

// PlaceErrors, when deferred, gives an error from package value its position.
func (w *Worker) PlaceErrors() {
	switch r := recover().(type) {
	case nil:
	case *value.Error:
		if w.At == nil {
			panic(&diag.Error{Message: r.Message})
		}
		w.At.Fail("%s", r.Message)
	default:
		panic(r)
	}
}

// Attempt runs f, and reports whether it could be evaluated.
func (w *Worker) Attempt(f func()) (ok bool) {
	saved, depth, calls := w.View, w.depth, w.calls
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *diag.Error, *value.Error:
			w.View, w.depth, w.calls = saved, depth, calls
		default:
			panic(r)
		}
	}()
	f()
	return true
}
