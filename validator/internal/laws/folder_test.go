package laws

import (
	"flag"
	"path/filepath"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/tla/tlc"
	"github.com/tlatrace/tlatrace/validator"
)

// The folder has its own matcher and search, in TLA+. Check runs them, as TLC cannot compare these values.
func TestFolderForTLC(t *testing.T) {
	checks := flag.Lookup("rapid.checks").Value
	all, _ := strconv.Atoi(checks.String())
	set := func(n int) {
		if err := checks.Set(strconv.Itoa(n)); err != nil {
			t.Fatal(err)
		}
	}
	set(all/5 + 1) // a case costs many times what it does in other laws
	defer set(all)
	check(t, func(c *trial) {
		c.spec, c.options.Constants = c.writeModule(c.T, c.dir), nil
		run := untagged(c.T, c.run)
		switch rapid.IntRange(0, 3).Draw(c.T, "ordered by") {
		case 2:
			run = interleave(c.T, drawClocks(c.T, run))
		case 3:
			c.drawSkew()
			run = timed(run, drawSpans(c.T, run), decimal)
		}
		want, paths := c.accepts(ndjson(run)), []string{filepath.Join(c.dir, "trace.json")}
		folder, err := tlc.Generate(t.Context(), c.spec, paths, filepath.Join(c.dir, "folder"), c.options)
		if err != nil {
			c.Fatal(err)
		}
		spec := &tla.Spec{File: filepath.Join(folder.Dir, folder.Module+".tla")}
		got := validator.Check(t.Context(), spec, validator.Options{Workers: 1})
		if got.Error != nil || (got.Verdict == validator.Accepted) != want {
			c.Fatalf("the folder gives %s %v", got.Verdict, got.Error)
		}
	})
}
