package machine

import (
	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/tla/value"
)

// Interrupted is the panic value of a worker whose context is done.
type Interrupted struct{ Cause error }

func (i *Interrupted) Error() string { return i.Cause.Error() }

// Catch, when deferred, turns a worker's panic into the error *err. It is the one boundary.
//
// The evaluator of .tla specs lets out only a *diag.Error. The other two come from Go
// code that knows no position in a spec: an encoding, the matcher, or a search itself.
func Catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case *diag.Error:
		*err = r
	case *value.Error:
		*err = r
	case *Interrupted:
		*err = r
	default:
		panic(r)
	}
}

// Try runs f, and returns the error with which a worker stopped it.
func Try(f func()) (err error) {
	defer Catch(&err)
	f()
	return nil
}
