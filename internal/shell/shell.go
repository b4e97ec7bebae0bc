// Package shell writes commands for a person to paste into a shell.
package shell

import (
	"strings"

	"github.com/tlatrace/tlatrace/internal/lazy"
)

var plainWord = lazy.Regexp(`^[\w@%+=:,./-]+$`)

// CommandLine joins words so that a POSIX shell splits them again as they are.
func CommandLine(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		if quoted[i] = word; !plainWord().MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
