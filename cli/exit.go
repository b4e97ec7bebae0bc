package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/validator"
	"github.com/tlatrace/tlatrace/validator/report"
)

var exitCodes = map[validator.Verdict]int{
	validator.Accepted:     exitAccepted,
	validator.Rejected:     exitRejected,
	validator.Inconclusive: exitInconclusive,
	validator.Errored:      exitError,
}

func worstVerdict(results []*validator.Result) validator.Verdict {
	for _, verdict := range []validator.Verdict{validator.Errored, validator.Rejected, validator.Inconclusive} {
		if slices.ContainsFunc(results, func(r *validator.Result) bool { return r.Verdict == verdict }) {
			return verdict
		}
	}
	return validator.Accepted
}

func (out *reportFlags) requireActions(results []*validator.Result) error {
	if out.required == nil || out.exit == exitError || out.exit == exitInconclusive {
		return nil
	}
	var known, missing []string
	for _, coverage := range report.CoverageBySpec(results...) {
		for _, a := range coverage.Actions {
			known = append(known, a.Name)
			if a.Count == 0 && (slices.Contains(out.required, a.Name) || slices.Contains(out.required, "all")) {
				missing = append(missing, a.Name)
			}
		}
	}
	if known == nil {
		return errors.New("--require-actions: the results hold no coverage")
	}
	for _, name := range out.required {
		if name != "all" && !slices.Contains(known, name) {
			return fmt.Errorf("--require-actions: there is no action %s%s", name, diag.Suggest(name, known))
		}
	}
	if slices.Sort(missing); missing != nil {
		out.say("required actions never ran: %s", strings.Join(missing, ", "))
		out.exit = exitRejected
	}
	return nil
}
