package main

import (
	"log/slog"
	"sync"
)

const leaseTicks = 2

type job struct {
	id       int
	state    string
	worker   string
	deadline int
}

func (j *job) attr() slog.Attr { return slog.Group("job", "id", j.id, "state", j.state) }

// queue hands out jobs under leases. It logs while it holds its lock, so the
// log has its changes in their true order.
type queue struct {
	log         *slog.Logger
	trustWorker bool // the planted bug

	mu   sync.Mutex
	now  int
	jobs []*job
}

func (q *queue) submit() {
	q.mu.Lock()
	defer q.mu.Unlock()
	j := &job{id: len(q.jobs) + 1, state: "PENDING"}
	q.jobs = append(q.jobs, j)
	q.log.Info("job submitted", j.attr())
}

// lease returns the oldest waiting job, or nil.
func (q *queue) lease(worker string) *job {
	q.mu.Lock()
	defer q.mu.Unlock()
	for _, j := range q.jobs {
		if j.state == "PENDING" {
			j.state, j.worker, j.deadline = "RUNNING", worker, q.now+leaseTicks
			q.log.Info("job leased", j.attr(), "worker", worker)
			return j
		}
	}
	return nil
}

func (q *queue) finish(worker string, j *job) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if j.state != "RUNNING" || j.worker != worker && !q.trustWorker {
		q.log.Warn("result refused", j.attr(), "worker", worker)
		return
	}
	j.state = "SUCCEEDED"
	q.log.Info("job finished", j.attr(), "worker", worker)
}

// tick advances time, and takes back the jobs whose leases have run out.
func (q *queue) tick() {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.now++
	for _, j := range q.jobs {
		if j.state == "RUNNING" && j.deadline <= q.now {
			j.state = "PENDING"
			q.log.Warn("lease expired", j.attr(), "worker", j.worker)
		}
	}
}
