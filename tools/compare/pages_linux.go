package main

import "syscall"

// withoutHugePages runs f, whose child processes get no transparent huge pages.
func withoutHugePages(f func() error) error {
	const setTHPDisable = 41
	if _, _, errno := syscall.RawSyscall6(syscall.SYS_PRCTL, setTHPDisable, 1, 0, 0, 0, 0); errno != 0 {
		return errno
	}
	err := f()
	if _, _, errno := syscall.RawSyscall6(syscall.SYS_PRCTL, setTHPDisable, 0, 0, 0, 0, 0); errno != 0 {
		return errno
	}
	return err
}
