package validator

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

var errMixedShards = errors.New("the reports are not shards of one list of traces")

// Sum joins the results of the shards of one list of traces into the results
// that the list gives unsharded. Results that are no shard's follow as they
// are. It is an error if a shard is missing or given twice.
func Sum(results []*Result) ([]*Result, error) {
	var whole []*Result
	var list *Shard
	parts := map[int][]*Result{}
	for _, r := range results {
		s := r.Shard
		if s == nil {
			whole = append(whole, r)
			continue
		}
		list = cmp.Or(list, s)
		if s.Of != list.Of || s.Traces != list.Traces || s.Index < 1 || s.Index > s.Of || s.Trace < 0 ||
			s.Trace >= s.Traces {
			return nil, errMixedShards
		}
		parts[s.Trace] = append(parts[s.Trace], r)
	}
	if list == nil {
		return whole, nil
	}
	var joined []*Result
	for trace := range list.Traces {
		if err := checkShares(parts[trace], trace, list.Of); err != nil {
			return nil, err
		}
		joined = append(joined, join(parts[trace]))
	}
	return append(joined, whole...), nil
}

// checkShares requires one part from each shard that owns some of a trace.
func checkShares(parts []*Result, trace, shards int) error {
	given, instances := map[int]bool{}, 1
	for _, part := range parts {
		if part.Trace != parts[0].Trace {
			return errMixedShards
		}
		if given[part.Shard.Index] {
			return fmt.Errorf("shard %d/%d is given twice", part.Shard.Index, shards)
		}
		given[part.Shard.Index], instances = true, max(instances, part.Shard.Instances)
	}
	for instance := range min(instances, shards) {
		if owner := (trace+instance)%shards + 1; !given[owner] {
			return fmt.Errorf("the report of shard %d/%d is missing, or lacks its share of trace %d",
				owner, shards, trace+1)
		}
	}
	return nil
}

// join gives a trace the worst verdict of its parts, and of equals the earliest.
func join(parts []*Result) *Result {
	rank := func(r *Result) []int {
		switch r.Verdict {
		case Errored:
			return []int{0, r.Error.Line, r.Shard.Index}
		case Rejected:
			return []int{1, r.Failure.Event}
		case Inconclusive:
			return []int{2, r.Cutoff.Event, r.Shard.Index}
		}
		return []int{3, r.Shard.Index}
	}
	slices.SortFunc(parts, func(a, b *Result) int { return slices.Compare(rank(a), rank(b)) })
	r := *parts[0]
	r.Events, r.Instances, r.Shard = 0, 0, nil
	if r.Coverage != nil {
		r.Coverage = &Coverage{}
	}
	for _, part := range parts {
		r.Events, r.Instances = r.Events+part.Events, r.Instances+part.Instances
		if r.Coverage != nil && part.Coverage != nil {
			r.Coverage.Add(part.Coverage)
		}
	}
	return &r
}
