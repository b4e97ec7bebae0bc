package mapping

import (
	"maps"
	"slices"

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
	for _, s := range []*specmap.Source{m.Logger, m.Instance, m.Clock, m.VClock, m.Start, m.End, m.Source, m.TraceID, m.SpanID} {
		m.checkSource(s, false)
	}
	if m.Hidden.Max < 0 {
		m.fail(m.Hidden.Line, "max cannot be negative")
	}
	for _, name := range m.Hidden.Actions {
		m.checkAction(spec, m.Hidden.Line, name, 0)
	}
	for i := range m.Rules {
		r := &m.Rules[i]
		m.checkCall(spec, &r.Call)
		says := r.Action != "" || r.ActionFrom != nil || r.Sequence != nil || r.OneOf != nil || r.Updates != nil || r.Args != nil || r.Bind != nil
		switch {
		case r.Drop && (says || r.Hold || r.When != ""):
			m.fail(r.Line, "a rule that drops its lines can say nothing else")
		case !r.Drop && !r.Hold && !says:
			m.fail(r.Line, "the rule needs an action, updates, or drop: true")
		case r.Hold && slices.ContainsFunc(r.Args, func(s specmap.Source) bool { return s.TLA != "" }):
			m.fail(r.Line, "a held line is no step, so its arguments cannot be tla expressions")
		case r.Hold && (r.Action != "" || r.ActionFrom != nil || r.Sequence != nil || r.OneOf != nil || r.When != ""):
			m.fail(r.Line, "a held line joins the next event, so its rule names no action")
		case r.Starts != "" && r.Starts != string(tracefmt.Initial) && r.Starts != string(tracefmt.MidRun):
			m.fail(r.Line, "starts must be %s or %s", tracefmt.Initial, tracefmt.MidRun)
		}
		for _, u := range r.Updates {
			m.checkUpdate(spec, u)
		}
	}
	return nil
}

// CheckExpressions returns the first fault in the mapping's TLA+ expressions.
func (m *Mapper) CheckExpressions(spec machine.Machine) (err error) {
	check := func(line int, expr string) {
		if expr == "" {
			return
		}
		module, ok := spec.(interface{ CheckExpr(string) error })
		if !ok {
			m.fail(line, "a TLA+ expression needs a .tla spec; for a built-in one use --engine tla")
		}
		if err := module.CheckExpr(expr); err != nil {
			m.fail(line, "in %q: %s", expr, diag.Pos{}.Wrap(err).Message)
		}
	}
	var walk func(c specmap.Call)
	walk = func(c specmap.Call) {
		check(c.Line, c.When)
		for _, arg := range c.Args {
			check(arg.Line, arg.TLA)
		}
		for _, inner := range slices.Concat(c.Sequence, c.OneOf) {
			walk(inner)
		}
	}
	defer diag.Catch(&err)
	for _, r := range m.Rules {
		walk(r.Call)
	}
	return nil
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
	single := c.Args != nil || c.Bind != nil || c.When != "" || c.Action != ""
	if count(c.Action != "", c.ActionFrom != nil, c.Sequence != nil, c.OneOf != nil) > 1 || single && (c.Sequence != nil || c.OneOf != nil) {
		m.fail(c.Line, "give one of action, action_from, sequence and one_of; args, bind and when go with an action")
	}
	if c.Sequence != nil && len(c.Sequence) == 0 || c.OneOf != nil && len(c.OneOf) == 0 {
		m.fail(c.Line, "the list of actions is empty")
	}
	m.checkAction(spec, c.Line, c.Action, len(c.Args))
	m.checkSource(c.ActionFrom, false)
	for i := range c.Args {
		m.checkSource(&c.Args[i], true)
	}
	for _, s := range c.Bind {
		m.checkSource(&s, false)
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

func (m *Mapper) checkUpdate(spec *machine.Info, u specmap.Update) {
	if u.Var == "" {
		m.fail(u.Line, "the update needs a var")
	}
	if spec != nil && !slices.Contains(spec.Vars, u.Var) {
		m.fail(u.Line, "%s has no variable %s%s", spec.Name, u.Var, diag.Suggest(u.Var, spec.Vars))
	}
	for _, s := range slices.Concat(u.At, argsOf(u)) {
		m.checkSource(&s, false)
	}
	if err := (tracefmt.Update{Op: opOf(u), Args: make([]value.Value, len(argsOf(u)))}).Check(); err != nil {
		m.fail(u.Line, "%v", err)
	}
}

func (m *Mapper) checkSource(s *specmap.Source, isArg bool) {
	switch {
	case s == nil:
	case count(s.From != "", s.Const.IsValid(), s.TLA != "", s.Any) != 1:
		m.fail(s.Line, "give exactly one of from, const, tla and any")
	case (s.TLA != "" || s.Any) && (!isArg || s.Table != "" || s.Int || s.Add != 0 || s.Prefix != ""):
		m.fail(s.Line, "tla and any serve only as an action's argument, and stand alone")
	case s.Table != "" && m.Tables[s.Table] == nil:
		m.fail(s.Line, "there is no table %s%s", s.Table, diag.Suggest(s.Table, slices.Collect(maps.Keys(m.Tables))))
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
