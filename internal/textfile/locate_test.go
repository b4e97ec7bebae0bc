package textfile

import (
	"os"
	"path/filepath"
	"testing"
)

func TestLocate(t *testing.T) {
	root := t.TempDir()
	for _, name := range []string{"seats/office.go", "seats/store/disk.go", "other/main.go"} {
		path := filepath.Join(root, name)
		if os.MkdirAll(filepath.Dir(path), 0o755) != nil || os.WriteFile(path, nil, 0o644) != nil {
			t.Fatal("cannot make", path)
		}
	}
	t.Chdir(filepath.Join(root, "seats"))
	for name, want := range map[string]string{
		filepath.Join(root, "seats/office.go"): "office.go",
		filepath.Join(root, "other/main.go"):   filepath.Join(root, "other/main.go"),
		"seats/office.go":                      "office.go",
		"example.com/seats/store/disk.go":      filepath.Join("store", "disk.go"),
		"/ci/build/store/disk.go":              filepath.Join("store", "disk.go"),
		"/ci/build/theatre/office.go":          "",
		"store":                                "",
	} {
		if got, found := Locate(name); found != (want != "") || found && got != want || !found && got != name {
			t.Errorf("Locate(%q) = %q, %v; want %q", name, got, found, want)
		}
	}
}

func TestCutLine(t *testing.T) {
	for place, want := range map[string][2]string{`C:\a.go:7`: {`C:\a.go`, "7"}, `C:\a.go`: {`C:\a.go`, ""}} {
		if file, line := CutLine(place); [2]string{file, line} != want {
			t.Errorf("CutLine(%q) = %q, %q", place, file, line)
		}
	}
}
