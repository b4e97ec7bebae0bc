package match_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

// updates reads a list such as `Put 1 2; Clear /"a"`, in which each / starts a step of the path.
func updates(text string) (all []tracefmt.Update) {
	for one := range strings.SplitSeq(text, ";") {
		words := strings.Fields(one)
		u := tracefmt.Update{Op: words[0]}
		for _, word := range words[1:] {
			if key, isKey := strings.CutPrefix(word, "/"); isKey {
				u.Path = append(u.Path, read(key))
			} else {
				u.Args = append(u.Args, read(word))
			}
		}
		all = append(all, u)
	}
	return all
}

// steps gives a value, updates, a next value that fits them, and one that does not.
var steps = [][4]string{
	{`1`, `Add 2; Sub 1`, `2`, `3`},
	{`1`, `Unchanged`, `1`, `2`},
	{`{"a":1,"b":1}`, `Init /"a"`, `{"a":0,"b":1}`, `{"a":0,"b":0}`},
	{`{"a":1,"b":1,"c":1}`, `InitRec`, `{"a":0,"b":0,"c":1}`, `{"a":0,"b":1,"c":1}`},
	{`F[[5,1],[6,1]]`, `UpdateRec {"5":[2],"7":0}`, `F[[5,S[2]],[6,1]]`, `F[[5,S[2]],[6,1],[7,0]]`},
	{`T[1,2]`, `UpdateRec [[3]]`, `T[S[3],2]`, `T[S[3]]`},
	{`S[1]`, `Clear; AddElements [[2],3]; AddElements null`, `S[S[2],3]`, `S[1,S[2],3]`},
	{`S[S[1]]`, `AddElement [1]`, `S[S[1],T[1]]`, `S[T[1]]`},
	{`S[]`, `AddElements [[1],[1],null]`, `S[S[1],T[1],S[]]`, `S[S[1],T[1],S[],T[]]`},
	{`S[S[1],T[1]]`, `RemoveElement [1]`, `S[S[1]]`, `S[]`},
	{`S[S[1],T[1]]`, `RemoveElement [1]`, `S[T[1]]`, `S[S[1],T[1]]`},
	{`S[]`, `AddElement [1]; RemoveElement S[1]`, `S[]`, `S[S[1]]`},
	{`S[]`, `AddElement {"5":[1]}; RemoveElement F[[5,[1]]]`, `S[]`, `S[F[[5,S[1]]]]`},
	{`S[]`, `AddElement [1,2]; RemoveElement [2,1]`, `S[T[1,2]]`, `S[T[2,1]]`},
	{`S[T[1]]`, `AddElement [1]; RemoveElement [1]`, `S[S[1]]`, `S[T[1]]`},
	{`T[T[0]]`, `AppendElement [1,2]; AppendElement [3]; PopFront`, `T[S[1,2],T[3]]`, `T[S[1,2],T[4]]`},
	{`T[]`, `Update [[1],[2],[3]]; PopFront; Truncate 1`, `T[S[2]]`, `T[S[3]]`},
	{`T[0,S[]]`, `AddElement /2 [1]; PopFront`, `T[S[S[1]]]`, `T[S[]]`},
	{`T[0]`, `AppendElement null; AddElement /2 [1]; PopFront`, `T[S[S[1]]]`, `T[T[S[1]]]`},
	{`0`, `Update {"1":[1]}; AppendElement [2]; PopFront`, `T[S[2]]`, `T[S[1]]`},
	{`0`, `Update {"5":[1],"6":[]}; Delete 6; AddElement /5 2`, `F[[5,S[1,2]]]`, `{"5":S[1,2]}`},
	{`0`, `Update {"a":[1],"b":2}; Init /"a"; Put "c" [[1]]; Delete "b"`, `{"a":0,"c":S[T[1]]}`, `{"a":0}`},
	{`F[[S[1],0],[T[1],0]]`, `Update /[1] 7`, `F[[S[1],7],[T[1],0]]`, `F[[S[1],7],[T[1],7]]`},
	{`F[[S[1],0],[T[1],0]]`, `SetKey [1] 7`, `F[[S[1],0],[T[1],7]]`, `F[[S[1],0],[T[1],0]]`},
	{`F[[S[1],0]]`, `Put [1] 7`, `F[[S[1],0],[T[1],7]]`, `F[[T[1],7]]`},
	{`{"a":1}`, `ResetKey "a"`, `{"a":@None}`, `{"a":0}`},
	{`T[]`, `AddToBag [1]; AddElementToBag [1]; AddToBag [2]; RemoveFromBag [2]`, `F[[S[1],2]]`, `F[[S[1],1]]`},
	{`F[[7,1]]`, `RemoveElementFromBag 7; RemoveFromBag 8`, `F[[7,0]]`, `T[]`},
	{`F[[7,1]]`, `ClearBag`, `T[]`, `S[]`},
	{`{"a":0,"b":0}`, `Observe /"a" [1]`, `{"a":S[1],"b":9}`, `{"a":S[2],"b":0}`},
	{`{"a":T[],"b":0}`, `AppendElement /"a" [1]; Observe /"a" T[S[1]]; Observe /"b" 2`, `{"a":T[S[1]],"b":2}`,
		`{"a":T[T[1]],"b":2}`},
	{`F[[S[1],0],[T[1],1]]`, `Observe /[1] 1`, `F[[S[1],0],[T[1],1]]`, `F[[S[1],0],[T[1],0]]`},
	{`T["twin",0]`, `Update /2 [1]; AppendElement [2]`, `T["twin",S[1],S[2]]`, `T[@twin,S[1],S[2]]`},
}

func TestFits(t *testing.T) {
	m := newMatcher()
	for _, c := range steps {
		s := match.Sides{Initial: read(`{"a":0,"b":0}`), Current: read(c[0])}
		for i, want := range []bool{true, false} {
			if s.Next = read(c[2+i]); m.Fits(updates(c[1]), s) != want {
				t.Errorf("%s from %s to %s: got %t", c[1], s.Current, s.Next, !want)
			}
		}
	}
}

func TestPatterns(t *testing.T) {
	m := newMatcher()
	for text, want := range map[string]string{
		`Update /"a" [1]`:                   `{"a":S[1]}`,
		`Update /"a" []; AddElement /"a" 1`: `{"a":S[1]}`,
		`Put [1,2] 0; Put [2,1] 1`:          `F[["a",0],[T[1,2],0],[T[2,1],1]]`,
	} {
		patterns, misfit := m.Patterns(updates(text), match.Sides{Current: read(`{"a":0}`)})
		matched := false
		for _, pattern := range patterns {
			matched = matched || m.Matches(pattern, read(want))
		}
		if !matched {
			t.Errorf("%s: got %v and %v, which do not match %s", text, patterns, misfit, want)
		}
	}
}

func TestMisfits(t *testing.T) {
	m := newMatcher()
	for text, want := range map[string]string{
		`Update /"b" 1`:          ` has no key "b"`,
		`SetKey "b" 1`:           ` has no key "b"`,
		`AddElement /"a" 1`:      `["a"]: AddElement needs a set, found 0`,
		`Add 1`:                  `: Add needs integers, found [a |-> 0]`,
		`PopFront`:               `: PopFront needs a sequence, found [a |-> 0]`,
		`Clear; PopFront`:        `: PopFront needs a sequence that is long enough, found <<>>`,
		`Clear /"a"`:             `["a"]: Clear needs a set, sequence or bag, found 0`,
		`Put /"a" 1 1`:           `["a"]: Put needs a function, found 0`,
		`UpdateRec 1`:            `: UpdateRec needs a record, found [a |-> 0]`,
		`Put 1 true; AddToBag 1`: `: AddToBag needs a bag, found (1 :> TRUE @@ "a" :> 0)`,
	} {
		s := match.Sides{Current: read(`{"a":0}`)}
		if _, misfit := m.Apply(updates(text), s); misfit == nil || misfit.Error() != want {
			t.Errorf("%s: got %v, want %s", text, misfit, want)
		}
		if patterns, misfit := m.Patterns(updates(text), s); misfit == nil {
			t.Errorf("%s: got the patterns %v", text, patterns)
		}
	}
}

func TestCertain(t *testing.T) {
	m := newMatcher()
	for text, want := range map[string]string{
		`Update /"a" "n"`: `{"a":@n}`, `Update "twin"`: ``, `Update [1]`: ``, `Update {"5":1}`: ``, `Observe 1`: ``,
		`ResetKey "a"`: ``,
	} {
		if got := m.Certain(updates(text), match.Sides{Current: read(`{"a":0}`)}); !got.Equal(read(want)) {
			t.Errorf("%s: got %s", text, got)
		}
	}
}

func TestDiffLeadsToTheNextValue(t *testing.T) {
	m := newMatcher()
	for _, c := range steps {
		s := match.Sides{Current: read(c[0]), Next: read(c[2])}
		if diff := match.Diff(s.Current, s.Next); !m.Fits(diff, s) {
			t.Errorf("from %s to %s: got %v", s.Current, s.Next, diff)
		}
	}
}

func TestUnstated(t *testing.T) {
	m, initial := newMatcher(), read(`{"a":0,"b":{"c":S[],"d":S[1]}}`)
	for text, want := range map[string]string{
		`Update 1`: "none", `Init`: "none", `Unchanged`: "", `Update /"a" 1`: `["b"]`, `Add /"a" 1; Init /"b"`: `["a"]`,
		`SetKey "a" 1; AddElement /"b" /"c" 1; Clear /"b" /"d"`:        "none",
		`SetKey "a" 1; AddElement /"b" /"c" 1; AddElement /"b" /"d" 1`: `["b"]["d"]`,
		`UpdateRec {"a":1,"b":2,"e":3}`:                                "none",
	} {
		got := "none"
		if path, some := m.Unstated(updates(text), initial); some {
			got = match.Subscripts(path)
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestInitNeedsOneInitialValue(t *testing.T) {
	m, first := newMatcher(), read(`{"a":0,"b":0}`)
	apply := func(text string, initial value.Value) string {
		var got value.Value
		s := match.Sides{Initial: initial, Current: first}
		if err := machine.Try(func() { got, _ = m.Apply(updates(text), s) }); err != nil {
			return "refused"
		}
		return fmt.Sprint(got)
	}
	common := match.Common(read(`{"a":1,"b":1}`), read(`{"a":1,"b":2}`))
	got := []string{apply(`Init /"a"`, common), apply(`Init /"b"`, common), apply(`Init /"a"`, match.Outline(first))}
	if want := `[[a |-> 1, b |-> 0] refused refused]`; fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
}
