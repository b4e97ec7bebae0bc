package main

import (
	"net/http"
	"sync"

	"github.com/tlatrace/tlatrace/instrument/otelbridge"
)

// manager is a service that takes part in the transaction.
type manager struct {
	name    string
	willing bool
	tracer  *otelbridge.Tracer

	mu    sync.Mutex
	state string // empty until it is asked to prepare
}

func (m *manager) routes() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("POST /prepare", m.prepare)
	mux.HandleFunc("POST /commit", m.commit)
	mux.HandleFunc("POST /abort", m.abort)
	return mux
}

func (m *manager) prepare(w http.ResponseWriter, r *http.Request) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if !m.willing || m.state != "" {
		http.Error(w, "cannot prepare", http.StatusConflict)
		return
	}
	m.state = "prepared"
	m.tracer.Action(r.Context(), "RMPrepare", m.name).Update("rmState", m.state, m.name).Log()
}

func (m *manager) commit(_ http.ResponseWriter, r *http.Request) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.state = "committed"
	m.tracer.Action(r.Context(), "RMRcvCommitMsg", m.name).Update("rmState", m.state, m.name).Log()
}

func (m *manager) abort(_ http.ResponseWriter, r *http.Request) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.state = "aborted"
	m.tracer.Action(r.Context(), "RMRcvAbortMsg", m.name).Update("rmState", m.state, m.name).Log()
}
