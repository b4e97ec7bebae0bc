package diag

import (
	"errors"
	"io/fs"
	"testing"
)

func TestWording(t *testing.T) {
	inner, outer := Pos{File: "a", Line: 2, Col: 3}, Pos{File: "b"}
	for _, c := range [][2]string{
		{outer.Wrap(inner.Errorf("bad")).Error(), "a:2:3: bad"},
		{outer.Wrap(Pos{}.Errorf("bad")).Error(), "b: bad"},
		{outer.Wrap(&fs.PathError{Op: "open", Path: "b", Err: errors.New("gone")}).Error(), "b: gone"},
		{Suggest("sned", []string{"Receive", "Send"}), "; did you mean Send?"},
		{Suggest("x", []string{"Receive", "Send"}), "; expected one of Receive, Send"},
		{Printable("é\x1b[2J\xe9\u202e\n"), `é\x1b[2J\xe9\u202e\n`},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
