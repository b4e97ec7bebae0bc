package instrument

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

// runSuffix ends the name of a folder that already belongs to one test.
const runSuffix = ".run"

// testDirs remembers the folder of each test, and whom each goroutine came from.
var testDirs = struct {
	sync.Mutex
	dirs    map[testKey]string
	lineage lineage
}{dirs: map[testKey]string{}, lineage: lineage{}}

type testKey struct {
	root string
	test runningTest
}

// RunDir returns the folder that tracers write to by default, or "" if
// TLATRACE_DIR is not set.
//
// It is TLATRACE_DIR itself, except in a test binary, where each test and
// subtest has a subfolder and so is a run of its own. A test passes that folder
// as TLATRACE_DIR to the processes that it starts. Its name ends in ".run", and
// such a folder is not divided again.
func RunDir() (string, error) {
	root := os.Getenv("TLATRACE_DIR")
	if root == "" || !testing.Testing() || strings.HasSuffix(filepath.Clean(root), runSuffix) {
		return root, nil
	}
	testDirs.Lock()
	defer testDirs.Unlock()
	test, err := testDirs.lineage.currentTest()
	if err != nil {
		return "", err
	}
	key := testKey{root, test}
	if dir, ok := testDirs.dirs[key]; ok {
		return dir, nil
	}
	if err := os.MkdirAll(root, 0o777); err != nil {
		return "", err
	}
	dir, err := os.MkdirTemp(root, fmt.Sprintf("%.100s-*%s", portableName(test.shortName()), runSuffix))
	if err == nil {
		testDirs.dirs[key] = dir
	}
	return dir, err
}
