package cli

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func repMixedTraces(t *testing.T) []string {
	lostLine := slices.Delete(slices.Clone(repCommit), 2, 3)
	return []string{
		repTrace(t, "one", repCommit),
		repTrace(t, "many", repCommit, repAbort, repCommit[:2], repAbort, repCommit),
		repTrace(t, "two-fail", repCommit, repEarlyCommit, repAbort, repAbortTwice),
		repTrace(t, "one-fails", repAbortTwice),
		repTrace(t, "lost-lines", lostLine, repAbort[1:], lostLine),
	}
}

// repShards validates each of n shards, and returns the names of their reports.
func repShards(t *testing.T, n int, args ...string) (reports []string) {
	t.Helper()
	for i := 1; i <= n; i++ {
		var out, said strings.Builder
		Run(t.Context(), append([]string{"validate", "--format", "json", "--shard", fmt.Sprintf("%d/%d", i, n)},
			args...), nil, &out, &said)
		reports = append(reports, repWrite(t, fmt.Sprintf("shard-%d-of-%d.json", i, n), out.String()))
	}
	return reports
}

func TestShardsSumToTheUnshardedResults(t *testing.T) {
	repIsolate(t)
	traces := repMixedTraces(t)
	for name, c := range map[string]struct {
		exit int
		args []string
	}{
		"accepted":     {exitAccepted, traces[:2]},
		"rejected":     {exitRejected, traces},
		"hidden steps": {exitRejected, append([]string{"--hidden", "1"}, traces...)},
		"unreadable":   {exitError, append([]string{"absent"}, traces...)},
	} {
		for _, shards := range []int{1, 2, 3, 11} {
			reports := repShards(t, shards, c.args...)
			slices.Reverse(reports)
			for _, format := range []string{"json", "text", "junit"} {
				flags := []string{"--coverage", "--format", format}
				want, _ := repRun(t, c.exit, slices.Concat([]string{"validate"}, flags, c.args)...)
				if got, _ := repRun(t, c.exit, slices.Concat([]string{"sum"}, flags, reports)...); got != want {
					t.Errorf("%s in %d shards:\n%s\nunsharded:\n%s", name, shards, got, want)
				}
			}
		}
	}
}

func TestShardsMustAllBeGivenOnce(t *testing.T) {
	repIsolate(t)
	traces := repMixedTraces(t)
	for _, list := range [][]string{traces, traces[1:2], traces[2:3]} {
		reports := repShards(t, 3, list...)
		for i := range reports {
			_, said := repRun(t, exitError, slices.Concat([]string{"sum"}, reports[:i], reports[i+1:])...)
			repInOrder(t, said, fmt.Sprintf("shard %d/3 is missing", i+1))
		}
	}
	halves, thirds := repShards(t, 2, traces...), repShards(t, 3, traces...)
	for want, reports := range map[string][]string{
		"shard 1/2 is given twice": append(slices.Clone(halves), halves[0]),
		"not shards of one list":   {halves[0], thirds[1], thirds[2]},
		"hold no results":          {repWrite(t, "empty.json", "")},
		"not a line of a JSON":     traces[:1],
	} {
		_, said := repRun(t, exitError, append([]string{"sum"}, reports...)...)
		repInOrder(t, said, want)
	}
}

func TestShardsLeaveRequiredActionsToTheirSum(t *testing.T) {
	repIsolate(t)
	trace := repTrace(t, "both", repCommit, repAbort)
	repRun(t, exitError, "validate", "--shard", "1/2", "--require-actions", "all", trace)
	repRun(t, exitAccepted, append([]string{"sum", "--require-actions", "all"}, repShards(t, 2, trace)...)...)
}
