package draft

import (
	"context"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/internal/jsonval"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/value"
)

// pairing pairs the fields of one log with the parameters of one spec.
type pairing struct {
	*Log
	info    *machine.Info
	domains [][]machine.Domain // by action and parameter
	// actor is the field that says who wrote a line, and actors its values. They are taken to
	// stand for the members of actorSet, from which most actions draw their first argument.
	actor, actorSet string
	actors          []string
	// outgrown, if set, is how some of the actors, but not all, are members of that set.
	outgrown *reading
}

// argument is a guess at one argument. It has no field and no pick if there is none.
type argument struct {
	field *field
	reading
	pick string
	// stranger says that the field's values are not in the parameter's set.
	stranger bool
}

// reading is how a field's values are to be changed.
type reading struct {
	prefix string
	asInt  bool
}

func newPairing(ctx context.Context, log *Log) *pairing {
	p, firsts := &pairing{Log: log, info: log.spec.Info()}, map[string]int{}
	for i, a := range p.info.Actions {
		domains := make([]machine.Domain, len(a.Params))
		for k := range domains {
			if describer, ok := log.spec.(machine.Describer); ok {
				domains[k] = describer.Domain(ctx, i, k)
			}
			for _, name := range p.info.Constants { // a spec in Go has no text, but its sets are mostly constants
				if d := &domains[k]; d.Text == "" && d.Set.IsValid() &&
					d.Set.Equal(match.Constant(p.info.Given[name])) {
					d.Text = name
				}
			}
		}
		if p.domains = append(p.domains, domains); len(domains) > 0 && domains[0].Text != "" && !domains[0].Varies {
			if firsts[domains[0].Text]++; firsts[domains[0].Text] > firsts[p.actorSet] {
				p.actorSet = domains[0].Text
			}
		}
	}
	p.findActor()
	for _, d := range slices.Concat(p.domains...) {
		if d.Text == p.actorSet && d.Set.IsValid() {
			if fit, how := p.fit(p.actors, d.Set); fit > 0 && fit < 1 {
				p.outgrown = &how
			}
			break
		}
	}
	return p
}

func (p *pairing) findActor() {
	best := 0.0
	for _, f := range p.kinds[0].fields {
		values := p.valuesAt(f.path)
		if !p.everywhere(f.path) || len(values) < 2 || len(values) >= mostValues ||
			gjson.Parse(values[0]).Type == gjson.JSON {
			continue
		}
		score := nameScore(p.actorSet, f.name())
		if namesWriter(f.name()) {
			score += 2
		}
		if score > best {
			best, p.actor, p.actors = score, f.path, values
		}
	}
}

// namesWriter reports whether a field's name is one by which lines say who wrote them.
func namesWriter(field string) bool {
	name := strings.Join(words(field), "")
	return strings.HasSuffix(name, "id") && len(name) <= 3 || slices.ContainsFunc(words(field), isSelf)
}

func isSelf(stem string) bool {
	return slices.ContainsFunc(selves, func(self string) bool { return alike(self, stem) })
}

// fit returns the share of some values that lie in a set, under the reading that makes it largest.
func (p *pairing) fit(values []string, set value.Value) (best float64, how reading) {
	readings := []reading{{}, {asInt: true}}
	if set.Kind() == value.KindSet && set.Len() > 0 {
		if member := set.Sorted()[0]; member.Kind() == value.KindString || member.Kind() == value.KindModel {
			readings = append(readings, reading{prefix: strings.TrimRight(member.Text(), "0123456789")})
		}
	}
	for _, r := range readings {
		fit := share(values, func(raw string) (has bool) {
			v, err := jsonval.Parse(r.apply(raw))
			if err == nil {
				err = machine.Try(func() { has = len(p.info.Matcher.Members(v, set, nil)) > 0 })
			}
			return err == nil && has
		})
		if fit > best {
			best, how = fit, r
		}
	}
	return best, how
}

func (r reading) apply(raw string) string {
	switch text := gjson.Parse(raw).String(); {
	case r.asInt:
		return text
	case r.prefix != "":
		return string(jsonval.AppendString(nil, r.prefix+text))
	}
	return raw
}

// amongActors is the share of a field's values that are writers of lines.
func (p *pairing) amongActors(f *field) float64 {
	return share(f.values, func(raw string) bool { return slices.Contains(p.actors, raw) })
}

// candidate scores a field for the parameter at a place in its action's list.
func (p *pairing) candidate(f *field, param string, place int, d machine.Domain) (arg argument, score float64) {
	arg, score = argument{field: f}, max(nameScore(param, f.name()), nameScore(d.Text, f.name()))
	amongActors := 0.0
	if d.Text == p.actorSet && p.actor != "" {
		amongActors = p.amongActors(f)
	}
	if amongActors > 0.7 {
		score += 2 * amongActors
		if place == 0 && f.path == p.actor {
			score += 2.5
		}
		if place > 0 && !p.everywhere(f.path) { // what every line has is the writer's state
			score += 2
		}
	}
	if !d.Set.IsValid() {
		return arg, score
	}
	fit, how := p.fit(f.values, d.Set)
	switch {
	case amongActors > 0.7 && p.outgrown != nil:
		arg.reading, arg.stranger = *p.outgrown, true
	case fit == 1:
		// That values lie in Nat says little, and that they do once they are changed says less.
		weight := 3.0
		if d.Set.Kind() != value.KindSet || how != (reading{}) {
			weight = 1.25
		}
		arg.reading, score = how, score+weight
	// The spec's constants may be those of a small model.
	case amongActors > 0.7 || score >= 2.5 || fit > 0 && score >= 1.5:
		arg.stranger, score = true, score-0.25
	default:
		score = 0
	}
	return arg, score
}

// arguments pairs the parameters of an action with the fields of a kind of line, the likeliest pair first.
func (p *pairing) arguments(k *kind, action int) []argument {
	params, fields := p.info.Actions[action].Params, k.usable()
	args := make([]argument, len(params))
	for i, param := range params {
		args[i].pick = p.pick(k, param, p.domains[action][i])
	}
	for {
		best, bestAt, bestScore := argument{}, -1, 1.0
		for i, param := range params {
			for _, f := range fields {
				if args[i].field != nil || args[i].pick != "" {
					break
				}
				arg, score := p.candidate(f, param, i, p.domains[action][i])
				for _, other := range args { // a field that repeats an argument is hardly another
					if other.field != nil {
						score -= 0.5 * k.agreement(f, other.field)
					}
				}
				// Where they are alike in all else, fields and parameters come in one order.
				if score -= 0.01 * float64(i); score > bestScore {
					best, bestAt, bestScore = arg, i, score
				}
			}
		}
		if bestAt < 0 {
			break
		}
		args[bestAt] = best
		fields = slices.DeleteFunc(fields, func(f *field) bool { return f == best.field })
	}
	if len(params) == 1 && len(fields) == 1 && args[0] == (argument{}) {
		args[0].field = fields[0]
	}
	return args
}
