// Package report writes the results of package validator as text, JSON, JUnit
// XML or HTML. Whatever a trace or a spec holds stays text in each of them.
package report
