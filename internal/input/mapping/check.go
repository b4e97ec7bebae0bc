package mapping

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

const mostWays = 1000

// Check returns the first fault in the mapping. With a spec, that includes
// names which the spec lacks, whether or not any line would reach them.
func (m *Mapper) Check(spec *machine.Info) (err error) {
	defer diag.Catch(&err)
	if m.Version != 0 && m.Version != 1 {
		m.fail(m.Line, "the mapping has version %d, and this program reads version 1", m.Version)
	}
	envelope := []*specmap.Source{
		m.Logger, m.Instance, m.Clock, m.VClock, m.Start, m.End, m.Source, m.TraceID, m.SpanID,
	}
	for _, s := range envelope {
		m.checkSource(s, logged)
	}
	if _, err := ParseUnit(m.TimeUnit); err != nil {
		m.fail(m.Line, "time_unit %v", err)
	}
	m.checkCalls()
	if spec == nil {
		m.compilePatterns()
	}
	if m.Hidden.Max < 0 {
		m.fail(m.Hidden.Line, "max cannot be negative")
	}
	for _, name := range m.Hidden.Actions {
		m.checkAction(spec, m.Hidden.Line, name, 0)
	}
	for i := range m.Rules {
		m.checkRule(spec, &m.Rules[i])
	}
	return nil
}

// ParseUnit returns the unit of time that a word names, and 0 for none.
func ParseUnit(word string) (time.Duration, error) {
	if !slices.Contains([]string{"", "s", "ms", "us", "µs", "ns"}, word) {
		return 0, fmt.Errorf("must be s, ms, us or ns, not %q", word)
	}
	unit, _ := time.ParseDuration("1" + word) // zero without a word
	return unit, nil
}

func (m *Mapper) checkRule(spec *machine.Info, r *specmap.Rule) {
	m.checkCall(spec, &r.Call)
	names := r.Action != "" || r.ActionFrom != nil || r.Sequence != nil || r.OneOf != nil
	says := names || r.Updates != nil || r.Args != nil || r.Bind != nil || r.After != "" || r.Outcome != ""
	conditional := r.When != "" || r.After != "" || r.Until != ""
	switch {
	case len(r.Same) == 1 || r.Same != nil && len(r.Same) == 0:
		m.fail(r.Line, "same needs two fields or more")
	case r.Drop && (says || r.Hold || conditional):
		m.fail(r.Line, "a rule that drops its lines can say nothing else")
	case !r.Drop && !r.Hold && !says:
		m.fail(r.Line, "the rule needs an action, updates, or drop: true")
	case r.Hold && slices.ContainsFunc(r.Args, isComputed):
		m.fail(r.Line, "a held line is no step, so its arguments cannot be tla expressions")
	case r.Hold && (names || conditional):
		m.fail(r.Line, "a held line joins the next event, so its rule names no action and no condition")
	case r.Starts != "" && r.Starts != string(tracefmt.Initial) && r.Starts != string(tracefmt.MidRun):
		m.fail(r.Line, "starts must be %s or %s", tracefmt.Initial, tracefmt.MidRun)
	case r.Starts != "" && conditional:
		m.fail(r.Line, "a first state is no step, so its rule has no when, after or until; give it by updates")
	}
	for i := range r.Updates {
		m.checkUpdate(spec, &r.Updates[i], r.Hold)
	}
}

func (m *Mapper) checkAction(spec *machine.Info, line int, name string, args int) {
	if spec == nil || name == "" || name == tracefmt.Stuttering {
		return
	}
	i := slices.Index(spec.ActionNames(), name)
	if i < 0 {
		m.fail(line, "%s has no action %s%s", spec.Name, name, diag.Suggest(name, spec.ActionNames()))
	}
	if params := len(spec.Actions[i].Params); args > params {
		m.fail(line, "%s takes %s, not %d", name, diag.Count(params, "argument"), args)
	}
}

// checkCall returns the number of ways that c allows.
func (m *Mapper) checkCall(spec *machine.Info, c *specmap.Call) (ways int) {
	single := c.Args != nil || c.Bind != nil || c.Until != ""
	if count(c.Action != "", c.ActionFrom != nil, c.Sequence != nil, c.OneOf != nil) > 1 ||
		single && (c.Sequence != nil || c.OneOf != nil) {
		m.fail(c.Line, "give one of action, action_from, sequence and one_of; args, bind and until go with an action")
	}
	if c.Max < 0 || c.Max > 0 && c.Until == "" {
		m.fail(c.Line, "max bounds an action that has until, and is at least 1")
	}
	if c.Sequence != nil && len(c.Sequence) == 0 || c.OneOf != nil && len(c.OneOf) == 0 {
		m.fail(c.Line, "the list of actions is empty")
	}
	m.checkAction(spec, c.Line, c.Action, len(c.Args))
	m.checkSource(c.ActionFrom, logged)
	for i := range c.Args {
		m.checkSource(&c.Args[i], searched)
	}
	for _, s := range c.Bind {
		m.checkSource(&s, logged)
	}
	ways = 1 - min(len(c.OneOf), 1)
	for i := range c.OneOf {
		ways += m.checkCall(spec, &c.OneOf[i])
	}
	for i := range c.Sequence {
		ways = min(ways*m.checkCall(spec, &c.Sequence[i]), mostWays+1)
	}
	if ways > mostWays {
		m.fail(c.Line, "the rule allows more than %d sequences of actions", mostWays)
	}
	return ways
}

func (m *Mapper) checkUpdate(spec *machine.Info, u *specmap.Update, held bool) {
	if u.Var == "" {
		m.fail(u.Line, "the update needs a var")
	}
	if spec != nil && !slices.Contains(spec.Vars, u.Var) {
		m.fail(u.Line, "%s has no variable %s%s", spec.Name, u.Var, diag.Suggest(u.Var, spec.Vars))
	}
	for _, s := range slices.Concat(pointers(u.At), argsOf(u)) {
		if m.checkSource(s, computed); held && s.TLA != "" {
			m.fail(s.Line, "a held line is no step, so its updates cannot hold tla expressions")
		}
	}
	if err := (tracefmt.Update{Op: opOf(u), Args: make([]value.Value, len(argsOf(u)))}).Check(); err != nil {
		m.fail(u.Line, "%v", err)
	}
}

// freedom is how far from the line's own text a value may be.
type freedom int

const (
	logged   freedom = iota // from or const
	computed                // or tla
	searched                // or pick or any
)

func (m *Mapper) checkSource(s *specmap.Source, may freedom) {
	switch {
	case s == nil:
	case count(s.From != "", s.Const.IsValid(), s.TLA != "", s.Pick != "", s.Any) != 1:
		m.fail(s.Line, "give exactly one of from, const, tla, pick and any")
	case (s.Pick != "" || s.Any) && may < searched:
		m.fail(s.Line, "pick and any serve only as an action's argument")
	case s.TLA != "" && may < computed:
		m.fail(s.Line, "tla serves only as an action's argument, or in an update")
	case (isComputed(*s) || s.Any) && (s.Table != "" || s.Int || s.Add != 0 || s.Prefix != ""):
		m.fail(s.Line, "tla, pick and any stand alone, with no table, int, add or prefix")
	case s.Table != "" && m.Tables[s.Table] == nil:
		m.fail(s.Line, "there is no table %s%s", s.Table, diag.Suggest(s.Table, slices.Sorted(maps.Keys(m.Tables))))
	}
}

func count(conditions ...bool) (n int) {
	for _, holds := range conditions {
		if holds {
			n++
		}
	}
	return n
}
