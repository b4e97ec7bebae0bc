package main

import (
	"sync"

	"github.com/tlatrace/tlatrace/instrument"
)

type office struct {
	mu     sync.Mutex
	owner  map[string]string // seat to customer
	tracer *instrument.Tracer
}

func openOffice() (*office, error) {
	tracer, err := instrument.New("office", instrument.Config{
		Constants: map[string]any{
			"Seat":     []string{"A1", "A2"},
			"Customer": []string{"ada", "bob"},
			"Nobody":   "",
		},
	})
	return &office{owner: map[string]string{}, tracer: tracer}, err
}

func (o *office) close() error { return o.tracer.Close() }

func (o *office) book(customer, seat string) bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.owner[seat] != "" {
		return false
	}
	o.owner[seat] = customer
	o.tracer.Action("Book", customer, seat).Update("owner", o.owner[seat], seat).Log()
	return true
}

func (o *office) cancel(customer, seat string) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.owner[seat] != customer {
		return
	}
	delete(o.owner, seat)
	o.tracer.Action("Cancel", customer, seat).Update("owner", o.owner[seat], seat).Log()
}
