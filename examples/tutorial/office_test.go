package main

import (
	"sync"
	"testing"

	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/validator/tracetest"
)

func TestRush(t *testing.T) {
	spec, hunt := &tla.Spec{File: "Seats.tla"}, tracetest.Hunt{Runs: 100}
	tracetest.Repeat(t, spec, hunt, func(t *testing.T, _ tracetest.Run) {
		office, err := openOffice()
		if err != nil {
			t.Fatal(err)
		}
		var wg sync.WaitGroup
		for _, customer := range []string{"ada", "bob"} {
			wg.Go(func() {
				for range 20 {
					office.book(customer, "A1")
					office.cancel(customer, "A1")
				}
			})
		}
		wg.Wait()
		if err := office.close(); err != nil {
			t.Fatal(err)
		}
	})
}
