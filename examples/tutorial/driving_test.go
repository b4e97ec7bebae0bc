package main

import "testing"

// TestDrivingPage follows the lock of docs/driving.md in a new module.
func TestDrivingPage(t *testing.T) {
	r := newReader(t)
	for _, file := range []string{"Lock.tla", "Lock.cfg"} {
		r.write(file, readFile(t, "../../docs/samples/"+file))
	}
	for _, b := range block.FindAllStringSubmatch(readFile(t, "../../docs/driving.md"), -1) {
		switch file, language, text := b[1], b[2], b[3]; {
		case language == "diff":
			r.run("$ go test -run FuzzLock\nPASS")
			r.patch(file, text)
			r.run("$ go test -run FuzzLock\nREJECTED\nFAIL holder = None")
		case language == "console" && text[:4] == "$ go":
			r.run(text)
		case file != "":
			r.write(file, text)
		}
	}
}
