package report

import (
	"slices"

	"github.com/tlatrace/tlatrace/validator"
)

// causes returns, in order, the rows of the failing instance that lie in the
// past of the failure or of an event that set a value which a failed guard read.
// A row's past is the rows above it in its lane, and the senders of its messages.
// Where no message is known, nothing shows that lanes are independent, so they
// count as one.
func causes(rows []row, failing int, f *validator.Failure) (found []int) {
	instance, setters := rows[failing].Instance, settersRead(f)
	hasArrows := slices.ContainsFunc(rows, func(r row) bool { return r.Instance == instance && r.From != nil })
	open := []int{failing}
	above, lastIn := map[int]int{}, map[string]int{}
	for i, r := range rows {
		if r.Instance != instance {
			continue
		}
		if !hasArrows {
			r.Lane = ""
		}
		if last, known := lastIn[r.Lane]; known {
			above[i] = last
		}
		if lastIn[r.Lane] = i; setters[r.Number] && r.Kind != unexplainedRow || r.Kind == initialRow {
			open = append(open, i)
		}
	}
	reached := make([]bool, len(rows))
	for len(open) > 0 {
		i := open[len(open)-1]
		if open = open[:len(open)-1]; reached[i] {
			continue
		}
		reached[i], open = true, append(open, rows[i].From...)
		if previous, known := above[i]; known {
			open = append(open, previous)
		}
	}
	for i := range rows {
		if reached[i] {
			found = append(found, i)
		}
	}
	return found
}

// settersRead returns the numbers of the events that a failure's guards cite.
func settersRead(f *validator.Failure) map[int]bool {
	setters := map[int]bool{}
	for _, reason := range f.Reasons {
		for _, guard := range reason.Guards {
			for _, read := range guard.Reads {
				if read.SetBy != nil {
					setters[read.SetBy.Event] = true
				}
			}
		}
	}
	return setters
}
