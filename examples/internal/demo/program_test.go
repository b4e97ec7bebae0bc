package demo

import (
	"context"
	"errors"
	"log"
	"strings"
	"testing"
)

func TestCommandLine(t *testing.T) {
	program := Program{
		Name: "x",
		Bugs: []string{"loud", "quiet"},
		Run: func(_ context.Context, o Options, out *log.Logger) error {
			if o.Bug == "loud" {
				return errors.New("it broke")
			}
			out.Printf("seed %d, bug %q", o.Seed, o.Bug)
			return nil
		},
	}
	for _, c := range []struct {
		args           string
		code           int
		stdout, stderr string
	}{
		{"", 0, "seed 1, bug \"\"\n", ""},
		{"--seed 7 --bug quiet", 0, "seed 7, bug \"quiet\"\n", ""},
		{"--list-bugs", 0, "loud\nquiet\n", ""},
		{"--help", 0, "", "-list-bugs"},
		{"--bug loud", 1, "", "x: it broke"},
		{"--bug other", 2, "", "the bugs are loud, quiet"},
		{"--seed many", 2, "", `invalid value "many"`},
		{"stray", 2, "", `unexpected argument "stray"`},
	} {
		var stdout, stderr strings.Builder
		code := program.Execute(t.Context(), strings.Fields(c.args), &stdout, &stderr)
		if code != c.code || stdout.String() != c.stdout || !strings.Contains(stderr.String(), c.stderr) {
			t.Errorf("%q: exit %d, stdout %q, stderr %q; want %+v", c.args, code, &stdout, &stderr, c)
		}
	}
}
