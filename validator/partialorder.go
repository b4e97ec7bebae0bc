package validator

import (
	"errors"
	"os"
	"slices"

	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/validator/internal/search"
)

// trustFor says how much the search may forget. Files can be read
// again if it forgets too much, and a pipe cannot.
func trustFor(paths []string) search.Trust {
	isPipe := func(path string) bool {
		info, err := os.Stat(path)
		return path == "-" || err != nil || !info.IsDir() && !info.Mode().IsRegular()
	}
	if slices.ContainsFunc(paths, isPipe) {
		return search.Promised
	}
	return search.Guessed
}

// retry returns the trust with which to read a trace again, if err calls for that.
func (v *validation) retry(err error) (search.Trust, bool) {
	if interrupted, ok := errors.AsType[*machine.Interrupted](err); ok {
		if late, ok := errors.AsType[*search.Late](interrupted.Cause); ok && late.Retry < v.trust {
			return late.Retry, true
		}
	}
	return v.trust, false
}

func (v *validation) newOrdered() *search.Ordered {
	var skew int64
	if v.options.Skew != nil {
		skew = int64(*v.options.Skew)
	}
	return v.search.NewOrdered(skew, v.trust)
}

// feedOrdered goes on after a failure, which a late event may yet undo.
func (v *validation) feedOrdered(in *instance, e *event.Event) {
	if in.stop != nil {
		v.unexplained(e)
	}
	v.judged(in, in.ordered.Feed(e))
}

// promise tells each partly ordered instance what can still arrive, so that it
// can reject, or forget, what that leaves certain.
func (v *validation) promise(p search.Promise) {
	for _, in := range v.instances {
		if in.mine && in.ordered != nil {
			v.current = in
			v.judged(in, in.ordered.Check(p))
		}
	}
}

func (v *validation) judged(in *instance, passed bool) {
	if !passed && in.stop == nil {
		v.fail(in, &in.ordered.Stop)
		v.unexplainedRest(in)
	}
}
