// Package suite is a user's tests. Each logs two events under its own name.
package suite

import (
	"os"
	"os/exec"
	"runtime"
	"sync"
	"testing"

	"github.com/tlatrace/tlatrace/instrument"
)

func logAs(logger, test string) {
	tracer, err := instrument.New(logger, instrument.Config{})
	tracer.Action(test).Log()
	if err != nil || tracer.Close() != nil {
		panic(err)
	}
}

func TestMain(m *testing.M) {
	if test := os.Getenv("SUITE_CHILD"); test != "" {
		logAs("child", test)
		return
	}
	m.Run()
}

func TestParallel(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"a", "b"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var wg sync.WaitGroup
			wg.Go(func() { logAs("n1", t.Name()) })
			wg.Go(func() { logAs("n2", t.Name()) })
			wg.Wait()
		})
	}
}

func TestGoroutine(t *testing.T) {
	logAs("n1", t.Name())
	var wg sync.WaitGroup
	wg.Go(func() { logAs("n2", t.Name()) })
	wg.Wait()
}

// The goroutine between the test and the tracer ends first.
func TestOrphan(t *testing.T) {
	logAs("n1", t.Name())
	var starter, orphan sync.WaitGroup
	starter.Go(func() {
		orphan.Go(func() {
			starter.Wait()
			runtime.Gosched()
			logAs("n2", t.Name())
		})
	})
	starter.Wait()
	orphan.Wait()
}

func TestProcess(t *testing.T) {
	logAs("parent", t.Name())
	dir, err := instrument.RunDir()
	if err != nil {
		t.Fatal(err)
	}
	child := exec.Command(os.Args[0])
	child.Env = append(os.Environ(), "TLATRACE_DIR="+dir, "SUITE_CHILD="+t.Name())
	if err := child.Run(); err != nil {
		t.Fatal(err)
	}
}
