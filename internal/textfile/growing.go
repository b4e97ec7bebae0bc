package textfile

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
	"os"
	"slices"
)

// ListGrowing returns the trace files of a folder that is still being written. A finished
// folder with no file that is named as a trace has all its files read. This one may yet get
// such a file, so only those are taken that begin with a line of JSON.
func ListGrowing(path string) []string {
	files, others, _, _ := ListRun(path) // a folder that cannot be read gives no events, which is an error
	if len(files) > 0 {
		return files
	}
	return slices.DeleteFunc(others, func(name string) bool { return !beginsWithObject(name) })
}

func beginsWithObject(name string) bool {
	if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() {
		return false
	}
	f, err := os.Open(name)
	if err != nil {
		return false
	}
	defer f.Close()
	line, _ := bufio.NewReader(io.LimitReader(f, 64<<10)).ReadBytes('\n') // what is cut short is not valid
	return bytes.HasPrefix(line, []byte("{")) && json.Valid(line)
}
