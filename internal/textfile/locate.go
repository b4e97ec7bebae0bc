package textfile

import (
	"os"
	"path/filepath"
	"strings"
)

// Locate returns a path that opens a source file from the working directory, and
// is short if the file lies below it. The file may have been named on another
// machine or under go build -trimpath, so the end of its path, at least its
// folder and its name, is sought here and in the folders above.
func Locate(name string) (path string, found bool) {
	here, err := os.Getwd()
	if err != nil {
		return name, isRegular(name)
	}
	if isRegular(name) {
		return shorten(here, name), true
	}
	for parts := strings.Split(filepath.ToSlash(name), "/"); len(parts) >= 2; parts = parts[1:] {
		for dir, last := here, ""; dir != last; dir, last = filepath.Dir(dir), dir {
			if path := filepath.Join(dir, filepath.Join(parts...)); isRegular(path) {
				return shorten(here, path), true
			}
		}
	}
	return name, false
}

func isRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

func shorten(here, path string) string {
	if short, err := filepath.Rel(here, path); err == nil && filepath.IsLocal(short) {
		return short
	}
	return path
}

// CutLine splits a place of the form file:line. Without a line it returns "" for that.
func CutLine(place string) (file, line string) {
	if i := strings.LastIndexByte(place, ':'); i > 0 && strings.Trim(place[i+1:], "0123456789") == "" {
		return place[:i], place[i+1:]
	}
	return place, ""
}
