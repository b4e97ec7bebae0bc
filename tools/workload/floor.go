package workload

import (
	"bufio"
	"fmt"
	"os"

	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/internal/limits"
)

// Scan is the floor for the time that validating a trace takes. On one thread, it
// checks each line with gjson and visits its top-level keys, which it counts.
func Scan(path string) (keys int, err error) {
	f, err := os.Open(path)
	if err != nil {
		return 0, err
	}
	defer f.Close()
	lines := bufio.NewScanner(f)
	lines.Buffer(make([]byte, 64<<10), limits.LineBytes)
	for n := 1; lines.Scan(); n++ {
		line := lines.Text()
		if !gjson.Valid(line) {
			return keys, fmt.Errorf("%s:%d: broken JSON", path, n)
		}
		gjson.Parse(line).ForEach(func(_, _ gjson.Result) bool {
			keys++
			return true
		})
	}
	return keys, lines.Err()
}
