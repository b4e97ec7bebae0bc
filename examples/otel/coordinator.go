package main

import (
	"context"
	"errors"
	"net/http"
	"sync"

	"github.com/tlatrace/tlatrace/instrument/otelbridge"
)

// coordinator commits one transaction if every manager prepares, and else aborts it.
type coordinator struct {
	managers     map[string]string // name to URL
	client       *http.Client
	tracer       *otelbridge.Tracer
	ignoreStatus bool // the planted bug

	mu    sync.Mutex
	votes int
}

func (c *coordinator) decide(ctx context.Context) (err error) {
	var wg sync.WaitGroup
	for name := range c.managers {
		wg.Go(func() { c.collectVote(ctx, name) })
	}
	wg.Wait()

	outcome, action := "/abort", "TMAbort"
	if c.votes == len(c.managers) {
		outcome, action = "/commit", "TMCommit"
	}
	c.tracer.Action(ctx, action).Update("tmState", "done").Log()

	for _, url := range c.managers {
		_, postErr := c.post(ctx, url+outcome)
		err = errors.Join(err, postErr)
	}
	return err
}

func (c *coordinator) collectVote(ctx context.Context, name string) {
	status, err := c.post(ctx, c.managers[name]+"/prepare")
	if err != nil || status != http.StatusOK && !c.ignoreStatus {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.votes++
	c.tracer.Action(ctx, "TMRcvPrepared", name).AddElement("tmPrepared", name).Log()
}

func (c *coordinator) post(ctx context.Context, url string) (status int, err error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, url, nil)
	if err != nil {
		return 0, err
	}
	reply, err := c.client.Do(request)
	if err != nil {
		return 0, err
	}
	return reply.StatusCode, reply.Body.Close()
}
