package records_test

import (
	"errors"
	"path/filepath"
	"slices"
	"testing"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input/records"
	"github.com/tlatrace/tlatrace/internal/input/records/otlp"
	"github.com/tlatrace/tlatrace/internal/jsonval"
	"github.com/tlatrace/tlatrace/tools/recordtest"
	"github.com/tlatrace/tlatrace/tools/testenv"
)

func TestFormatIsToldByContent(t *testing.T) {
	read := func(text string) []string { return recordtest.Read(records.Options{}, text) }
	const itf, dump = `{"vars":["x"],"states":[{"x":0}]}`, `{"action":[],"state":[[1,{"x":0}]]}`
	recordtest.Want(t, read("{}\n{}\n{\"a\":1}"), "a:1 {}", "a:2 {}", "a:3")
	recordtest.Want(t, read("{}"), "a:1 {}")
	recordtest.Want(t, read(itf), `"#dump":"itf"`)
	recordtest.Want(t, read(dump), `"#dump":"tlc"`)
	recordtest.Want(t, read(itf+"\n"+itf), "error a:2: an ITF file holds one trace")
	recordtest.Want(t, read("{}\n"+dump), "error a:2: a dump of TLC holds one trace")
	recordtest.Want(t, read(`{"resourceLogs":[]}`), "error a: no span event")
	recordtest.Want(t, read("\x1f\x8bno"), "error a: damaged gzip")
}

func TestFolder(t *testing.T) {
	dir := testenv.Write(t, "p.ndjson", `{"#trace":1}`+"\n{\"a\":\n{\"b\":", "notes.md", "", "sub/q.log", "{}")
	var warnings diag.Warnings
	files := records.NewFiles(records.Options{Warn: warnings.Add})
	if err := files.Open([]string{dir}); err != nil {
		t.Fatal(err)
	}
	header, _ := files.Read(0)
	torn, _ := files.Read(0)
	last, _ := files.Read(0)
	if _, ranked := header.Rank(); ranked || !header.IsHeader() || torn.IsHeader() || header.Fault(nil) != nil {
		t.Errorf("got the header %+v", header)
	}
	if err := torn.Fault(jsonval.Check(torn.Text)); err == nil || last.Fault(jsonval.Check(last.Text)) != nil {
		t.Errorf("only the last line may be cut short, and the one before gave %v", err)
	}
	list, err := warnings.Settle(true)
	recordtest.Want(t, append(list, err.Error()),
		"sub: not read", "p.ndjson:3: the last line is cut short", "notes.md: not read")
	if len(files.Cut()) != 1 || len(files.Skipped()) != 2 || files.Progress() != 1 || files.Close() != nil {
		t.Errorf("got %v, %v and the progress %v", files.Cut(), files.Skipped(), files.Progress())
	}
	if runs := records.Runs(dir); !slices.Equal(runs, []string{dir, filepath.Join(dir, "sub")}) {
		t.Errorf("got the runs %v", runs)
	}
	missing := filepath.Join(dir, "none")
	if placed, ok := errors.AsType[*diag.Error](files.Open([]string{missing})); !ok || placed.File != missing {
		t.Errorf("got %v", placed)
	}
}

func TestBatchesComeOneByOne(t *testing.T) {
	batch := func(at string) string {
		return `{"resourceLogs":[{"scopeLogs":[{"logRecords":[{"timeUnixNano":` + at + "}]}]}]}\n"
	}
	lines := recordtest.Read(records.Options{Batches: &otlp.Run{Foreign: true}}, batch("2")+"{}\n"+batch("1")+"[]")
	recordtest.Want(t, lines, "a:1", "a:3", "error a:4: the file starts as OTLP")
}
