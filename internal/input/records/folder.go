package records

import (
	"os"

	"github.com/tlatrace/tlatrace/internal/textfile"
)

// filesOf returns the trace files that path stands for, in order of name.
func filesOf(path string) (files, skipped []string, err error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return []string{path}, nil, err
	}
	files, others, folders, err := textfile.ListRun(path)
	if len(files) == 0 {
		return others, folders, err
	}
	return files, append(others, folders...), err
}

// Runs returns the runs under path: see tracefmt.Runs.
func Runs(path string) []string {
	if runs := runsBelow(path, 0); len(runs) > 0 {
		return runs
	}
	return []string{path}
}

func runsBelow(path string, depth int) (runs []string) {
	const maxDepth = 16 // links may form a loop
	files, _, folders, err := textfile.ListRun(path)
	if len(files) > 0 || err != nil || depth == maxDepth {
		runs = append(runs, path)
	}
	for _, folder := range folders {
		if depth < maxDepth {
			runs = append(runs, runsBelow(folder, depth+1)...)
		}
	}
	return runs
}
