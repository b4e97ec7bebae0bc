package instrument

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const fileSuffix = ".ndjson"

// createFile makes the logger's next file in dir (p1.ndjson, p1.2.ndjson and so
// on), and moves the clocks past all that its earlier files hold.
func createFile(dir, logger string, c *clocks) (*os.File, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	stem, earlier := fileStem(logger), 0
	for _, entry := range entries {
		if name := entry.Name(); strings.HasPrefix(name, stem+".") && strings.HasSuffix(name, fileSuffix) &&
			entry.Type().IsRegular() {
			if err := resumeFrom(filepath.Join(dir, name), c); err != nil {
				return nil, fmt.Errorf("resuming the clock: %w", err)
			}
			earlier++
		}
	}
	for n := earlier + 1; ; n++ {
		name := stem + fileSuffix
		if n > 1 {
			name = fmt.Sprintf("%s.%d%s", stem, n, fileSuffix)
		}
		file, err := os.OpenFile(filepath.Join(dir, name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if !errors.Is(err, fs.ErrExist) {
			return file, err
		}
	}
}

// fileStem returns a name without dots that is safe in any file system, and
// differs for different loggers.
func fileStem(logger string) string {
	const maxLength = 64
	stem := portableName(logger)
	if stem == logger && len(stem) <= maxLength && !isDeviceName(stem) {
		return stem
	}
	sum := sha256.Sum256([]byte(logger))
	return fmt.Sprintf("%.*s+%x", maxLength, stem, sum[:6])
}

func portableName(name string) string {
	return strings.Map(func(r rune) rune {
		if r == '-' || '0' <= r && r <= '9' || 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' {
			return r
		}
		return '_'
	}, name)
}

// isDeviceName reports whether Windows may take name for a device.
func isDeviceName(name string) bool {
	return slices.Contains([]string{"con", "prn", "aux", "nul", "com", "lpt"},
		strings.TrimRight(strings.ToLower(name), "0123456789"))
}

// resumeFrom merges the time of the file's last whole event into c.
func resumeFrom(path string, c *clocks) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // it was only read
	info, err := file.Stat()
	if err != nil {
		return err
	}
	for size := int64(4 << 10); ; size *= 4 {
		tail := make([]byte, min(size, info.Size()))
		if _, err := file.ReadAt(tail, info.Size()-int64(len(tail))); err != nil {
			return err
		}
		if resumeFromLines(tail, c) || size >= info.Size() {
			return nil
		}
	}
}

// resumeFromLines passes over lines that a crash, or the start of text, cuts short.
func resumeFromLines(text []byte, c *clocks) bool {
	for _, line := range slices.Backward(bytes.Split(text, []byte("\n"))) {
		// A struct would also take the variable Clock for the key clock.
		var fields map[string]json.RawMessage
		var lamport int64
		if json.Unmarshal(line, &fields) != nil || json.Unmarshal(fields["clock"], &lamport) != nil {
			continue
		}
		c.lamport = max(c.lamport, min(lamport, maxCount))
		var vector map[string]int64
		if json.Unmarshal(fields["vclock"], &vector) == nil {
			for logger, count := range vector {
				c.raise(logger, min(count, maxCount))
			}
		}
		return true
	}
	return false
}
