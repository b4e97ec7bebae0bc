package syntax_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/internal/textfile"
	"github.com/tlatrace/tlatrace/tla/internal/syntax"
	"github.com/tlatrace/tlatrace/tools/testenv"
)

func eachFile(t *testing.T, dir, ext string, visit func(path, text string)) (count int) {
	t.Helper()
	err := fs.WalkDir(os.DirFS(dir), ".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ext {
			return err
		}
		text, err := textfile.Read(filepath.Join(dir, path))
		visit(path, text)
		count++
		return err
	})
	if err != nil || count == 0 {
		t.Fatalf("reading %s: %d files, %v", dir, count, err)
	}
	return count
}

func TestPublicModulesParse(t *testing.T) {
	count := eachFile(t, testenv.Peer(t, "Examples/specifications"), ".tla", func(path, text string) {
		if _, err := syntax.Parse(&syntax.File{Name: path, Text: text}); err != nil {
			t.Error(err)
		}
	})
	t.Logf("%d modules", count)
}

func TestSANYCorpus(t *testing.T) {
	heading, divider := regexp.MustCompile(`(?m)^=+\|\|\|\n`), regexp.MustCompile(`(?m)^-+\|\|\|`)
	cases := 0
	corpus := testenv.Peer(t, "tlaplus/tlatools/org.lamport.tlatools/test/tla2sany/corpus")
	eachFile(t, corpus, ".txt", func(path, text string) {
		parts := heading.Split(text, -1)
		for i := 1; i+1 < len(parts); i += 2 {
			cases++
			_, err := syntax.Parse(&syntax.File{Name: path, Text: divider.Split(parts[i+1], 2)[0]})
			if wantError := strings.Contains(parts[i], ":error"); (err != nil) != wantError {
				t.Errorf("%s: %s: got %v", path, strings.TrimSpace(parts[i]), err)
			}
		}
	})
	t.Logf("%d cases", cases)
}
