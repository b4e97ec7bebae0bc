package tail

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// scene is a folder whose log is watched, with no polling but the test's own.
type scene struct {
	*testing.T
	*Watcher
	dir  string
	read map[string]string
	// pieces has what each file gave.
	pieces []string
	last   *File
}

func newScene(t *testing.T, path string, files ...string) *scene {
	if runtime.GOOS == "windows" {
		t.Skip("needs to rename and delete open files")
	}
	s := &scene{T: t, dir: t.TempDir(), read: map[string]string{}}
	for pair := range slices.Chunk(files, 2) {
		s.append(pair[0], pair[1])
	}
	s.watch(t.Context(), path)
	return s
}

func (s *scene) watch(ctx context.Context, path string) {
	s.Watcher = newWatcher(ctx, []string{s.path(path)}, func(folder string) []string {
		names, _ := filepath.Glob(filepath.Join(folder, "*"))
		return names
	})
	s.Cleanup(s.Close)
}

func (s *scene) path(name string) string { return filepath.Join(s.dir, name) }

func (s *scene) must(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s *scene) append(name, text string) {
	f, err := os.OpenFile(s.path(name), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o644)
	s.must(err)
	_, err = f.WriteString(text)
	s.must(errors.Join(err, f.Close()))
}

// shift renames app.log.1 to app.log.2 and so on, as logrotate does.
func (s *scene) shift() {
	for _, name := range slices.SortedFunc(slices.Values(rotated(s.path("app.log"))), compareAge) {
		number, ext, _ := strings.Cut(strings.TrimPrefix(filepath.Base(name), "app.log."), ".")
		n, err := strconv.Atoi(number)
		next := strings.TrimSuffix(fmt.Sprint("app.log.", n+1, ".", ext), ".")
		s.must(errors.Join(err, os.Rename(name, s.path(next))))
	}
}

func (s *scene) rename() {
	s.shift()
	s.must(os.Rename(s.path("app.log"), s.path("app.log.1")))
	s.append("app.log", "")
}

func (s *scene) copyAndTruncate() {
	s.shift()
	text, err := os.ReadFile(s.path("app.log"))
	s.must(errors.Join(err, os.WriteFile(s.path("app.log.1"), text, 0o644), os.Truncate(s.path("app.log"), 0)))
}

// pack replaces app.log.1 by app.log.1.gz, and calls meanwhile when half of that is written.
func (s *scene) pack(meanwhile func()) {
	text, err := os.ReadFile(s.path("app.log.1"))
	var packed bytes.Buffer
	w, _ := gzip.NewWriterLevel(&packed, gzip.HuffmanOnly)
	_, writeErr := w.Write(text)
	s.must(errors.Join(err, writeErr, w.Close()))
	s.append("app.log.1.gz", string(packed.Next(packed.Len()/2)))
	meanwhile()
	s.append("app.log.1.gz", packed.String())
	s.must(os.Remove(s.path("app.log.1")))
}

// drain reads all that there is, and returns the first error.
func (s *scene) drain() error {
	state, err := s.State()
	for _, w := range state.Writers {
		for f := w.File(); f != nil && err == nil; f = w.File() {
			var text []byte
			text, err = io.ReadAll(f)
			if f != s.last {
				s.last, s.pieces = f, append(s.pieces, "")
			}
			s.pieces[len(s.pieces)-1] += string(text)
			s.read[filepath.Base(w.Name)] += string(text)
		}
		if errors.Is(err, ErrWait) {
			err = nil
		}
	}
	return err
}

func (s *scene) expect(name, text string) {
	s.Helper()
	s.Poll()
	if s.must(s.drain()); s.read[name] != text {
		s.Fatalf("%s gave %q, want %q", name, s.read[name], text)
	}
}

func (s *scene) expectLoss(words string) {
	s.Helper()
	s.Poll()
	if lost, ok := errors.AsType[*LostError](s.drain()); !ok || !strings.Contains(lost.Error(), words) {
		s.Fatalf("got %v, want a loss with %q", lost, words)
	}
}

func TestEveryLineIsReadOnceThroughRotations(t *testing.T) {
	for seed := range uint64(128) {
		random := rand.New(rand.NewPCG(seed, 0))
		s, written := newScene(t, []string{"app.log", "."}[seed%2], "app.log", "first\n"), "first\n"
		rotate := []func(){s.rename, s.copyAndTruncate}[seed/2%2]
		unflushed := ""
		for i := range 30 {
			switch random.IntN(6) {
			case 0:
				if rotate(); seed/4%2 == 1 {
					s.pack([]func(){s.Poll, func() {}, func() {}}[random.IntN(3)])
				}
			case 1:
				s.Poll()
			case 2:
				s.must(s.drain())
			default:
				line := fmt.Sprintln("line", i, strings.Repeat("x", random.IntN(700)))
				if seed/8%2 == 1 { // the line's end comes with the next
					line, unflushed = unflushed+line[:len(line)/2+4], line[len(line)/2+4:]
				}
				s.append("app.log", line)
				written += line
			}
		}
		s.Stop()
		if s.must(s.drain()); s.read["app.log"] != written || len(s.read) != 1 || len(s.doubts) > 0 {
			t.Fatalf("seed %d: read %d bytes of %d, from %d writers; %v",
				seed, len(s.read["app.log"]), len(written), len(s.read), s.doubts)
		}
	}
}

func TestLineThatARotationSplitsIsReadWhole(t *testing.T) {
	for _, c := range []struct{ old, next, wantNext string }{
		{`{"a":`, "{\"b\":1}}\n{}\n", "\n{}\n"},
		{`{"a":`, "{\"b\":1}\n", "{\"b\":1}\n"}, // a crash, and a new start
		{`{"a":1}`, "{}\n", "{}\n"},
		{"time=1 n=2", "5\ntime=2\n", "\ntime=2\n"},
		{"time=1 n=2", "time=2\n", "time=2\n"},
	} {
		for _, rotate := range []func(*scene){(*scene).rename, (*scene).copyAndTruncate} {
			s := newScene(t, "app.log", "app.log", c.old)
			rotate(s)
			s.append("app.log", c.next[:1])
			s.expect("app.log", c.old)
			s.append("app.log", c.next[1:])
			s.expect("app.log", c.old+c.next)
			if last := s.pieces[len(s.pieces)-1]; last != c.wantNext {
				t.Errorf("%q and %q were read as %q", c.old, c.next, s.pieces)
			}
		}
	}
}

func TestFilesMayComeLater(t *testing.T) {
	s := newScene(t, "run")
	s.must(os.Mkdir(s.path("run"), 0o755))
	s.append("run/a.log", "a")
	s.expect("a.log", "a")
	s.append("run/b.log", "b")
	s.append("run/a.log", "\n")
	s.expect("b.log", "b")
	s.expect("a.log", "a\n")
	if state, _ := s.State(); state.Changed || state.Unread != 0 {
		t.Errorf("got %+v", state)
	}
}

func TestEarlierRotationsBelongToAFolderOnly(t *testing.T) {
	files := []string{"app.log.2", "1\n", "app.log.1", "2\n", "app.log", "3\n"}
	newScene(t, ".", files...).expect("app.log", "1\n2\n3\n")
	newScene(t, "app.log", files...).expect("app.log", "3\n")
}

func TestRenamedFileIsReadUntilTheNextBegins(t *testing.T) {
	s := newScene(t, "app.log", "app.log", "1\n")
	s.rename()
	s.expect("app.log", "1\n")
	s.append("app.log.1", "2\n")
	s.append("app.log", "3\n")
	s.expect("app.log", "1\n2\n3\n")
	s.append("app.log.1", "4\n")
	s.expectLoss("still written to")
}

func TestTruncationWithNoCopy(t *testing.T) {
	s := newScene(t, "app.log", "app.log", "one\n")
	s.expect("app.log", "one\n")
	s.must(os.WriteFile(s.path("app.log"), []byte("longer\n"), 0o644))
	s.expect("app.log", "one\nlonger\n")
	if state, _ := s.State(); !state.Changed || len(state.Doubts) != 1 {
		t.Errorf("got %+v", state)
	}
	s.must(os.WriteFile(s.path("app.log"), []byte("\x00\x00\x00\x00\x00\x00\x00hole\n"), 0o644))
	s.expect("app.log", "one\nlonger\nhole\n")

	s.append("app.log", "unread\n")
	s.Poll()
	s.must(os.Truncate(s.path("app.log"), 0))
	s.expectLoss("7 bytes still unread")
}

func TestNumberedFileOfItsOwnIsAWriter(t *testing.T) {
	s := newScene(t, ".", "app.log", "a\n")
	s.append("app.log.7", "b\n")
	s.append("app.log.7.gz", "packed")
	s.expect("app.log.7", "b\n")
	if len(s.read) != 2 {
		t.Errorf("read %q", s.read)
	}
}

func TestStopEndsAtThePresentSize(t *testing.T) {
	s := newScene(t, "app.log", "app.log", "1\n")
	s.Stop()
	s.append("app.log", "2\n")
	s.expect("app.log", "1\n")
}

func TestNamesOfRotatedFiles(t *testing.T) {
	for name, want := range map[string]string{
		"a.log.1": "a.log", "a.log.12.gz": "a.log", "a.log-20260131": "a.log",
		"a-2026-01-31T09-00-00.000.json": "a.json", "a-2026-01-31T09-00-00.000-size.json.gz": "a.json",
		"a.2.ndjson": "a.2.ndjson", "node-2.log": "node-2.log", "a.log.gz": "a.log.gz",
	} {
		if got := origin(name); got != want {
			t.Errorf("%s comes from %s, want %s", name, got, want)
		}
	}
	for _, want := range [][]string{{"a.log.10", "a.log.2", "a.log"}, {"a.log-20260130", "a.log-20260131", "a.log"}} {
		if !slices.IsSortedFunc(want, compareAge) {
			t.Errorf("%q is not in order of age", want)
		}
	}
}

func TestPipe(t *testing.T) {
	p, into := NewPipe("p", 8), make([]byte, 8)
	if _, err := p.Read(into); !errors.Is(err, ErrWait) {
		t.Errorf("an empty pipe gives %v", err)
	}
	for _, text := range []string{"12345", "6789", "0"} {
		if n, err := p.Write([]byte(text)); n != len(text) || err != nil {
			t.Errorf("Write = %d, %v", n, err)
		}
	}
	unread := p.Unread()
	text, err := io.ReadAll(p)
	if _, lost := errors.AsType[*LostError](err); string(text) != "12345" || unread != 5 || !lost {
		t.Errorf("got %q and %v", text, err)
	}
}

func TestFillWaitsForRoom(t *testing.T) {
	want, name := strings.Repeat("0123456789", 100), filepath.Join(t.TempDir(), "in")
	if err := os.WriteFile(name, []byte(want), 0o644); err != nil {
		t.Fatal(err)
	}
	p := NewPipe("p", 16)
	go p.FillFrom(name)
	var got []byte
	for err := ErrWait; errors.Is(err, ErrWait); {
		<-p.Ready
		var text []byte
		text, err = io.ReadAll(p)
		got = append(got, text...)
	}
	if string(got) != want {
		t.Errorf("got %q", got)
	}
}
