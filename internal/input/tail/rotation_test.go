package tail

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// expectEnd stops the watch, and compares all that was read and the files that are doubted.
func (s *scene) expectEnd(text string, doubted ...string) {
	s.Helper()
	s.Stop()
	s.expect("app.log", text)
	var got []string
	for _, d := range s.doubts {
		got = append(got, filepath.Base(d.Name))
	}
	if !slices.Equal(got, doubted) {
		s.Errorf("got the doubts %v, want them about %q", s.doubts, doubted)
	}
}

func (s *scene) move(from, to string) { s.must(os.Rename(s.path(from), s.path(to))) }

// Content cannot tell such files apart. A truncation may then go unseen, but not unmentioned.
func TestLinesThatRepeatAreNotLostInSilence(t *testing.T) {
	for seed := range uint64(96) {
		random := rand.New(rand.NewPCG(seed, 1))
		s, written := newScene(t, []string{"app.log", "."}[seed%2], "app.log", ""), ""
		copies := seed/2%2 == 1
		for range 20 {
			switch random.IntN(6) {
			case 0:
				if copies {
					s.copyAndTruncate()
				} else {
					s.rename()
				}
				if seed/4%2 == 1 {
					s.pack([]func(){s.Poll, func() {}, func() {}}[random.IntN(3)])
				}
			case 1:
				s.Poll()
			case 2:
				s.must(s.drain())
			default:
				s.append("app.log", "tick\n")
				written += "tick\n"
			}
		}
		s.Stop()
		s.must(s.drain())
		if doubted := len(s.doubts) > 0; doubted && !copies || !doubted && s.read["app.log"] != written {
			t.Fatalf("seed %d: read %d bytes of %d; %v", seed, len(s.read["app.log"]), len(written), s.doubts)
		}
	}
}

func TestEachRotatedFileIsReadAsWholeLines(t *testing.T) {
	for seed := range uint64(128) {
		random, text := rand.New(rand.NewPCG(seed, 0)), ""
		for i := range 6 {
			text += fmt.Sprintf(`{"event":"Raise","event_args":[%d]}`+"\n", i)
		}
		s := newScene(t, []string{"app.log", "."}[seed%2], "app.log", "")
		pause := func() {
			if random.IntN(2) == 0 {
				s.Poll()
				s.must(s.drain())
			}
		}
		for rest := text; rest != ""; {
			n := min(len(rest), 1+random.IntN(60))
			s.append("app.log", rest[:n])
			pause()
			[]func(){s.rename, s.copyAndTruncate}[seed/2%2]()
			if seed/4%2 == 1 {
				s.pack(pause)
			}
			pause()
			rest = rest[n:]
		}
		s.Stop()
		s.must(s.drain())
		got := strings.Fields(strings.Join(s.pieces, "\n"))
		if !slices.Equal(got, strings.Fields(text)) || len(s.doubts) > 0 {
			t.Fatalf("seed %d: got %q; %v", seed, s.pieces, s.doubts)
		}
	}
}

func TestRotationsCountFromTheBeginningOfTheFollowing(t *testing.T) {
	s := newScene(t, "other", "app.log.1", "past\n")
	ctx := Begin(t.Context(), []string{s.path("app.log")})
	s.append("app.log", "1\n")
	s.rename()
	s.append("app.log", "2\n")
	for range 2 { // as when the files are read again
		clear(s.read)
		s.watch(ctx, "app.log")
		s.expectEnd("1\n2\n")
	}
	// What is past for one path may be asked for by another.
	clear(s.read)
	s.watch(ctx, ".")
	s.expectEnd("past\n1\n2\n")
	s.watch(ctx, "app.log.2")
	s.expect("app.log.2", "past\n")
}

func TestRotatedFilesThatCannotBeReadAreNamed(t *testing.T) {
	for _, names := range [][2]string{
		{"app.1.log", "app.2.log"}, {"app.log.old", "app.log.older"}, {"app_01.log", "app_02.log"},
	} {
		s := newScene(t, "app.log", "app.log", "1\n", "app.log.lock", "x", "app.err.log", "x")
		s.move("app.log", names[0])
		s.append("app.log", "2\n")
		s.move("app.log", names[1])
		s.append("app.log", "3\n")
		s.append("app.log.lock", "x")
		s.append("app.err.log", "x")
		s.expectEnd("1\n3\n", names[1])
	}

	s := newScene(t, "app.log", "app.log", "1\n")
	packAs := func(name, next string) {
		s.append(name, "packed")
		s.must(os.Remove(s.path("app.log")))
		s.append("app.log", next)
	}
	packAs("app.log-20260101.xz", "2\n")
	s.expect("app.log", "1\n2\n")
	packAs("app.log-20260102.xz", "3\n")
	packAs("app.log-20260103.xz", "4\n")
	s.expectEnd("1\n2\n4\n", "app.log-20260102.xz", "app.log-20260103.xz")

	s = newScene(t, "app.log", "app.log", "1\n", "app.log.2.gz", "damaged long ago")
	s.append("app.log.1.gz", "damaged")
	s.expectEnd("1\n", "app.log.1.gz")
}

func TestCopyThatFellShortIsNotReadAgain(t *testing.T) {
	s := newScene(t, "app.log", "app.log", "1\n2\n")
	s.expect("app.log", "1\n2\n")
	s.append("app.log.1", "1\n")
	s.must(os.Truncate(s.path("app.log"), 0))
	s.Poll()
	s.Poll()
	s.append("app.log", "3\n")
	s.expectEnd("1\n2\n3\n", "app.log")
}

func TestFileMayBeReplacedByALongerCopy(t *testing.T) {
	s, text := newScene(t, "app.log", "app.log", "1\n"), "1\n"
	for _, more := range []string{"2\n", "", strings.Repeat("3\n", sample), "4\n"} {
		text += more
		s.append(".next", text)
		s.move(".next", "app.log")
		s.expect("app.log", text)
	}
	s.move("app.log", "kept") // a rotation, though the next file starts alike
	s.append("app.log", text)
	s.expectEnd(text + text)
}
