// Package report writes the results of package validator as text, JSON, JUnit
// XML or HTML. Whatever a trace or a spec holds stays text in each of them.
package report

import (
	"encoding/json"
	"io"

	"github.com/tlatrace/tlatrace/validator"
)

// JSON writes one object a line for each result.
func JSON(w io.Writer, results ...*validator.Result) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	for _, r := range results {
		if err := encoder.Encode(r); err != nil {
			return err
		}
	}
	return nil
}
