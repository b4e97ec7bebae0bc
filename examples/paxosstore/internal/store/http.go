package store

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"time"
)

const (
	proposePath = "/propose"
	deliverPath = "/deliver"

	// callTimeout is far above any call's time, even on a busy machine.
	callTimeout = 30 * time.Second
)

// Receiver takes messages: a node, or something between nodes.
type Receiver interface {
	Deliver(context.Context, Envelope) error
}

// Server answers calls on a free port of the loopback interface.
type Server struct {
	Address string
	http    http.Server
	stopped chan error
}

// Serve offers r's Deliver method, and its Propose method if it is a [*Node].
func Serve(r Receiver) (*Server, error) {
	mux := http.NewServeMux()
	handle(
		mux,
		deliverPath,
		func(ctx context.Context, e Envelope) (struct{}, error) { return struct{}{}, r.Deliver(ctx, e) },
	)
	if n, ok := r.(*Node); ok {
		handle(mux, proposePath, n.Propose)
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	s := &Server{Address: listener.Addr().String(), http: http.Server{Handler: mux}, stopped: make(chan error, 1)}
	go func() { s.stopped <- s.http.Serve(listener) }()
	return s, nil
}

// Close stops the server and drops its connections.
func (s *Server) Close() error {
	closing := s.http.Close()
	if err := <-s.stopped; !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return closing
}

func handle[In, Out any](mux *http.ServeMux, path string, method func(context.Context, In) (Out, error)) {
	mux.HandleFunc("POST "+path, func(w http.ResponseWriter, r *http.Request) {
		var in In
		if err := json.NewDecoder(r.Body).Decode(&in); err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
			return
		}
		out, err := method(r.Context(), in)
		if err != nil {
			http.Error(w, err.Error(), http.StatusInternalServerError)
			return
		}
		_ = json.NewEncoder(w).Encode(out) // it fails only if the caller has gone
	})
}

// Client calls servers.
type Client struct{ http http.Client }

// NewClient returns a client that keeps its connections open, and uses no proxy.
func NewClient() *Client {
	return &Client{http.Client{Timeout: callTimeout, Transport: &http.Transport{MaxIdleConnsPerHost: 64}}}
}

// Propose calls [Node.Propose].
func (c *Client) Propose(ctx context.Context, address string, request Request) (outcome Outcome, err error) {
	err = c.call(ctx, address+proposePath, request, &outcome)
	return outcome, err
}

// Deliver calls [Receiver.Deliver].
func (c *Client) Deliver(ctx context.Context, address string, e Envelope) error {
	return c.call(ctx, address+deliverPath, e, &struct{}{})
}

func (c *Client) call(ctx context.Context, target string, in, out any) error {
	body, err := json.Marshal(in)
	if err != nil {
		return err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, "http://"+target, bytes.NewReader(body))
	if err != nil {
		return err
	}
	response, err := c.http.Do(request)
	if err != nil {
		return err
	}
	body, err = io.ReadAll(response.Body)
	if err = errors.Join(err, response.Body.Close()); err != nil {
		return err
	}
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("%s: %s", target, bytes.TrimSpace(body))
	}
	return json.Unmarshal(body, out)
}
