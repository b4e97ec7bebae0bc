package validator

import (
	"cmp"
	"fmt"
	"slices"
)

// Sum joins the results of the shards of one list of traces into the results
// that the list gives unsharded. Results that are no shard's follow as they
// are. It is an error if a shard is missing or given twice.
func Sum(results []*Result) ([]*Result, error) {
	var whole, shards []*Result
	for _, r := range results {
		if r.Shard == nil {
			whole = append(whole, r)
		} else {
			shards = append(shards, r)
		}
	}
	if shards == nil {
		return whole, nil
	}
	slices.SortStableFunc(shards, func(a, b *Result) int { return cmp.Or(a.Shard.Trace-b.Shard.Trace, a.Shard.Index-b.Shard.Index) })
	var joined []*Result
	first := *shards[0].Shard
	for trace := range first.Traces {
		n := 0
		for ; n < len(shards) && shards[n].Shard.Trace == trace; n++ {
			if s := shards[n].Shard; s.Of != first.Of || s.Traces != first.Traces || shards[n].Trace != shards[0].Trace {
				return nil, fmt.Errorf("the reports are not shards of one list of traces")
			} else if n > 0 && s.Index == shards[n-1].Shard.Index {
				return nil, fmt.Errorf("shard %d/%d is given twice", s.Index, s.Of)
			}
		}
		r := join(shards[:n])
		if r == nil {
			return nil, fmt.Errorf("a shard's report is missing: trace %d of %d is not wholly covered", trace+1, first.Traces)
		}
		joined, shards = append(joined, r), shards[n:]
	}
	if len(shards) > 0 {
		return nil, fmt.Errorf("the reports are not shards of one list of traces")
	}
	return append(joined, whole...), nil
}

// join returns nil if the parts do not cover their trace.
func join(parts []*Result) *Result {
	if len(parts) == 0 {
		return nil
	}
	rank := func(r *Result) int {
		return slices.Index([]Verdict{Errored, Rejected, Inconclusive, Accepted}, r.Verdict)
	}
	r := *slices.MinFunc(parts, func(a, b *Result) int {
		if a.Failure != nil && b.Failure != nil {
			return a.Failure.Event - b.Failure.Event
		}
		return rank(a) - rank(b)
	})
	instances := r.Shard.Instances
	r.Events, r.Instances, r.Shard = 0, 0, nil
	coverage := &Coverage{}
	for _, part := range parts {
		r.Events, r.Instances = r.Events+part.Events, r.Instances+part.Instances
		if part.Coverage != nil {
			coverage.Add(part.Coverage)
		}
	}
	if r.Coverage != nil {
		r.Coverage = coverage
		if r.Instances != instances {
			return nil
		}
	}
	return &r
}
