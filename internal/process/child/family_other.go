//go:build !unix

package child

import (
	"os"
	"os/exec"
	"time"
)

// family is a command. The console sends Ctrl-C to it and its children itself.
type family struct{ cmd *exec.Cmd }

func isolate(cmd *exec.Cmd) *family { return &family{cmd} }

func (f *family) signal(s os.Signal) {
	if s != os.Interrupt {
		_ = f.cmd.Process.Kill() // it may have ended already
	}
}

func (f *family) end(time.Duration) (leftSome bool) { return false }
