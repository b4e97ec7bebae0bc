package workload

import (
	"encoding/json"
	"os"
)

// Decode reads a trace into maps with encoding/json: the yardstick for the time
// that validating it takes.
func Decode(path string) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	for decoder := json.NewDecoder(f); decoder.More(); {
		var event map[string]any
		if err := decoder.Decode(&event); err != nil {
			return err
		}
	}
	return nil
}
