package diag

import (
	"strings"

	"github.com/agnivade/levenshtein"
)

// IsSlip reports whether name is another spelling of known: in another case, or, unless both are short,
// with one letter added, lost, changed or swapped with its neighbour.
func IsSlip(name, known string) bool {
	a, b := strings.ToLower(name), strings.ToLower(known)
	if a == b || max(len(a), len(b)) < 4 || len(a) > len(b)+1 {
		return a == b && name != known
	}
	for i := 1; i < len(a) && len(a) == len(b); i++ {
		if a[:i-1]+a[i:i+1]+a[i-1:i]+a[i+1:] == b {
			return true
		}
	}
	return Distance(a, b) == 1
}

// Distance counts the edits that turn one name into another, ignoring case.
func Distance(a, b string) int {
	return levenshtein.ComputeDistance(strings.ToLower(a), strings.ToLower(b))
}

// Nearest returns the candidate most like name, or "" if none is close.
func Nearest(name string, candidates []string) string {
	if len(name) > 200 {
		return ""
	}
	best, bestDistance := "", max(2, len(name)/2)+1
	for _, c := range candidates {
		d := Distance(name, c)
		if d >= max(len(name), len(c)) { // nothing in common
			continue
		}
		if d < bestDistance || d == bestDistance && c < best {
			best, bestDistance = c, d
		}
	}
	return best
}

// Suggest returns the end of a message about an unknown name.
func Suggest(name string, candidates []string) string {
	if nearest := Nearest(name, candidates); nearest != "" {
		return "; did you mean " + nearest + "?"
	}
	if len(candidates) > 0 && len(candidates) <= 12 {
		return "; expected one of " + strings.Join(candidates, ", ")
	}
	return ""
}
