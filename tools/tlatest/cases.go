// Package tlatest runs tests that are written in TLA+: files of small cases,
// each with its expected value, verdict or error beside it.
//
// A file is a txtar archive. Its first part holds the cases, and its other
// parts are files that lie beside each case's module, which is named M. A line
// "--- title" starts a case, and what stands before the first is shared by all.
// A line is part of the module unless it has one of these forms:
//
//	> EXPRESSION ### VALUE
//	> EXPRESSION ### error: TEXT     the error holds TEXT
//	DEFINITION ### error: TEXT       the module is refused, at this line
//	config CONFIG                    starts the .cfg of the case's later lines
//	check CONFIG ### OUTCOME
//	validate FILE CONFIG ### OUTCOME
//	report TEXT                      the last result's text report holds TEXT
//	report ! TEXT                    it does not
//
// An OUTCOME is "accepted", "N states", "error: TEXT", "inconclusive: TEXT", or
// a failure's kind with its property and, under validate, its line: "deadlock",
// "invariant Small", "step at 3". Lines of the module keep their numbers.
//
// With TLA2TOOLS set, TLC must agree with each value and each check, unless the
// case's title ends in "(not TLC)".
//
// testdata/forms.txtar shows each form.
package tlatest

import (
	"slices"
	"strings"
)

// testCase is a module with what is expected of it.
type testCase struct {
	title  string
	module []string // a line for each of the file's, blank where it is not the module's
	steps  []step
}

// step is one line that runs or expects something.
type step struct {
	line             int
	verb, text, want string
}

const (
	evaluate = ">"
	refuse   = "refuse"
)

func parse(text string) (cases []testCase) {
	var shared testCase
	current := &shared
	for i, line := range strings.Split(text, "\n") {
		if title, ok := strings.CutPrefix(line, "--- "); ok {
			cases = append(cases, testCase{title, slices.Clone(shared.module), slices.Clone(shared.steps)})
			current = &cases[len(cases)-1]
			current.module = append(current.module, make([]string, i+1-len(current.module))...)
			continue
		}
		line, want, expects := strings.Cut(line, " ### ")
		verb, rest, _ := strings.Cut(line, " ")
		switch verb {
		case evaluate, "config", "check", "validate", "report":
			current.steps = append(current.steps, step{i + 1, verb, strings.TrimSpace(rest), want})
			line = ""
		default:
			if expects {
				current.steps = append(current.steps, step{i + 1, refuse, line, want})
			}
		}
		current.module = append(current.module, line)
	}
	if cases == nil {
		return []testCase{shared}
	}
	return cases
}

// text returns the case's module, with more units at its end.
func (c testCase) text(more string) string {
	return "---- MODULE M ---- " + strings.Join(c.module, "\n") + "\n" + more + "\n====\n"
}
