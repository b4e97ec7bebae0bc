package main

import (
	"sync"
	"testing"

	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/validator/tracetest"
)

func TestRush(t *testing.T) {
	t.Setenv("TLATRACE_DIR", tracetest.Check(t, &tla.Spec{File: "Seats.tla"}))
	office, err := openOffice()
	if err != nil {
		t.Fatal(err)
	}
	var wg sync.WaitGroup
	for _, customer := range []string{"ada", "bob"} {
		wg.Go(func() {
			for range 100 {
				office.book(customer, "A1")
				office.cancel(customer, "A1")
			}
		})
	}
	wg.Wait()
	if err := office.close(); err != nil {
		t.Fatal(err)
	}
}
