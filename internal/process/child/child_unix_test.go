//go:build unix

package child

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"syscall"
	"testing"
)

// script is a shell command under Run. Its output ends when all that it started have ended.
type script struct {
	*bufio.Reader
	result chan error
}

func start(ctx context.Context, t *testing.T, text string) script {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = r.Close() })
	s, cmd := script{bufio.NewReader(r), make(chan error, 1)}, exec.Command("sh", "-c", text)
	cmd.Stdout = w
	go func() {
		_, err := Run(ctx, cmd, func() { _, _ = w.WriteString("left some\n") })
		_ = w.Close()
		s.result <- err
	}()
	s.expect(t, "ready")
	return s
}

func (s script) expect(t *testing.T, want string) {
	t.Helper()
	if line, err := s.ReadString('\n'); line != want+"\n" {
		t.Fatalf("got %q, %v; want %s", line, err, want)
	}
}

func (s script) ends(t *testing.T, want string) {
	t.Helper()
	rest, _ := io.ReadAll(s)
	if got := fmt.Sprint(<-s.result); got != want || len(rest) > 0 {
		t.Errorf("ended with %s and printed %q; want %s", got, rest, want)
	}
}

func TestNothingIsLeftRunning(t *testing.T) {
	s := start(t.Context(), t, "trap '' TERM; (sleep 30; echo alive) & echo ready")
	s.expect(t, "left some")
	s.ends(t, "<nil>")
}

func TestUnwantedCommandIsKilledIfItWillNotEnd(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	s := start(ctx, t, "trap '' TERM; echo ready; sleep 30; echo alive")
	cancel()
	s.ends(t, "signal: killed")
}

func TestFirstSignalIsPassedOnAndSecondKills(t *testing.T) {
	s := start(t.Context(), t, "trap 'echo heard' HUP; echo ready; while :; do sleep 0.05; done")
	hangUp := func() {
		if err := syscall.Kill(os.Getpid(), syscall.SIGHUP); err != nil {
			t.Fatal(err)
		}
	}
	hangUp()
	s.expect(t, "heard")
	hangUp()
	s.ends(t, "signal: killed")
}

func TestFailureToStartIsToldFromFailureToRun(t *testing.T) {
	if startErr, runErr := Wait(exec.Command(t.TempDir())); startErr == nil || runErr != nil {
		t.Errorf("a folder: got %v and %v", startErr, runErr)
	}
	startErr, runErr := Wait(exec.Command("sh", "-c", "exit 3"))
	if startErr != nil || fmt.Sprint(runErr) != "exit status 3" {
		t.Errorf("exit 3: got %v and %v", startErr, runErr)
	}
}
