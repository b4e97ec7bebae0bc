//go:build !linux

package process

func preferHugePages(int64) {}
