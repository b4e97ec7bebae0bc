package match_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/internal/jsonval"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/value"
)

// short lets the tests write S[1,2] for a set, T[1,2] for a tuple, F[[k,v]] for a
// function and @n for a model value.
func short(text string) string {
	var b strings.Builder
	var closers []string
	for i := 0; i < len(text); i++ {
		tag := map[string]string{"S[": "#set", "T[": "#tup", "F[": "#map"}[text[i:min(i+2, len(text))]]
		switch {
		case tag != "":
			fmt.Fprintf(&b, `{"%s":[`, tag)
			closers, i = append(closers, "]}"), i+1
		case text[i] == '[':
			b.WriteByte('[')
			closers = append(closers, "]")
		case text[i] == ']':
			b.WriteString(closers[len(closers)-1])
			closers = closers[:len(closers)-1]
		case text[i] == '@':
			n := strings.IndexAny(text[i:]+",", ",]}")
			fmt.Fprintf(&b, `{"#model":%q}`, text[i+1:i+n])
			i += n - 1
		default:
			b.WriteByte(text[i])
		}
	}
	return b.String()
}

func read(text string) value.Value {
	if text == "" {
		return value.Value{}
	}
	v, err := jsonval.Parse(short(text))
	if err != nil {
		panic(fmt.Sprintf("%s: %v", text, err))
	}
	return v
}

// newMatcher knows the model values None, n and twin, and the string "twin".
func newMatcher() *match.Matcher {
	m := &match.Matcher{Nulls: []value.Value{value.Model("None")}}
	m.Learn(read(`S[@None,@n,@twin,"twin"]`))
	return m
}

func shown(values []value.Value) string { return value.Set(values...).String() }

func TestMatches(t *testing.T) {
	m := newMatcher()
	for _, c := range []struct {
		logged, v string
		want      bool
	}{
		{`1`, `1`, true}, {`"1"`, `1`, false}, {`"n"`, `@n`, true}, {`@n`, `"n"`, false},
		{`null`, `S[]`, true}, {`null`, `T[]`, true}, {`null`, `@None`, true}, {`null`, `""`, false},
		{`[2,1]`, `S[1,2]`, true}, {`[2,1]`, `T[1,2]`, false}, {`[1,1]`, `S[1]`, true}, {`[1]`, `S[1,2]`, false},
		{`[1,1]`, `S[1,2]`, false}, {`S[[1]]`, `S[T[1]]`, true}, {`S[1]`, `T[1]`, false}, {`[1]`, `{"1":1}`, false},
		{`[[1],[1]]`, `S[S[1],T[1]]`, true}, {`[null,[]]`, `S[S[],@None]`, true},
		{`[[],[],[]]`, `S[S[],T[],@None]`, false}, {`["twin","twin"]`, `S["twin",@twin]`, true},
		{`{"5":1,"TRUE":2}`, `F[[5,1],[true,2]]`, true}, {`{"05":1}`, `F[[5,1]]`, false},
		{`{"n":1}`, `F[[@n,1]]`, true}, {`{"1":"n"}`, `T[@n]`, true}, {`{"<<1, 2>>":0}`, `F[[T[1,2],0]]`, true},
		{`{"100000000000000000000":0}`, `F[[100000000000000000000,0]]`, true},
		{`F[[[1],1],[[1,1],2]]`, `F[[S[1],2],[T[1],1]]`, true}, {`F[[[1],1],[[1,1],2]]`, `F[[S[1],1],[T[1],2]]`, false},
		{`F[["twin",1],[@twin,2]]`, `F[["twin",2],[@twin,1]]`, false},
	} {
		logged, v := read(c.logged), read(c.v)
		if got := m.Matches(logged, v); got != c.want {
			t.Errorf("%s matches %s: got %t", c.logged, v, got)
		}
		if c.want && (!match.MayMeet(logged, v) || !match.HasNull(logged) && match.Blur(logged) != match.Blur(v)) {
			t.Errorf("%s is told apart from its reading %s", c.logged, v)
		}
	}
}

func TestMayMeetTellsValuesApart(t *testing.T) {
	for _, pair := range [][2]string{{`T[1,2]`, `T[2,1]`}, {`{"a":1,"b":2}`, `{"a":2,"b":1}`}, {`[1]`, `S[2]`}} {
		if match.MayMeet(read(pair[0]), read(pair[1])) {
			t.Errorf("%s may meet %s", pair[0], pair[1])
		}
	}
}

// pairs is the rule of the sets and tuples of two integers.
type pairs struct{ listed value.Value }

func (p pairs) Has(v value.Value) bool    { return v.Kind() > value.KindModel && v.Len() == 2 }
func (p pairs) List() (value.Value, bool) { return p.listed, p.listed.IsValid() }
func (p pairs) String() string            { return "pairs" }

func TestMembers(t *testing.T) {
	m, large := newMatcher(), value.Set()
	for i := range 100 {
		large = large.With(read(fmt.Sprintf(`{"id":%d,"to":@n,"of":F[[T[1],S[%[1]d]],[@n,0],[5,0]]}`, i)))
	}
	for _, c := range []struct {
		logged string
		set    value.Value
		want   string
	}{
		{`null`, read(`S[@None,S[],T[],1]`), `{None, {}, <<>>}`},
		{`"twin"`, read(`S["twin",@twin]`), `{"twin", twin}`},
		{`[1]`, machine.Nat, `{}`},
		{`[[1]]`, machine.AnyBut(value.Model("None")), `{<<<<1>>>>}`},
		{`null`, machine.AnyBut(value.Model("None")), `{}`},
		{`[1,2]`, value.ByRule(pairs{}), `{{1, 2}, <<1, 2>>}`},
		{`[1,2]`, value.ByRule(pairs{read(`S[S[1,2]]`)}), `{{1, 2}}`},
		{`[[[[1]]],[[[2]]]]`, value.ByRule(pairs{}), `{{{{{1}}}, {{{2}}}}, <<<<<<<<1>>>>>>, <<<<<<2>>>>>>>>}`},
	} {
		if got := shown(m.Members(read(c.logged), c.set, nil)); got != c.want {
			t.Errorf("%s in %s: got %s, want %s", c.logged, c.set.Brief(60), got, c.want)
		}
	}
	found := m.Member(read(`{"id":7,"to":"n","of":{"<<1>>":[7],"n":0,"5":0}}`), large)
	if got := found.Get(value.String("id")); !got.Equal(value.Int(7)) {
		t.Errorf("in a large set got %s", found)
	}
}

func TestReadings(t *testing.T) {
	m := newMatcher()
	for _, c := range []struct{ logged, seen, want string }{
		{`[[1,2]]`, `S[T[S[0]]]`, `{<<{1, 2}>>}`},
		{`[[1,2]]`, `S[S[]]`, `{{{1, 2}}, {<<1, 2>>}}`},
		{`[[1],[2]]`, `S[T[S[],T[]]]`, `{<<{1}, <<2>>>>}`},
		{`[1]`, `S[S[],T[]]`, `{{1}, <<1>>}`},
		{`[1]`, `S[S[],{"a":1}]`, `{{1}}`},
		{`null`, `S[@None,{"a":1}]`, `{None}`},
		{`null`, `S[@None,S[1]]`, `{None, {}}`},
		{`"n"`, `S[1]`, `{n}`}, {`"other"`, `S[@n]`, `{"other"}`},
		{`"twin"`, `S["twin"]`, `{"twin"}`}, {`"twin"`, `S[@twin]`, `{twin}`}, {`"twin"`, `S[]`, `{"twin", twin}`},
		{`{"5":"a"}`, `S[F[[6,"b"]]]`, `{(5 :> "a")}`},
		{`{"5":"a"}`, `S[T[]]`, `{(5 :> "a"), ("5" :> "a")}`},
		{`{"<<1>>":0}`, `S[F[[T[1],1]]]`, `{(<<1>> :> 0)}`},
		{`F[[[1],S[[]]]]`, `S[F[[S[2],S[T[]]]]]`, `{({1} :> {<<>>})}`},
	} {
		kinds := match.KindsOf(read(c.seen)).Member()
		if got := shown(m.Readings(read(c.logged), kinds)); got != c.want {
			t.Errorf("%s among %s: got %s, want %s", c.logged, c.seen, got, c.want)
		}
	}
	if got := shown(m.Readings(read(`[1]`), match.KindsOf(match.Sample))); got != `{<<1>>}` {
		t.Errorf("for any value got %s", got)
	}
	deep := match.KindsOf(read(`T[S[S[1]]]`)).Within(2)
	if got := shown(m.Readings(read(`[[[1]]]`), deep)); got != `{<<{{1}}>>, <<{<<1>>}>>}` {
		t.Errorf("below the depth that is described got %s", got)
	}
}

func TestAsksForATag(t *testing.T) {
	m := newMatcher()
	for logged, kinds := range map[string]*match.Kinds{
		"T[" + strings.Repeat("[],", 20) + "[]]": nil,
		`{"<<2-b>>":0}`:                          match.KindsOf(read(`F[[T[1],1]]`)),
	} {
		err := machine.Try(func() { m.Readings(read(logged), kinds) })
		if err == nil || !strings.Contains(err.Error(), "#map") {
			t.Errorf("%s: got %v", logged, err)
		}
	}
}

func TestReadVariable(t *testing.T) {
	m, asked := newMatcher(), false
	m.Kinds = func() []*match.Kinds { asked = true; return []*match.Kinds{nil} }
	got := shown(m.ReadVariable(0, value.Value{}, []value.Value{read(`{"a":S["n"]}`)}))
	if got != `{[a |-> {n}]}` || asked {
		t.Errorf("for a value with one reading got %s, and asked for kinds: %t", got, asked)
	}
	for logged, want := range map[string]string{
		`{"k":1,"s":S[0,[1]]}`: `x may mean {1} or <<1>>`, `T["twin"]`: `"twin" or twin`,
		`S[{"5":1}]`: `(5 :> 1) or ("5" :> 1)`,
	} {
		found := m.ReadVariable(0, value.Value{}, []value.Value{read(logged)})
		if len(found) != 2 || !strings.Contains(match.AskForTag("x", found[0], found[1]).Message, want) {
			t.Errorf("%s: got %v, want %s", logged, found, want)
		}
	}
}

func TestConstants(t *testing.T) {
	if got := match.Constant(read(`T[[1],null,{"k":["n"]}]`)).String(); got != `<<{1}, {}, [k |-> {"n"}]>>` {
		t.Errorf("got %s", got)
	}
	for _, c := range []struct{ logged, key, want string }{
		{`{"n":"n"}`, `@n`, `(n :> n)`}, {`{"n":"n"}`, `"n"`, `[n |-> n]`},
		{`{"5":0}`, `6`, `(5 :> 0)`}, {`{"5":0}`, `"5"`, `("5" :> 0)`}, {`{"5":0,"n":0}`, `6`, `("5" :> 0 @@ n :> 0)`},
	} {
		reader := match.Constants{Models: newMatcher().Models}
		first := reader.Read("C", read(c.logged))
		if !reader.Doubtful().Has(first) {
			t.Errorf("%s is not doubtful", c.logged)
		}
		reader.LookUp(first, match.KindsOf(read(c.key)))
		got := reader.Read("C", read(c.logged))
		if got.String() != c.want || reader.Revised() == got.Equal(first) {
			t.Errorf("%s at %s: got %s after %s, want %s", c.logged, c.key, got, first, c.want)
		}
	}
}

func TestRename(t *testing.T) {
	got := match.Rename(read(`F[["a",S["a",1]],["c",T["a"]]]`), func(v value.Value) value.Value {
		if v.Text() == "a" {
			return value.String("b")
		}
		return v
	})
	if want := read(`F[["b",S["b",1]],["c",T["b"]]]`); !got.Equal(want) {
		t.Errorf("got %s", got)
	}
}

func TestReadsInBuiltSets(t *testing.T) {
	m, base := newMatcher(), read(`S[@None,S[],S[1],T[1]]`)
	inBase := func(value.Value) value.Value { return base }
	for want, got := range map[string][]value.Value{
		`{{None, {1}}, {None, <<1>>}, {{}, {1}}, {{}, <<1>>}}`: m.Subsets(read(`[null,[1]]`), base),
		`{<<{1}>>, <<<<1>>>>}`:                                 m.Sequences(read(`{"1":[1]}`), base),
		`{(5 :> None), (5 :> {})}`:                             m.Functions(read(`{"5":null}`), read(`S[5]`), inBase),
		`{<<{}>>}`:                                             m.Functions(read(`[[]]`), read(`S[1]`), inBase),
		`{}`: slices.Concat(m.Subsets(read(`T[]`), base), m.Sequences(read(`{"2":[1]}`), base),
			m.Functions(read(`[[]]`), read(`S[1,2]`), inBase)),
	} {
		if shown(got) != want {
			t.Errorf("got %s, want %s", shown(got), want)
		}
	}
}
