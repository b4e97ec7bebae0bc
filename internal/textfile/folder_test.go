package textfile_test

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/internal/textfile"
	"github.com/tlatrace/tlatrace/tools/testenv"
)

func TestListRun(t *testing.T) {
	dir := testenv.Write(t, "b.LOG.1", "",
		"a.ndjson", "x\r\n", "a.ndjson~", "", "notes", "", ".a.json", "", "d.json/e", "")
	got := strings.ReplaceAll(fmt.Sprint(textfile.ListRun(dir)), dir+string(os.PathSeparator), "")
	if want := "[a.ndjson b.LOG.1] [a.ndjson~ notes] [d.json] <nil>"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if text, err := textfile.Read(filepath.Join(dir, "a.ndjson")); text != "x\n" || err != nil {
		t.Errorf("got %q and %v", text, err)
	}
	missing := filepath.Join(dir, "none")
	if _, err := textfile.Read(missing); err == nil || strings.Count(err.Error(), missing) != 1 {
		t.Errorf("the error should name the file once: %v", err)
	}
}

func TestWriteGoesThroughADevice(t *testing.T) {
	fill := func(w io.Writer) error { _, err := io.WriteString(w, "x"); return err }
	err := textfile.Write(os.DevNull, fill)
	if info, _ := os.Stat(os.DevNull); err != nil || info != nil && info.Mode().IsRegular() {
		t.Errorf("got %v, and the device is now %v", err, info)
	}
	if dir := t.TempDir(); textfile.Write(dir, fill) == nil {
		t.Error("a folder was written to")
	}
}
