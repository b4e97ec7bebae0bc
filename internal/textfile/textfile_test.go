package textfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
)

func TestDecodingDoesNotDependOnHowBytesArrive(t *testing.T) {
	for in, want := range map[string]string{
		"":                                     "",
		"a":                                    "a",
		"a\r\nb\r\r\nc\r\rd\r":                 "a\nb\nc\n\nd\n",
		BOM + BOM + "é":                        "é",
		"\xff\xfe\xe9\x00\r\x00\n\x00":         "é\n",
		"\x00a\x00b":                           "ab",
		"\xff\xfe\x00\x00\x42\xf6\x01\x00":     "🙂",
		"\x00\x00\xfe\xff\x00\x00\x00\x61":     "a",
		"caf\xe9 is left for parsers to judge": "caf\xe9 is left for parsers to judge",
	} {
		for _, r := range []io.Reader{
			strings.NewReader(in), iotest.OneByteReader(strings.NewReader(in)),
			iotest.DataErrReader(strings.NewReader(in)),
		} {
			if got, err := ReadAll("f", r); got != want || err != nil {
				t.Errorf("%q gives %q and %v, want %q", in, got, err, want)
			}
		}
	}
}

func TestAFailedReadIsNoEndOfFile(t *testing.T) {
	for _, start := range []string{"", "a", "abcdef", "abcdef\r", "\xff\xfea\x00"} {
		_, err := ReadAll("f", io.MultiReader(strings.NewReader(start), iotest.ErrReader(errors.New("bad disk"))))
		if err == nil || err.Error() != "f: bad disk" {
			t.Errorf("after %q: got %v", start, err)
		}
	}
}

func TestWriteReplacesWholeOrNotAtAll(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "report")
	for _, c := range []struct {
		text, want string
		fault      error
	}{{"first", "first", nil}, {strings.Repeat("half", 5000), "first", io.ErrShortWrite}, {"second", "second", nil}} {
		err := Write(path, func(w io.Writer) error {
			_, err := io.WriteString(w, c.text)
			return errors.Join(err, c.fault)
		})
		got, _ := Read(path)
		if entries, _ := os.ReadDir(dir); !errors.Is(err, c.fault) || got != c.want || len(entries) != 1 {
			t.Errorf("got %.20q and %v, in a folder of %d files", got, err, len(entries))
		}
	}
}
