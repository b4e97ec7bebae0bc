package laws

import (
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/validator"
)

func TestMain(m *testing.M) {
	for name, v := range map[string]string{"rapid.seed": "1", "rapid.checks": "200", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, v); err != nil { // the command line is read later, and wins
			panic(err)
		}
	}
	m.Run()
}

// trial is one generated spec, with a run that may be a bad one.
type trial struct {
	*rapid.T
	*world
	dir     string
	run     []line
	spec    specmap.Spec
	options validator.Options
	judge   func(text string) *validator.Result
}

// check tries a law. It fails too if the cases were nearly all good, or all bad.
func check(t *testing.T, law func(*trial)) {
	dir, verdicts := t.TempDir(), map[validator.Verdict]int{}
	rapid.Check(t, func(r *rapid.T) {
		c := &trial{T: r, world: drawWorld(r), dir: dir}
		c.run, c.spec = c.drawFault(r, c.drawRun(r)), c.drawSpec(r, dir)
		if _, isEncoding := c.spec.(*specmap.Encoding); isEncoding {
			c.options.Constants = map[string]value.Value{
				"Names": value.Set(value.Model(models[0]), value.Model(models[1])),
			}
		}
		c.judge = func(text string) *validator.Result {
			result := validator.Validate(t.Context(), c.spec, []string{write(r, dir, "trace.json", text)}, c.options)
			r.Logf("%s%s %v", text, result.Verdict, result.Error)
			verdicts[result.Verdict]++
			return result
		}
		law(c)
	})
	if good, bad := verdicts[validator.Accepted], verdicts[validator.Rejected]; min(good, bad)*30 < good+bad {
		t.Errorf("the cases are too one-sided to show much: %v", verdicts)
	}
}

func (c *trial) accepts(text string) bool {
	result := c.judge(text)
	if result.Verdict != validator.Accepted && result.Verdict != validator.Rejected {
		c.Fatalf("no verdict: %v", result.Error)
	}
	return result.Verdict == validator.Accepted
}

func TestRemovingTags(t *testing.T) {
	check(t, func(c *trial) {
		plain := untagged(c.T, c.run)
		switch tagged, accepted := c.accepts(ndjson(c.run)), c.accepts(ndjson(plain)); {
		case tagged && !accepted:
			c.Fatal("removing tags made an accepted trace rejected")
		case accepted && !c.someTaggingFits(c.first, plain):
			c.Fatal("a plain trace is accepted, though no tagging of it is a behaviour")
		}
	})
}

// whole returns a line that gives every variable.
func whole(action string, s state) line {
	l := line{step: step{action: action, updates: map[int][]update{}}}
	for i, v := range s {
		l.updates[i] = []update{op("Update", v)}
	}
	return l
}

func TestRemovingTagsFromAMidrunState(t *testing.T) {
	check(t, func(c *trial) {
		start := whole("", c.run[0].next)
		start.more = `"#start":"midrun",`
		rest := ndjson(c.run[1:]) + `{"event":"Stuttering"}`
		tagged, plain := c.judge(start.String()+"\n"+rest), c.judge(ndjson(untagged(c.T, []line{start}))+rest)
		for _, result := range []*validator.Result{tagged, plain} {
			if result.Error != nil && (result.Error.Line != 1 || !strings.Contains(result.Error.Message, `"#set"`)) {
				c.Fatalf("an error that asks for no tag: %v", result.Error)
			}
		}
		if tagged.Error == nil && plain.Error == nil && tagged.Verdict != plain.Verdict {
			c.Fatal("a guess about the first state decided the verdict")
		}
	})
}

func TestLeavingOutValues(t *testing.T) {
	check(t, func(c *trial) {
		run, header, complete := untagged(c.T, c.run), "", rapid.IntRange(0, 7).Draw(c.T, "complete")
		if complete < len(variables) {
			header = fmt.Sprintf(`{"#trace":1,"complete":[%q]}`+"\n", variables[complete])
		}
		less := slices.Clone(run)
		leaves := func(what string) bool { return rapid.Bool().Draw(c.T, "leaves out "+what) }
		for i := range less {
			l := &less[i]
			if l.args = l.args[:rapid.IntRange(0, len(l.args)).Draw(c.T, "arguments")]; leaves("bind") {
				l.picked = value.Value{}
			}
			if l.updates = maps.Clone(l.updates); i > 0 && leaves("name") { // some line must say something
				l.action = ""
			}
			for variable := range variables {
				if variable != complete && leaves("variable") {
					delete(l.updates, variable)
				}
			}
		}
		if c.accepts(header+ndjson(run)) && !c.accepts(header+ndjson(less)) {
			c.Fatal("leaving out values made an accepted trace rejected")
		}
	})
}

func TestFormats(t *testing.T) {
	check(t, func(c *trial) {
		states := []line{whole("", c.first)}
		for _, l := range c.run {
			states = append(states, whole(l.action, l.next))
		}
		states[0].more = `"#start":"initial",`
		if want := c.accepts(ndjson(states)); c.accepts(itf(states)) != want || c.accepts(otlp(c.T, states)) != want {
			c.Fatal("the format of a run's states changed the verdict")
		}
		if plain := untagged(c.T, c.run); c.accepts(ndjson(plain)) != c.accepts(otlp(c.T, plain)) {
			c.Fatal("the format of a run's events changed the verdict")
		}
	})
}
