package tracetest_test

import (
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/tlatrace/tlatrace/instrument"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/specmap/twophase"
	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/validator"
	"github.com/tlatrace/tlatrace/validator/tracetest"
)

// A box holds one of three things. Fill leaves open which, and Take says which it was.
var boxSpec = tla.Spec{File: "Box.tla", FS: fstest.MapFS{
	"Box.cfg":  {Data: []byte("INIT Init NEXT Next CONSTANT None = None CONSTRAINT Few")},
	"Two.cfg":  {Data: []byte("INIT Init NEXT Next CONSTANT None = None CONSTRAINTS Few NoThree")},
	"Tick.cfg": {Data: []byte("INIT Init NEXT Ticking CONSTANT None = None CONSTRAINT Few")},
	"Box.tla": {Data: []byte(`---- MODULE Box ----
EXTENDS Integers
CONSTANT None
VARIABLES item, count
Init == item = None /\ count \in {0, 1}
Fill == item = None /\ \E i \in 1..3 : item' = i /\ UNCHANGED count
Take(i) == item = i /\ item' = None /\ count' = count + 1
Peek(i) == item = i /\ UNCHANGED <<item, count>>
Next == Fill \/ \E i \in 1..3 : Take(i) \/ Peek(i)
Few == count < 4
NoThree == item # 3
Empties == []<>(item = None)
Tick == count' = count + 1 /\ UNCHANGED item
Ticking == Next \/ Tick
====`)},
}}

const boxTransitions = 4*3 + 3*3

type box struct {
	item   *int
	count  int
	tracer *instrument.Tracer
}

func (b *box) fill(i int) {
	b.item = &i
	b.tracer.Action("Fill").Update("item", i).Log()
}

func (b *box) peek(i int) error {
	if b.item == nil || *b.item != i {
		return errors.New("it is not there")
	}
	return nil
}

func (b *box) take(i int) error {
	if err := b.peek(i); err != nil {
		return err
	}
	b.item, b.count = nil, b.count+1
	b.tracer.Action("Take", i).Update("count", b.count).Log()
	return nil
}

type boxDriver = tracetest.Driver[*box]

func newBoxDriver() boxDriver {
	return boxDriver{
		Spec: boxSpec,
		New: func(start *tracetest.Start) (*box, error) {
			b := &box{item: new(9)}
			start.Get("count", &b.count)
			start.Get("item", &b.item)
			return b, nil
		},
		Actions: map[string]any{"Fill(i)": (*box).fill, "Take": (*box).take, "Peek": (*box).peek},
		Guarded: []string{"Take"},
		State:   func(b *box, e *instrument.Event) { e.Update("item", b.item).Update("count", b.count) },
	}
}

func traced(d *boxDriver) {
	plain := d.New
	d.State = nil
	d.New = func(start *tracetest.Start) (*box, error) {
		b, err := plain(start)
		if err == nil {
			b.tracer, err = instrument.New("box", instrument.Config{Writer: start.Trace(), Complete: []string{"count"}})
		}
		return b, err
	}
}

// with replaces the function whose key starts as key does.
func with(key string, function any) func(*boxDriver) {
	return func(d *boxDriver) {
		for old := range d.Actions {
			if old[:4] == key[:4] {
				delete(d.Actions, old)
			}
		}
		d.Actions[key] = function
	}
}

func getting(name string, into any) func(*boxDriver) {
	return func(d *boxDriver) {
		plain := d.New
		d.New = func(start *tracetest.Start) (*box, error) {
			start.Get(name, into)
			return plain(start)
		}
	}
}

func changed(changes ...func(*boxDriver)) boxDriver {
	d := newBoxDriver()
	for _, change := range changes {
		change(&d)
	}
	return d
}

func newFake(t *testing.T) *fakeTest {
	t.Setenv("TLATRACE_DIR", "")
	t.Setenv("TMPDIR", t.TempDir())
	return &fakeTest{TB: t}
}

func simulate(d boxDriver, t testing.TB) tracetest.Driven { return d.Simulate(t, 30, 30) }

func TestDriverPassesWhatTheSpecAllows(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	atRandom := with("Fill", func(b *box) { b.fill(1 + random.IntN(3)) })
	alwaysTwo := with("Fill", func(b *box) { b.fill(2) })
	for name, c := range map[string]struct {
		driver boxDriver
		taken  int
		says   string
	}{
		"told what to pick": {changed(), boxTransitions, "21 of 21 transitions"},
		"traced":            {changed(traced), boxTransitions, "refused"},
		"picks at random":   {changed(atRandom), boxTransitions, ""},
		"traced, at random": {changed(atRandom, traced), boxTransitions, ""},
		"always picks one":  {changed(alwaysTwo), 4 + 3, "chose other outcomes"},
		"picks its start": {changed(func(d *boxDriver) {
			d.New = func(*tracetest.Start) (*box, error) { return &box{count: 1}, nil }
		}), 3*3 + 2*3, ""},
		"skips": {changed(with("Take", func(b *box, i int) error {
			if i == 3 {
				return tracetest.ErrSkip
			}
			return b.take(i)
		})), boxTransitions - 3, "skipped"},
		"has no such step": {changed(with("Take", nil)), 2 * 3, "never ran +Take.*\n.*missed +6 of Fill, 9 of Take"},
		"goes on by itself": {changed(traced, with("Take", func(b *box, i int) {
			if b.take(i) == nil {
				b.fill(1)
			}
		})), 2*3 + 2 + 2*3 + 1, ""},
		"leaves the model": {changed(atRandom, func(d *boxDriver) {
			spec := boxSpec
			spec.Config = "Two.cfg"
			d.Spec = spec
		}), 4*2 + 3*2, "14 of 14"},
	} {
		t.Run(name, func(t *testing.T) {
			fake := newFake(t)
			got := c.driver.Cover(fake)
			simulate(c.driver, fake)
			if fake.failed || got.Taken != c.taken || !regexp.MustCompile(c.says).MatchString(fake.output) {
				t.Errorf("%+v, want %d taken and %q\n%s", got, c.taken, c.says, fake.output)
			}
		})
	}
}

// To ask for any one item would fail a system that had picked another.
func TestDriverAsksOnlyWhatEveryOutcomeAllows(t *testing.T) {
	d := changed(with("Fill", func(b *box) { b.fill(2) }))
	d.State = func(b *box, e *instrument.Event) { e.Update("count", b.count) }
	if got := simulate(d, t); got.Skipped == 0 {
		t.Errorf("%+v", got)
	}
	fake := newFake(t)
	want := regexp.MustCompile("(?s)no transition is known.*never ran +Peek, Take.*never compared +item.*too little")
	if got := d.Cover(fake); !fake.failed || got.Failure != nil || !want.MatchString(fake.output) {
		t.Errorf("%+v\n%s", got, fake.output)
	}
}

func TestDriverFailsShrinksAndReplays(t *testing.T) {
	miscount := with("Take", func(b *box, i int) {
		if b.count == 2 && b.peek(i) == nil {
			b.count++
		}
		_ = b.take(i)
	})
	misread := with("Peek", func(b *box, _ int) error { return b.peek(1) })
	logAnyway := with("Take", func(b *box, i int) {
		if b.take(i) != nil && b.item == nil {
			b.tracer.Action("Take", i).Log()
		}
	})
	fillsTwo := with("Fill(i)", func(b *box, _ int) {
		b.item = new(2)
		b.tracer.Action("Fill").Bind("i", 2).Log()
	})
	dirtySkip := with("Peek", func(b *box, _ int) error {
		b.count++
		return tracetest.ErrSkip
	})
	takeAny := with("Take", func(b *box, i int) {
		if b.item != nil {
			b.item = &i
		}
		_ = b.take(i)
	})
	for name, c := range map[string]struct {
		driver boxDriver
		says   string
	}{
		"wrong update":       {changed(miscount), `walk of [46] steps.*REJECTED.*spec +3.*logged +4`},
		"traced update":      {changed(miscount, traced), `walk of [46] steps.*spec +3.*logged +4.*driver_test.go`},
		"weak guard":         {changed(takeAny), `walk of 2 steps.*FAIL +item = i`},
		"traced guard":       {changed(takeAny, traced), `walk of 2 steps.*FAIL +item = i`},
		"logs nothing":       {changed(traced, with("Take", func(*box, int) {})), `2 steps.*logged no step`},
		"read goes wrong":    {changed(misread), `2 steps.*not there`},
		"needs no step":      {changed(traced, logAnyway), `walk of [13] step.*FAIL +item = i`},
		"panics":             {changed(with("Peek", func(*box) { panic("oops") })), `2 steps.*Peek panicked: oops`},
		"logs other values":  {changed(traced, fillsTwo), `asked for Fill\(i = [13]\), but logged Fill\(i = 2\)`},
		"hides other values": {changed(traced, with("Fill(i)", func(b *box, _ int) { b.fill(2) })), `1 step.*REJECTED`},
		"changes, and skips": {changed(dirtySkip), `REJECTED.*count`},
		"wrong start": {changed(func(d *boxDriver) {
			d.New = func(*tracetest.Start) (*box, error) { return &box{count: 7}, nil }
		}), `0 steps.*REJECTED`},
	} {
		t.Run(name, func(t *testing.T) {
			want := regexp.MustCompile(`(?s)` + c.says + `.*TLATRACE_REPLAY=(\S+) go test`)
			var saved string
			for _, drive := range []func(boxDriver, testing.TB) tracetest.Driven{boxDriver.Cover, simulate} {
				fake := newFake(t)
				drive(c.driver, fake)
				found := want.FindStringSubmatch(fake.output)
				if !fake.failed || found == nil || strings.Contains(fake.output, " walks") {
					t.Fatalf("want %s, got\n%s", c.says, fake.output)
				}
				saved = strings.Trim(found[1], "'")
			}
			t.Setenv("TLATRACE_REPLAY", saved)
			fake := newFake(t)
			if got := c.driver.Cover(fake); got.Walks != 1 || !want.MatchString(fake.output) {
				t.Errorf("the replay gives %+v\n%s", got, fake.output)
			}
			if name != "wrong start" { // which has no step to pass by
				newBoxDriver().Cover(t)
			}
		})
	}
}

func TestDriverRefusesWhatShowsNothing(t *testing.T) {
	skip := func(*box) error { return tracetest.ErrSkip }
	for want, change := range map[string]func(*boxDriver){
		"needs a Spec and New":            func(d *boxDriver) { d.New = nil },
		"takes no Mapping, Hidden":        func(d *boxDriver) { d.Options.Hidden = 1 },
		"Peek(i) has no function":         func(d *boxDriver) { delete(d.Actions, "Peek") },
		"has no such action":              with("Peeks", (*box).peek),
		"has another function":            func(d *boxDriver) { d.Actions["Peek(i)"] = (*box).peek },
		"this is no function":             with("Peek", 7),
		"Peek never ran: its function":    with("Peek", skip),
		"must take a *tracetest_test.box": with("Peek", func(int) {}),
		"must return nothing, or an":      with("Peek", func(*box) bool { return true }),
		"list the names in the key":       with("Fill", (*box).fill),
		"must take 1 value after":         with("Fill(i)", skip),
		"j is neither the next parameter": with("Fill(j)", (*box).fill),
		"does not fit a Go string":        with("Peek", func(*box, string) {}),
		"Tak, in Guarded, is no action":   func(d *boxDriver) { d.Guarded = []string{"Tak"} },
		"nothing would be compared":       func(d *boxDriver) { d.State = nil },
		"nothing was compared":            func(d *boxDriver) { d.State = func(*box, *instrument.Event) {} },
		"has no variable cuont": func(d *boxDriver) {
			d.State = func(b *box, e *instrument.Event) { e.Update("cuont", b.count) }
		},
		"has no TLA+ value": func(d *boxDriver) {
			d.State = func(b *box, e *instrument.Event) { e.Update("count", b.fill) }
		},
		"took no step":               with("Fill", skip),
		"too large to cover":         func(d *boxDriver) { d.Options.MaxStates = 5 },
		"breaks the invariant NoThr": func(d *boxDriver) { d.Options.Invariants = []string{"NoThree"} },
		"Stop panicked":              func(d *boxDriver) { d.Stop = func(*box) { panic(1) } },
		"making a system: no room": func(d *boxDriver) {
			d.New = func(*tracetest.Start) (*box, error) { return nil, errors.New("no room") }
		},
		"no such variable or constant": getting("x", new(0)),
		"needs a pointer":              getting("count", 0),
		"None does not fit a Go int":   getting("None", new(0)),
		"State must not call Log": func(d *boxDriver) {
			d.State = func(b *box, e *instrument.Event) { e.Update("count", b.count).Log() }
		},
		"Empties is a liveness property": func(d *boxDriver) { d.Options.Properties = []string{"Empties"} },
		"Take never ran: the system showed too little": func(d *boxDriver) {
			d.Spec = tla.Spec{File: "Box.tla", FS: boxSpec.FS, Config: "Tick.cfg"}
			with("Fill", func(b *box) { b.fill(2) })(d)
			d.Actions["Tick"] = func(b *box) { b.count++ }
			d.Actions["Peek"], d.Guarded = nil, nil
			d.State = func(b *box, e *instrument.Event) { e.Update("count", b.count) }
		},
		"never logged that action": func(d *boxDriver) {
			traced(d)
			with("Peek", func(b *box, i int) error { return b.take(i) })(d)
		},
	} {
		fake := newFake(t)
		if changed(change).Cover(fake); !fake.failed || !strings.Contains(fake.output, want) {
			t.Errorf("want %q, got\n%s", want, fake.output)
		}
	}
}

func TestDriverReplaysFiles(t *testing.T) {
	strict := func(d *boxDriver) { d.Options.Invariants = []string{"NoThree"} }
	var counterexample strings.Builder
	found := validator.Check(t.Context(), boxSpec, validator.Options{Invariants: []string{"NoThree"}})
	if err := found.WriteTrace(&counterexample); err != nil {
		t.Fatal(err)
	}
	const states = `{"vars":["item","count"],"states":[{"item":"None","count":1},{"item":3,"count":1},
		{"item":"None","count":2},{"item":1,"count":2}]}`
	for name, c := range map[string]struct {
		driver     boxDriver
		text, says string
		fails      bool
	}{
		"counterexample": {changed(strict), counterexample.String(), "breaks the invariant NoThree", true},
		"only states":    {changed(), states, "3 steps in 1 walk", false},
		"other outcome":  {changed(with("Fill", func(b *box) { b.fill(2) })), states, "skipped        1 step", false},
		"no behaviour":   {changed(), `{"event":"Peek","event_args":[1]}`, ":1: this is no step of Box", true},
		"unknown name":   {changed(), `{"event":"Shake"}`, "no step of Box", true},
		"no step":        {changed(), `{"event":"Stuttering"}`, "took no step", true},
		"mid-run":        {changed(), `{"#start":"midrun"}` + "\n{}", "no initial state", true},
		"broken":         {changed(), `{"event"}`, "run.json:1", true},
	} {
		fake, file := newFake(t), filepath.Join(t.TempDir(), "run.json")
		if err := os.WriteFile(file, []byte(c.text+"\n"), 0o600); err != nil {
			t.Fatal(err)
		}
		if c.driver.Replay(fake, file); fake.failed != c.fails || !strings.Contains(fake.output, c.says) {
			t.Errorf("%s: want %q, got\n%s", name, c.says, fake.output)
		}
	}
}

func TestStartGivesConstants(t *testing.T) {
	var none string
	if simulate(changed(getting("None", &none)), t); none != "None" {
		t.Errorf("the .cfg gives %q", none)
	}
	var managers []string
	d := tracetest.Driver[int]{Spec: twophase.Spec, Actions: map[string]any{}}
	d.Options.Constants = map[string]value.Value{"RM": value.Set(value.String("a"), value.String("b"))}
	d.New = func(start *tracetest.Start) (int, error) {
		start.Get("RM", &managers)
		return 0, errors.New("that is enough")
	}
	m, err := twophase.Spec.Open(t.Context(), machine.Setup{Purpose: machine.Describing})
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range m.Info().ActionNames() {
		d.Actions[name] = nil
	}
	if d.Simulate(newFake(t), 1, 1); !slices.Equal(managers, []string{"a", "b"}) {
		t.Errorf("an encoding gives %q", managers)
	}
}

func TestAPanicShowsOnlyTheSystemsFrames(t *testing.T) {
	for _, change := range []func(*boxDriver){
		with("Peek", func(*box) { panic("oops") }),
		func(d *boxDriver) { d.State = func(*box, *instrument.Event) { panic("oops") } },
	} {
		fake := newFake(t)
		changed(change).Cover(fake)
		if !strings.Contains(fake.output, "driver_test.go:") || strings.Contains(fake.output, "walk.go:") {
			t.Error(fake.output)
		}
	}
}

// The translation lets a finished algorithm stutter, which is no step to ask for.
func TestDriverTakesPlusCalToItsEnd(t *testing.T) {
	d := tracetest.Driver[*int]{
		Spec:  tla.Spec{File: "../../docs/samples/Tally.tla"},
		New:   func(*tracetest.Start) (*int, error) { return new(0), nil },
		State: func(total *int, e *instrument.Event) { e.Update("total", *total) },
		Actions: map[string]any{
			"Loop": func(*int, int) {}, "Read": func(*int, int) {}, "Report": func(*int) {},
			"Write": func(total *int, _ int) { *total++ },
		},
	}
	d.Options.Constants = map[string]value.Value{"Worker": value.Set(value.Int(1)), "Rounds": value.Int(1)}
	if got := d.Cover(t); got.Taken != got.Transitions || got.Skipped > 0 {
		t.Errorf("the cover gives %+v", got)
	}
	if got := d.Simulate(t, 1, 20); got.Steps != 5 {
		t.Errorf("the walk gives %+v", got)
	}
	var trace strings.Builder
	for _, name := range []string{"Loop", "Read", "Write", "Loop", "Report", "Terminating"} {
		trace.WriteString(`{"event":"` + name + `"}` + "\n")
	}
	file := filepath.Join(t.TempDir(), "run.ndjson")
	if err := os.WriteFile(file, []byte(trace.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	if got := d.Replay(t, file); got.Steps != 5 {
		t.Errorf("the replay gives %+v", got)
	}
}

func FuzzBox(f *testing.F) { newBoxDriver().Fuzz(f) }
