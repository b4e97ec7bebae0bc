package demo

import (
	"maps"
	"slices"
)

// Bugs holds, by name, ways to spoil the rules R that a program follows.
type Bugs[R any] map[string]func(*R)

// Names returns the names in order.
func (b Bugs[R]) Names() []string { return slices.Sorted(maps.Keys(b)) }

// Plant returns rules with the named bug in them, if there is one.
func (b Bugs[R]) Plant(name string, rules R) R {
	if spoil, ok := b[name]; ok {
		spoil(&rules)
	}
	return rules
}
