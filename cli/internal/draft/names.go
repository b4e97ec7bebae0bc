package draft

import (
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/lazy"
	"github.com/tlatrace/tlatrace/internal/machine"
)

var (
	identifier = lazy.Regexp(`^[A-Za-z]\w*$`)
	word       = lazy.Regexp(`\p{Lu}+\p{Ll}*|\p{Ll}+|\p{Lo}+|\d+`)
	ending     = lazy.Regexp(`^(.{3,}?)(ing|ed|es|e|s)?$`)
)

// words splits a name, in any style of case, into stems.
func words(name string) []string {
	all := word().FindAllString(name[:min(len(name), 200)], -1)
	for i, w := range all {
		all[i] = ending().ReplaceAllString(strings.ToLower(w), "$1")
	}
	return all
}

// alike reports whether one stem is the other, or is short for it.
func alike(a, b string) bool {
	return a == b || min(len(a), len(b)) >= 3 && (strings.HasPrefix(a, b) || strings.HasPrefix(b, a))
}

// within reports whether all the words of part occur in whole, in order.
func within(part, whole []string) bool {
	for _, w := range whole {
		if len(part) > 0 && alike(part[0], w) {
			part = part[1:]
		}
	}
	return len(part) == 0
}

// likeness scores how well a kind of line and an action's name agree. It is 0 if they do not.
func likeness(kind, action string) float64 {
	a, b := words(kind), words(action)
	if len(a) == 0 || len(b) == 0 {
		return 0
	}
	joinedA, joinedB := strings.Join(a, ""), strings.Join(b, "")
	fit := float64(min(len(a), len(b))) / float64(max(len(a), len(b)))
	switch {
	case joinedA == joinedB || strings.EqualFold(strings.Join(word().FindAllString(kind, -1), ""), action):
		return 10
	case within(b, a) && alike(a[verbIn(kind, len(a))], b[0]):
		return 5 + fit
	case within(b, a) || within(a, b):
		return 4 + fit
	case min(len(joinedA), len(joinedB)) >= 3 && strings.Contains(joinedA, joinedB):
		return 3
	case diag.Distance(joinedA, joinedB) <= len(joinedB)/4:
		return 2
	case len(a) > 1 && len(b) > 1 && a[len(a)-1] == b[len(b)-1]:
		return 1
	}
	return 0
}

// verbIn returns which of the first few words of a name is its verb: one in the past tense, or else the first.
func verbIn(name string, few int) int {
	isPast := func(w string) bool { return strings.HasSuffix(strings.ToLower(w), "ed") }
	return max(slices.IndexFunc(word().FindAllString(name, few), isPast), 0)
}

// likeliest returns the index of the action that a kind of line most likely stands for, or -1.
func likeliest(kind string, actions []machine.Action) int {
	best, bestScore := -1, 0.0
	for i, a := range actions {
		score := likeness(kind, a.Name[strings.LastIndexByte(a.Name, '!')+1:])
		if a.Group && (len(a.Params) == 0 && score < 10 || score < 4) { // such as Next, or a part of an action
			continue
		}
		if score > bestScore {
			best, bestScore = i, score
		}
	}
	return best
}

// synonyms are names that specs and programs use for one thing.
var synonyms = [][]string{
	{"from", "sourc", "src", "sender", "origin"},
	{"to", "dest", "dst", "destination", "receiver", "recipient", "target"},
	{"m", "msg", "messag"},
	{"typ", "kind"},
	{"v", "val", "valu"},
}

// selves are names by which a line says who wrote it.
var selves = []string{"self", "me", "nod", "server", "peer", "replica", "proc", "worker", "client", "actor", "host"}

// nameScore scores how well a parameter, or a record's field, and a field of the log agree in name.
func nameScore(param, field string) float64 {
	a, b := strings.Join(words(param), ""), strings.Join(words(field), "")
	switch {
	case a == "" || b == "":
		return 0
	case a == b:
		return 4
	case slices.ContainsFunc(synonyms, func(s []string) bool { return slices.Contains(s, a) && slices.Contains(s, b) }):
		return 3
	case a == "self" && namesWriter(field): // as in PlusCal
		return 3
	case len(a) >= 3 && within(words(param), words(field)) || len(b) >= 3 && within(words(field), words(param)):
		return 2.5
	case strings.HasPrefix(b, a) && a != "i" && a != "j": // specs name a node n, and a ballot b
		return 1.5
	}
	return 0
}
