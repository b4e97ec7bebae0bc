package tail

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/tlatrace/tlatrace/internal/lazy"
)

var (
	// app.log.1, app.log-20260131
	numbered = lazy.Regexp(`^(.+\.[A-Za-z]+)[.-](\d[\dT._-]*)$`)
	// app-2026-01-31T09-00-00.000.log
	stamped = lazy.Regexp(`^(.+)-\d{4}-\d\d-\d\dT[\d.-]+(?:-[a-z]+)?(\.[A-Za-z]+)$`)
)

// origin returns the name that a rotated file had while it was written, or name itself.
func origin(name string) string {
	plain := strings.TrimSuffix(name, ".gz")
	if m := stamped().FindStringSubmatch(plain); m != nil {
		return m[1] + m[2]
	}
	if m := numbered().FindStringSubmatch(plain); m != nil {
		return m[1]
	}
	return name
}

// rotated lists the files beside path that have the name of a rotated one. A packed file
// is not whole while the one that it is made of is there, and is left out.
func rotated(path string) []string {
	names := beside(path, func(name, base string) bool { return origin(name) == base })
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		plain, packed := strings.CutSuffix(name, ".gz")
		return packed && slices.Contains(names, plain)
	})
}

// strays lists the files beside path that may be rotated ones under other names, such as app.log.1.xz or app.1.log.
func strays(path string) []string {
	ext := filepath.Ext(path)
	return beside(path, func(name, base string) bool {
		rest, related := strings.CutPrefix(name, strings.TrimSuffix(base, ext))
		isSerial := strings.IndexAny(rest, "._-") == 0 && strings.IndexAny(rest, "0123456789") == 1
		return related && (isSerial || strings.HasPrefix(rest, ext)) && origin(name) != base
	})
}

func beside(path string, wanted func(name, base string) bool) (names []string) {
	dir, base := filepath.Split(path)
	entries, _ := os.ReadDir(cmp.Or(dir, ".")) // a folder that is yet to be made has none
	for _, entry := range entries {
		if name := entry.Name(); name != base && !entry.IsDir() && wanted(name, base) {
			names = append(names, dir+name)
		}
	}
	return names
}

func statAll(names []string) (infos []os.FileInfo) {
	for _, name := range names {
		if info, err := os.Stat(name); err == nil {
			infos = append(infos, info)
		}
	}
	return infos
}

// compareAge orders the names of one writer's files from the oldest to the newest.
// Small numbers count back from the present; dates count forward.
func compareAge(a, b string) int {
	rank := func(name string) int {
		if origin(name) == name {
			return 1
		}
		if m := numbered().FindStringSubmatch(strings.TrimSuffix(name, ".gz")); m != nil && len(m[2]) < 6 {
			n, _ := strconv.Atoi(m[2]) // 0 for a date
			return -n
		}
		return 0
	}
	if d := rank(a) - rank(b); d != 0 {
		return d
	}
	return strings.Compare(a, b)
}
