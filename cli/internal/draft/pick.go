package draft

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/tla/value"
)

// asText defines how a pick compares a member of a set with a field that spells it in another kind.
const asText = `define: |
  INSTANCE Sequences
  INSTANCE TLC
  AsText(any_value) == IF any_value \in STRING THEN any_value ELSE ToString(any_value)
`

// pick chooses a record from a part of the state, by those of its fields that the line has too.
func (p *pairing) pick(k *kind, param string, d machine.Domain) string {
	if !d.Varies {
		return ""
	}
	var conjuncts []string
	for _, name := range d.Fields {
		var best *field
		bestScore := 2.6
		for _, f := range k.usable() {
			// A record m often has fields such as mterm.
			score := max(nameScore(name, f.name()), nameScore(strings.TrimPrefix(name, param), f.name()))
			if len(f.keys) > 1 && nameScore(param, f.keys[len(f.keys)-2]) > 0 {
				score += 0.05
			}
			if score > bestScore && p.equation(param, name, f) != "" {
				best, bestScore = f, score
			}
		}
		if best != nil {
			conjuncts = append(conjuncts, p.equation(param, name, best))
		}
	}
	if conjuncts == nil {
		return ""
	}
	return param + ` \in ` + d.Text + " : " + strings.Join(conjuncts, ` /\ `)
}

// equation says that the field name of the record param is f. It is empty if the two are unlikely to compare.
func (p *pairing) equation(param, name string, f *field) string {
	ours, theirs := param+"."+name, f.inTLA()
	set, how := p.setOf(f)
	switch {
	case !set.IsValid() && !p.isComparable(f):
		return ""
	case how.prefix != "":
		return "AsText(" + ours + ") = " + strconv.Quote(how.prefix) + ` \o AsText(` + theirs + ")"
	case how.asInt || set.IsValid() && slices.ContainsFunc(set.Elems(), isModel):
		return "AsText(" + ours + ") = " + theirs
	}
	return ours + " = " + theirs
}

func isModel(v value.Value) bool { return v.Kind() == value.KindModel }

// setOf returns a set of the spec whose members a field names, if there is one, and how it does.
func (p *pairing) setOf(f *field) (value.Value, reading) {
	isParty := nameScore("from", f.name())+nameScore("to", f.name()) >= 3
	for _, d := range slices.Concat(p.domains...) {
		// Small numbers fit any set once they have a prefix, so there the name must agree too.
		if d.Set.Kind() != value.KindSet || gjson.Parse(f.values[0]).Type != gjson.String &&
			nameScore(d.Text, f.name()) == 0 && (!isParty || d.Text != p.actorSet) {
			continue
		}
		if d.Text == p.actorSet && p.outgrown != nil && p.amongActors(f) > 0.7 {
			return d.Set, *p.outgrown
		}
		if fit, how := p.fit(f.values, d.Set); fit == 1 {
			return d.Set, how
		}
	}
	return value.Value{}, reading{}
}

// isComparable reports whether a field's values are likely to be written as the spec's are. Names
// of states and of types seldom are.
func (p *pairing) isComparable(f *field) bool {
	return share(f.values, func(raw string) bool {
		v := gjson.Parse(raw)
		return v.Type != gjson.Number && !v.IsBool() && !slices.Contains(p.actors, raw)
	}) < 0.3
}
