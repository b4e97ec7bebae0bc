package process

import (
	"bytes"
	"os"
	"runtime/debug"
	"syscall"
)

// preferHugePages has the next size bytes of the heap backed by huge pages, where
// the kernel waits to be asked. Faults on small pages are half of a short run.
func preferHugePages(size int64) {
	mode, err := os.ReadFile("/sys/kernel/mm/transparent_hugepage/enabled")
	if err != nil || !bytes.Contains(mode, []byte("[madvise]")) {
		return
	}
	// The advice stays with the addresses, which the heap uses again once they are free.
	_ = syscall.Madvise(make([]byte, size), syscall.MADV_HUGEPAGE) // a refusal only costs speed
	debug.FreeOSMemory()
}
