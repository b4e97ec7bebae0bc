package textfile

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/tlatrace/tlatrace/internal/lazy"
)

var (
	traceName = lazy.Regexp(`(?i)\.(ndjson|jsonl|json|log|gz)($|\.)`)
	// An editor's copy would give every event twice.
	backupName = lazy.Regexp(`(?i)(\.(bak|orig|swp|tmp)|~)$`)
)

// ListRun sorts the entries of a folder into trace files, other files and folders, each in order of name.
func ListRun(path string) (files, others, folders []string, err error) {
	entries, err := os.ReadDir(path)
	for _, entry := range entries {
		name := filepath.Join(path, entry.Name())
		switch info, err := os.Stat(name); {
		case strings.HasPrefix(entry.Name(), "."):
		case err == nil && info.IsDir():
			folders = append(folders, name)
		case traceName().MatchString(entry.Name()) && !backupName().MatchString(entry.Name()):
			files = append(files, name)
		default:
			others = append(others, name)
		}
	}
	return files, others, folders, err
}
