// Command slog is a job queue that knows nothing of tlatrace. Its ordinary
// log/slog output is validated against JobQueue.tla through mapping.yaml; see
// docs/slog.md.
//
// With -bug the queue takes a result from a worker whose lease has passed to another.
package main

import (
	"flag"
	"io"
	"log/slog"
	"os"
	"sync"
)

func main() {
	bug := flag.Bool("bug", false, "take a running job's result from any worker")
	flag.Parse()
	run(os.Stdout, *bug)
}

func run(out io.Writer, bug bool) {
	q := &queue{log: slog.New(slog.NewJSONHandler(out, nil)), trustWorker: bug}
	q.log.Info("queue started", "lease_ticks", leaseTicks)
	for range 3 {
		q.submit()
	}

	// Ada stalls, and reports only after her job has gone to Bob.
	stalled := q.lease("ada")
	for range leaseTicks {
		q.tick()
	}
	retried := q.lease("bob")
	q.finish("ada", stalled)
	q.finish("bob", retried)

	var wg sync.WaitGroup
	for _, worker := range []string{"ada", "bob"} {
		wg.Go(func() {
			for j := q.lease(worker); j != nil; j = q.lease(worker) {
				q.finish(worker, j)
			}
		})
	}
	wg.Wait()
}
