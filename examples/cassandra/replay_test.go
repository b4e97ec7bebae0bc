package main

import (
	"bytes"
	"io"
	"log"
	"os"
	"path/filepath"
	"testing"

	"github.com/tlatrace/tlatrace/examples/internal/demo"
	"github.com/tlatrace/tlatrace/examples/internal/exampletest"
	"github.com/tlatrace/tlatrace/examples/internal/simnet"
	"github.com/tlatrace/tlatrace/instrument"
	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/validator"
	"github.com/tlatrace/tlatrace/validator/tracetest"
)

var published = tla.Spec{File: "../../tla/specs/Cassandra.tla", Config: "testdata/Published.cfg"}

// driven is the program's nodes, on a network that delivers only what the spec asks for.
type driven struct {
	*cluster
	network      *simnet.Network
	coordinators []*coordinator // one for each ballot
}

func driver(r rules) tracetest.Driver[*driven] {
	// A replica's step is the arrival of one message.
	receive := func(d *driven, a string, m any) {
		d.network.Repeat(a, func(_ string, message any) bool { return message == m })
	}
	type bare struct {
		Type   string `tla:"type"`
		Ballot int    `tla:"bal"`
		Value  string `tla:"val,omitempty"`
	}
	onNotice := func(d *driven, a string, m bare) { receive(d, a, notice{m.Type, m.Ballot}) }
	onOrder := func(d *driven, a string, m bare) { receive(d, a, order{m.Type, m.Ballot, demo.Value(m.Value)}) }
	// A coordinator's is the arrival of a quorum's answers.
	onAnswers := func(d *driven, b int, quorum map[string]bool) {
		d.network.Repeat(d.coordinators[b].port.Name, func(from string, _ any) bool { return quorum[from] })
	}
	return tracetest.Driver[*driven]{
		Spec: published,
		New: func(start *tracetest.Start) (*driven, error) {
			tracer, err := instrument.New("cluster", instrument.Config{Writer: start.Trace()})
			d := &driven{cluster: &cluster{rules: r, tracer: tracer, out: log.New(io.Discard, "", 0)}}
			d.network = simnet.New(1, 0)
			for _, name := range replicas {
				startReplica(d.cluster, d.network, name)
			}
			for _, name := range []string{"c1", "c2"} {
				d.coordinators = append(d.coordinators, startCoordinator(d.cluster, d.network, name))
			}
			return d, err
		},
		Actions: map[string]any{
			"CAS": func(d *driven, expect, set string, b int) {
				d.clock = b
				d.coordinators[b].start(request{demo.Value(expect), demo.Value(set)})
			},
			"Promise(a, m)": onNotice, "Read(a, m)": onNotice, "Accept(a, m)": onOrder, "Ack(a, m)": onOrder,
			"Propose(b, Q)": onAnswers, "Result(b, Q)": onAnswers, "Commit(b, Q)": onAnswers,
			"Repair": nil, // the model has no read repair
		},
	}
}

// The published spec has a coordinator commit its own value after it has finished another's.
func TestCounterexampleOfThePublishedSpec(t *testing.T) {
	var trace bytes.Buffer
	file := filepath.Join(t.TempDir(), "counterexample.ndjson")
	if err := validator.Check(t.Context(), published, validator.Options{}).WriteTrace(&trace); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(file, trace.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	replay := func(r rules) (failure *validator.Failure) {
		exampletest.DrivenToFail(t, func(t testing.TB) tracetest.Driven {
			driven := driver(r).Replay(t, file)
			failure = driven.Failure
			return driven
		})
		return failure
	}
	if f := replay(bugs.Plant("commit-own-value", correct)); f.Property != "CommitIsChosen" || f.Source == "" {
		t.Errorf("built as published, the program fails with %+v", f)
	}
	// The repaired program commits the accepted value, which the published spec does not allow.
	if f := replay(correct); f.Action != "Commit" || f.Kind != "step" {
		t.Errorf("as repaired, the program fails with %+v", f)
	}
}
