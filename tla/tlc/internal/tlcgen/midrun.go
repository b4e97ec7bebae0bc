package tlcgen

import (
	"slices"

	"github.com/tlatrace/tlatrace/internal/input/event"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/terms"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// midrun is the state in which a run starts midway, read as validate reads it.
type midrun struct {
	first          *ranked
	state, initial machine.State // initial is nil unless an update refers to it
}

func (g *generator) midruns(runs []*run) (all []midrun) {
	for _, r := range runs {
		first := r.events[0]
		if first.Starts != tracefmt.MidRun {
			continue
		}
		worker := g.Machine.NewWorker(g.ctx)
		m := midrun{first: first}
		m.state, m.initial = machine.ReadMidrun(worker, g.info, g.firstLogs(first.Event, worker), first.Pos())
		i := slices.IndexFunc(r.events[1:], func(e *ranked) bool { return usesInitial(e.Event) })
		if i < 0 {
			m.initial = nil
		} else if slices.ContainsFunc(m.initial, value.Value.IsPlain) {
			panic(r.events[i+1].Pos().Errorf("gen tlc cannot express Init or InitRec after a midrun start, " +
				"where the spec has several initial states"))
		}
		all = append(all, m)
	}
	return all
}

// firstLogs returns the logs of a first state, with its expressions evaluated.
func (g *generator) firstLogs(e *event.Event, worker machine.Worker) []machine.Log {
	values := func(operands []terms.Operand) (all []value.Value) {
		for _, operand := range operands {
			if operand.Expr != nil {
				operand.Value = worker.(machine.Evaluator).Evaluate(operand.Expr, e.Scene(nil, nil))
			}
			all = append(all, operand.Value)
		}
		return all
	}
	logs := slices.Clone(e.Logs)
	for _, u := range e.Computed {
		log := &logs[slices.Index(g.info.Vars, u.Var)]
		log.Updates = append(slices.Clip(log.Updates),
			tracefmt.Update{Op: u.Op, Path: values(u.Path), Args: values(u.Args)})
	}
	return logs
}

func usesInitial(e *event.Event) bool {
	is := func(op string) bool { return op == "Init" || op == "InitRec" }
	return slices.ContainsFunc(e.Computed, func(u terms.Update) bool { return is(u.Op) }) ||
		slices.ContainsFunc(e.Logs, func(log machine.Log) bool {
			return slices.ContainsFunc(log.Updates, func(u tracefmt.Update) bool { return is(u.Op) })
		})
}

// midrunView is one arm of the module's initial predicate.
type midrunView struct {
	Run     int
	Values  []definition
	Initial string
}

func (g *generator) midrunView(m midrun) midrunView {
	literal := func(v value.Value) string { return g.literal(v, m.first.Pos()) }
	v := midrunView{Run: m.first.run, Initial: joined("<<", ">>", m.initial, literal)}
	for i, name := range g.info.Vars {
		v.Values = append(v.Values, definition{name, literal(m.state[i])})
	}
	if m.initial == nil {
		v.Initial = joined("<<", ">>", g.info.Vars, func(string) string { return "0" })
	}
	return v
}
