//go:build !linux

package main

// withoutHugePages only runs f, as tlatrace asks for none here.
func withoutHugePages(f func() error) error { return f() }
