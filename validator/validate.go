package validator

import (
	"context"
	"errors"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/process"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/validator/internal/budget"
	"github.com/tlatrace/tlatrace/validator/internal/search"
)

// Validate checks one run against spec. The paths are its files, or folders of
// them, which are merged by clock. Every outcome, errors too, is in the Result.
// Under Options.Shard it is nil if none of the trace falls to that shard.
func Validate(ctx context.Context, spec specmap.Spec, paths []string, options Options) *Result {
	process.Economize()
	ctx, cancel := budget.Watch(ctx, options.Timeout, options.MaxMemory)
	defer cancel()
	if options.Live != nil {
		return validateLive(ctx, spec, paths, options)
	}
	for trust := trustFor(paths); ; {
		v := newValidation(ctx, paths, options)
		v.trust, v.thorough = trust, trustFor(paths) == search.Promised
		err := v.run(spec, paths)
		if less, again := v.retry(err); again {
			trust = less
			continue
		}
		if err == nil {
			v.findOrigins(spec, paths)
		}
		return v.finish(err)
	}
}

func newValidation(ctx context.Context, paths []string, options Options) *validation {
	r := &Result{Trace: strings.Join(paths, " ")}
	return &validation{ctx: ctx, options: options, result: r, byName: map[string]*instance{}}
}

// finish returns the result of a run that ended with err.
func (v *validation) finish(err error) *Result {
	r, options := v.result, &v.options
	if err != nil {
		r.stop(err)
		v.placeCutoff()
	}
	if cut, ok := errors.AsType[*machine.Interrupted](err); ok && r.Cutoff != nil && isMishap(cut.Cause) {
		r.Cutoff.Advice = "" // the search was not to blame
	} else if r.Cutoff != nil && v.watch != nil && v.watch.waiting {
		r.Cutoff.Advice = "the input had not ended; under --follow, a signal gives the verdict on what has been read"
	}
	v.settleWarnings()
	if options.Shard != nil {
		if r.Instances == 0 && !options.Shard.owns(0) {
			return nil
		}
		r.Shard = new(*options.Shard)
		r.Shard.Instances = len(v.instances)
	}
	return r
}

// validation is the work on one trace.
type validation struct {
	ctx     context.Context
	options Options
	result  *Result
	info    *machine.Info
	search  *search.Context
	tally   *tally
	trust   search.Trust
	watch   *watch // nil unless the input is live
	// thorough keeps which event set each value, however long ago. Files that can be read again do without.
	thorough bool
	until    int // if not 0, the number of the last event to read

	warnings     diag.Warnings
	unusedFields []string // that were warned of

	instances []*instance
	byName    map[string]*instance
	awake     []*instance // of those that may rest
	current   *instance
	first     *instance    // the one whose failure comes first in the trace
	event     *event.Event // the one being checked
}

// run takes the trace through its stages: open.go, drive.go, verdict.go.
func (v *validation) run(spec specmap.Spec, paths []string) error {
	s, err := v.open(spec, paths)
	if err != nil {
		return err
	}
	defer func() { _ = s.Close() }() // it was only read
	if err := v.drive(s); err != nil {
		return err
	}
	if err := v.missingLine(s); err != nil {
		return err
	}
	if err := v.verdict(s); err != nil {
		return err
	}
	v.lookBack()
	return nil
}
