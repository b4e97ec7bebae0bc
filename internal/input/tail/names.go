package tail

import (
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
