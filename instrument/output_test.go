package instrument

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/tlatrace/tlatrace/tracefmt"
)

func TestFileThatTakesNoWriteIsStillSpoilt(t *testing.T) {
	const event = `{"clock":1,"event":"A"}` + "\n"
	for cut := range 2*len(event) + 1 {
		name := filepath.Join(t.TempDir(), "n1.ndjson")
		if err := os.WriteFile(name, []byte(event + event)[:cut], 0o600); err != nil {
			t.Fatal(err)
		}
		readOnly, err := os.Open(name)
		if err != nil {
			t.Fatal(err)
		}
		tracer := &Tracer{out: output{writer: readOnly, file: readOnly}}
		tracer.Action("B").Log()
		if isWhole(name) {
			t.Errorf("a file of %d bytes reads as whole", cut)
		}
		if tracer.Close() == nil {
			t.Error("Close reports no failure")
		}
	}
}

func isWhole(name string) bool {
	r, err := tracefmt.Open([]string{name}, tracefmt.Options{})
	if err != nil {
		return false
	}
	defer func() { _ = r.Close() }()
	for err == nil {
		_, err = r.Next()
	}
	return errors.Is(err, io.EOF)
}
