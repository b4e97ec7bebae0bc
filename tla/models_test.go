package tla_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/tools/testenv"
	"github.com/tlatrace/tlatrace/validator"
)

// TestRegressionModels holds TLC's own test models to TLC's verdict and count.
func TestRegressionModels(t *testing.T) {
	root := testenv.Peer(t, "tlaplus/tlatools/org.lamport.tlatools/test-model")
	refused := map[string]string{
		"JsonTests.tla":       "ndJsonSerialize is refused: a spec may not write a file",
		"StandardModules.tla": "Next is a temporal formula, so it cannot be the next-state relation",
	}
	for _, row := range testenv.Table(t, testenv.Shared(t, "tlc-models.tsv")) {
		model, config, deadlock, verdict, states := row[0], row[1], row[2], row[3], strings.Join(row[4:], "")
		t.Run(model+" "+config, func(t *testing.T) {
			file := filepath.Join(root, model)
			spec := tla.Spec{File: file, Config: filepath.Join(filepath.Dir(file), config)}
			options := validator.Options{NoDeadlock: deadlock != "yes", Timeout: 5 * time.Minute}
			r := validator.Check(t.Context(), spec, options)
			if why := refused[model]; why != "" {
				if r.Error == nil || r.Error.Message != why {
					t.Errorf("got %s %v, want the error %q", r.Verdict, r.Error, why)
				}
			} else if string(r.Verdict) != verdict || states != "" && fmt.Sprint(*r.States) != states {
				t.Errorf("got %s with %d states (%v), want %s %s", r.Verdict, *r.States, r.Error, verdict, states)
			}
		})
	}
}

// TLC too finds that the 15th step of this trace, a binary file, breaks the refinement.
func TestBlockingQueueTrace(t *testing.T) {
	spec := tla.Spec{File: testenv.Peer(t, "BlockingQueue/BlockingQueueTrace.tla")}
	r := validator.Check(t.Context(), spec, validator.Options{})
	if f := r.Failure; f == nil || f.Property != "BQSpec" || filepath.Base(f.File) != "app-123.bin" || f.Line != 15 {
		t.Errorf("got %s %+v %v", r.Verdict, f, r.Error)
	}
}

func TestEtcdsOwnConfiguration(t *testing.T) {
	spec := tla.Spec{File: testenv.Peer(t, "raft/tla/etcdraft.tla")}
	r := validator.Check(t.Context(), spec, validator.Options{MaxStates: 2000}) // the model has no bound
	if r.Verdict != validator.Inconclusive || *r.States != 2001 || len(r.Checked) != 7 {
		t.Errorf("got %s with %d states, having checked %v: %v", r.Verdict, *r.States, r.Checked, r.Error)
	}
}

func TestValueThatTLCWroteIsRead(t *testing.T) {
	testenv.NeedTLC(t)
	const values = `EXTENDS Integers, IOUtils, TLC
CONSTANT S
Row == [name |-> "a", span |-> 2..4, by |-> [s \in S |-> {s}]]
V == <<Row, Row, TRUE, -7, [i \in 0..1 |-> "name"], {}, [i \in 1..40000 |-> i]>>
`
	config := "CONSTANT S = {m2, m1}"
	dir := testenv.Write(t, "W.cfg", config, "R.cfg", config,
		"W.tla", "---- MODULE W ----\n"+values+`ASSUME IOSerialize(V, "v.bin", TRUE)`+"\n====",
		"R.tla", "---- MODULE R ----\n"+values+`ASSUME IODeserialize("v.bin", TRUE) = V`+"\n====")
	if output, passed := testenv.TLC(t, filepath.Join(dir, "W.tla"), nil); !passed {
		t.Fatal(output)
	}
	r := validator.Check(t.Context(), tla.Spec{File: filepath.Join(dir, "R.tla")}, validator.Options{})
	if r.Verdict != validator.Accepted {
		t.Errorf("got %s %v", r.Verdict, r.Error)
	}
}

func TestConfigurationInsideTheModule(t *testing.T) {
	const text = "---- CONFIG Other ----\nINVARIANT Absent\n====\n" +
		"---- MODULE M ----\nVARIABLE x\nInit == x = 0\nNext == x' = 1\nZero == x = 0\n====\n" +
		"\\*---- CONFIG M ----\n---- CONFIG M ----\nINVARIANT Zero\n====\nnot read"
	alone := filepath.Join(testenv.Write(t, "M.tla", text), "M.tla")
	beside := filepath.Join(testenv.Write(t, "M.tla", text, "M.cfg", ""), "M.tla")
	plain := filepath.Join(testenv.Write(t, "M.tla", strings.ReplaceAll(text, "CONFIG M", "")), "M.tla")
	faulty := filepath.Join(testenv.Write(t, "M.tla", strings.Replace(text, "T Zero", "T Zro", 1)), "M.tla")
	for _, c := range []struct {
		spec tla.Spec
		want string
	}{
		{tla.Spec{File: alone}, "accepted <nil> [" + alone + ": its CONFIG part is read only if --config"},
		{tla.Spec{File: plain, Config: plain}, "accepted <nil> [" + plain + ": it has no CONFIG part"},
		{tla.Spec{File: beside}, "accepted"},
		{tla.Spec{File: beside, Config: beside}, "rejected"},
		{tla.Spec{File: faulty, Config: faulty}, "M.tla:12:11: unknown name Zro"},
	} {
		r := validator.Check(t.Context(), c.spec, validator.Options{})
		if got := fmt.Sprintln(r.Verdict, r.Error, r.Warnings); !strings.Contains(got, c.want) {
			t.Errorf("%+v: got %s, want %s", c.spec, got, c.want)
		}
	}
}
