package tracetest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/runs"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
	"github.com/tlatrace/tlatrace/validator"
	"github.com/tlatrace/tlatrace/validator/tracetest/internal/govalue"
)

const replayVariable = "TLATRACE_REPLAY"

// driver is one use of a [Driver].
type driver struct {
	t          testing.TB
	spec       specmap.Spec
	options    validator.Options
	systemType reflect.Type
	newSystem  func(*Start) (system, error)
	functions  map[string]any
	guarded    []string

	// The model proposes steps, within its bounds. The judge is the spec as validation
	// opens it, so a system that chooses an outcome beyond its constraints does not fail.
	model   *model
	judge   machine.Worker
	info    *machine.Info
	header  tracefmt.Header
	values  govalue.Decoder
	actions map[string]*action
	// constants has those that New has got.
	constants map[string]value.Value
	liveness  []string // the properties that are not judged

	Driven
	failed        *walk
	compared      bool // anything, after some call
	blind         int  // steps of which State said nothing
	refusals      int  // calls that the spec forbade
	called, taken map[string]bool
	logged        map[string]bool   // variables
	due           map[string]string // actions that were to be asked for and were not taken, with the reason
	missed, notes []string
}

// drive replays a file, if there is one, and else takes the walks of source.
func (d *driver) drive(file string, source func(*driver) error) Driven {
	d.t.Helper()
	file = cmp.Or(os.Getenv(replayVariable), file)
	if file != "" {
		source = func(d *driver) error { return d.replay(file) }
	}
	err := d.try(func() error {
		if file == "" {
			if err := d.openModel(); err != nil {
				return err
			}
		}
		return source(d)
	})
	if err == nil && d.failed == nil {
		err = d.checkWorth(file == "")
	}
	if d.conclude(err, true) {
		d.t.Log(d.summary())
	}
	return d.Driven
}

// try turns a fault in the spec into an error.
func (d *driver) try(work func() error) (err error) {
	defer machine.Catch(&err)
	return work()
}

// conclude fails the test if anything went wrong, and reports whether all is well.
func (d *driver) conclude(err error, byVariable bool) bool {
	d.t.Helper()
	switch {
	case err != nil:
		d.t.Errorf("tracetest: %v", err)
	case d.failed != nil:
		d.t.Error(d.describeFailure(d.shrink(d.failed), byVariable))
	default:
		return true
	}
	return false
}

func (d *driver) setup(purpose machine.Purpose) (machine.Setup, error) {
	o := &d.options
	switch {
	case d.spec == nil || d.newSystem == nil:
		return machine.Setup{}, errors.New("a Driver needs a Spec and New")
	case o.Mapping != nil || o.Hidden != 0 || o.Skew != nil || o.Live != nil || o.Shard != nil || o.Instance != "":
		return machine.Setup{}, errors.New("a Driver takes no Mapping, Hidden, Skew, Live, Shard or Instance")
	}
	d.spec = anchored(d.spec)
	constants, err := input.Constants(o.ConstantsFile, o.Constants)
	return machine.Setup{
		Purpose: purpose, Constants: constants, Invariants: o.Invariants, Properties: o.Properties,
		NoInvariants: o.NoInvariants, Null: o.Null, Output: o.Output, Run: &machine.Run{}, Warn: d.warn,
	}, err
}

func (d *driver) warn(warning error) {
	if note := "warning: " + warning.Error(); !slices.Contains(d.notes, note) {
		if d.notes = append(d.notes, note); d.options.Strict {
			d.t.Errorf("tracetest: %v", warning)
		}
	}
}

func (d *driver) openModel() error {
	setup, err := d.setup(machine.Checking)
	if err != nil {
		return err
	}
	m, err := d.spec.Open(context.Background(), setup)
	if err != nil {
		return err
	}
	d.model = &model{Machine: m, run: setup.Run, worker: m.NewWorker(context.Background())}
	constants := map[string]machine.Constant{}
	for name, given := range m.Info().Given {
		constants[name] = machine.Constant{Value: given, Logged: true}
	}
	maps.Copy(constants, setup.Constants)
	setup.Purpose, setup.Constants, setup.Run = machine.Validating, constants, &machine.Run{}
	if m, err = d.spec.Open(context.Background(), setup); err != nil {
		return err
	}
	return d.judgeBy(m)
}

func (d *driver) judgeBy(m machine.Machine) (err error) {
	d.judge, d.info = m.NewWorker(context.Background()), m.Info()
	d.header = tracefmt.Header{Spec: runs.SpecName(d.spec), Constants: d.info.Given}
	d.values = govalue.Decoder{Matcher: &d.info.Matcher}
	d.called, d.taken, d.logged = map[string]bool{}, map[string]bool{}, map[string]bool{}
	d.constants, d.due = map[string]value.Value{}, map[string]string{}
	if !d.options.NoLiveness {
		d.liveness, err = d.info.Liveness(d.options.Properties)
	}
	return errors.Join(err, d.bindActions())
}

// checkWorth keeps a run that showed nothing from passing.
func (d *driver) checkWorth(eachAction bool) error {
	switch {
	case len(d.called) == 0 && (eachAction || d.refusals == 0): // a saved failure may be one refusal
		return fmt.Errorf("the system took no step, so nothing was checked (%d were skipped)", d.Skipped)
	case !d.compared:
		return errors.New("nothing was compared: State gave no variable, and no tracer logged to Start.Trace")
	case d.Transitions > 0 && d.Taken == 0:
		return errors.New("no transition is known to be taken; show more of the state, or use Simulate\n" + d.summary())
	}
	for _, name := range slices.Sorted(maps.Keys(d.called)) {
		if eachAction && !d.taken[name] {
			return fmt.Errorf("the function for %s was called, but the system never logged that action; "+
				"return ErrSkip where it does not offer the step", name)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(d.due)) {
		if d.Transitions > 0 && !d.taken[name] && !d.actions[name].isAbsent() {
			return fmt.Errorf("%s never ran: %s\n%s", name, d.due[name], d.summary())
		}
	}
	return nil
}

func (d *driver) summary() string {
	text := fmt.Sprintf("%s: %s in %s", d.info.Name, diag.Count(d.Steps, "step"), diag.Count(d.Walks, "walk"))
	if d.Transitions > 0 {
		text += fmt.Sprintf(" took %d of %s", d.Taken, diag.Count(d.Transitions, "transition"))
	}
	fact := func(label string, items ...string) {
		if len(items) > 0 {
			text += fmt.Sprintf("\n  %-15s%s", label, diag.Printable(strings.Join(items, ", ")))
		}
	}
	if d.refusals > 0 {
		fact("refused", diag.Count(d.refusals, "step")+" that the spec forbids")
	}
	if d.Skipped > 0 {
		fact("skipped", diag.Count(d.Skipped, "step"))
	}
	if d.blind > 0 {
		fact("not compared", diag.Count(d.blind, "step"))
	}
	without := func(names []string, seen map[string]bool) []string {
		return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return seen[name] })
	}
	fact("never ran", without(slices.Sorted(maps.Keys(d.actions)), d.taken)...)
	fact("never compared", without(d.info.Vars, d.logged)...)
	fact("not judged", d.liveness...)
	fact("missed", d.missed...)
	for _, note := range d.notes {
		text += "\n  " + diag.Printable(note)
	}
	return text
}
