package diag

import "strings"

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
