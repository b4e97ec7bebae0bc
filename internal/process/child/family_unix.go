//go:build unix

package child

import (
	"os"
	"os/exec"
	"os/signal"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
	"golang.org/x/term"
)

// family is a command and all that it starts: a process group of their own.
type family struct {
	cmd      *exec.Cmd
	terminal bool // the group has been given our terminal
}

func isolate(cmd *exec.Cmd) *family {
	f := &family{cmd: cmd}
	if cmd.Stdin == os.Stdin && term.IsTerminal(0) {
		foreground, err := unix.IoctlGetInt(0, unix.TIOCGPGRP)
		f.terminal = err == nil && foreground == syscall.Getpgrp()
	}
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Foreground: f.terminal}
	return f
}

func (f *family) send(s syscall.Signal) bool { return syscall.Kill(-f.cmd.Process.Pid, s) == nil }

func (f *family) signal(s os.Signal) {
	if number, ok := s.(syscall.Signal); ok {
		f.send(number)
	}
}

// end stops what the command left running, and takes the terminal back.
func (f *family) end(patience time.Duration) (leftSome bool) {
	if leftSome = f.send(syscall.SIGTERM); leftSome {
		for deadline := time.Now().Add(patience); f.send(0) && time.Now().Before(deadline); {
			time.Sleep(10 * time.Millisecond)
		}
		f.send(syscall.SIGKILL)
	}
	if f.terminal {
		signal.Ignore(syscall.SIGTTOU) // a background group that takes the terminal is sent it
		_ = unix.IoctlSetPointerInt(0, unix.TIOCSPGRP, syscall.Getpgrp())
		signal.Reset(syscall.SIGTTOU)
	}
	return leftSome
}
