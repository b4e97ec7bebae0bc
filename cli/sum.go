package cli

import (
	"encoding/json"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/runs"
	"github.com/tlatrace/tlatrace/internal/textfile"
	"github.com/tlatrace/tlatrace/validator"
)

func (a *app) sumCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "sum [flags] REPORT...",
		Short:   "Join the JSON reports of shards, coverage included",
		Example: "  tlatrace sum --coverage --require-actions all shard-*.json",
		Args:    cobra.MinimumNArgs(1),
	}
	out := a.formatFlags(cmd, reportFormats...).withFile(cmd).withCoverage(cmd)
	cmd.RunE = func(_ *cobra.Command, paths []string) error {
		if err := out.check(paths...); err != nil {
			return err
		}
		var results []*validator.Result
		for _, path := range paths {
			more, err := readReport(path)
			if err != nil {
				return err
			}
			results = append(results, more...)
		}
		if results == nil {
			return diag.Pos{}.Errorf("the reports hold no results")
		}
		results, err := validator.Sum(results)
		if err != nil {
			return err
		}
		return out.report(results...)
	}
	return cmd
}

func readReport(path string) (results []*validator.Result, err error) {
	text, err := textfile.Read(path)
	for i, line := range strings.Split(text, "\n") {
		if strings.TrimSpace(line) == "" {
			continue
		}
		r, at := &validator.Result{}, diag.Pos{File: path, Line: i + 1}
		if err := json.Unmarshal([]byte(line), r); err != nil {
			return nil, at.Errorf("not a line of a JSON report: %v", err)
		}
		if !runs.IsWhole(r) {
			return nil, at.Errorf("not a line of a JSON report: it has no verdict with its details")
		}
		results = append(results, r)
	}
	return results, err
}
