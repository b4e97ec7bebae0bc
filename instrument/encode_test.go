package instrument_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/big"
	"net/netip"
	"strings"
	"sync"
	"testing"

	"github.com/tidwall/gjson"

	"github.com/tlatrace/tlatrace/instrument"
)

type role int

func (r role) MarshalTLA() (any, error) {
	return instrument.Model([]string{"Follower", "Leader"}[r]), nil
}

type counter struct{ n int }

func (c *counter) MarshalTLA() (any, error) { return c.n, nil }

type marshalFunc func() (any, error)

func (f marshalFunc) MarshalTLA() (any, error) { return f() }

type guarded struct {
	mu sync.Mutex
	n  int
}

func (g *guarded) MarshalTLA() (any, error) {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.n, nil
}

type envelope struct{ From, To string }

type link struct {
	Next  *link
	Later []link `tla:"later,set,omitempty"`
}

func TestValuesAreExact(t *testing.T) {
	seven := 7
	for _, c := range []struct {
		value any
		want  string
	}{
		{nil, `null`},
		{true, `true`},
		{int8(-3), `-3`},
		{uint64(math.MaxUint64), `{"#bigint":"18446744073709551615"}`},
		{int64(math.MinInt64), `{"#bigint":"-9223372036854775808"}`},
		{new(big.Int).Lsh(big.NewInt(1), 70), `{"#bigint":"1180591620717411303424"}`},
		{*big.NewInt(5), `5`},
		{1e3, `1000`},
		{json.Number("1e2"), `100`},
		{"a\"\\\né", `"a\"\\\u000aé"`},
		{instrument.Model("None"), `{"#model":"None"}`},
		{&seven, `7`},
		{(*int)(nil), `null`},
		{(*counter)(nil), `null`},
		{[]int(nil), `{"#tup":[]}`},
		{[]byte{1, 2}, `{"#tup":[1,2]}`},
		{[2]any{"a", nil}, `{"#tup":["a",null]}`},
		{instrument.Set([]int{2, 1, 2}), `{"#set":[1,2]}`},
		{map[string]struct{}{"b": {}, "a": {}}, `{"#set":["a","b"]}`},
		{map[string]struct{}(nil), `{"#set":[]}`},
		{map[string]bool{"b": false, "a": true}, `{"a":true,"b":false}`},
		{map[int]map[int]struct{}{2: {4: {}, 3: {}}, 1: nil}, `{"#map":[[1,{"#set":[]}],[2,{"#set":[3,4]}]]}`},
		{map[string]int{"#set": 1}, `{"#map":[["#set",1]]}`},
		{map[role]int{1: 1}, `{"#map":[[{"#model":"Leader"},1]]}`},
		{netip.MustParseAddr("127.0.0.1"), `"127.0.0.1"`},
		{counter{3}, `3`},
		{&counter{3}, `3`},
		{[]*guarded{{n: 4}}, `{"#tup":[4]}`},
		{link{Later: []link{{}}}, `{"Next":null,"later":{"#set":[{"Next":null}]}}`},
		{struct {
			A int `tla:"#set"`
			B int
		}{1, 2}, `{"#map":[["#set",1],["B",2]]}`},
		{struct {
			envelope
			instrument.Token
			To     int
			Ballot int             `json:"bal,omitempty"`
			Both   int             `json:"j" tla:"t"`
			Skip   int             `tla:"-"`
			Acks   map[string]bool `tla:"acks,set"`
			Node   string          `tla:",model"`
			tagged int             `tla:"tagged"`
			hidden int
		}{envelope: envelope{"a", "b"}, Acks: map[string]bool{"x": true, "y": false}, Node: "n1", tagged: 1, hidden: 2},
			`{"From":"a","To":0,"bal":0,"t":0,"acks":{"#set":["x"]},"Node":{"#model":"n1"},"tagged":1}`},
	} {
		trace, err := record(t, func(tr *instrument.Tracer) { tr.Action("A", c.value).Log() })
		events, readErr := readText(trace)
		if err != nil || readErr != nil {
			t.Errorf("%T: %v, %v", c.value, err, readErr)
		} else if got := gjson.Get(events[0].Text, "event_args.0").Raw; got != c.want {
			t.Errorf("%T is written as %s, want %s", c.value, got, c.want)
		}
	}
}

func TestBadValuesFailTheTrace(t *testing.T) {
	loop := &link{}
	loop.Next = loop
	selfMap := map[string]any{}
	selfMap["a"], selfMap["b"] = selfMap, selfMap
	var endless marshalFunc
	endless = func() (any, error) { return endless, nil }
	one, uno := 1, 1
	for _, c := range []struct {
		value any
		want  string
	}{
		{loop, "cyclic"},
		{selfMap, "cyclic"},
		{endless, "cyclic"},
		{1.5, "not an integer"},
		{math.NaN(), "not an integer"},
		{math.Inf(1), "not an integer"},
		{json.Number("0.5"), "not an integer"},
		{make(chan int), "no TLA+ value"},
		{[]any{func() {}}, "no TLA+ value"},
		{1i, "no TLA+ value"},
		{"\xff", "not UTF-8"},
		{map[string]int{"\xff": 1}, "not UTF-8"},
		{map[*int]int{&one: 1, &uno: 2}, "two keys"},
		{struct{ a int }{1}, "only unexported"},
		{struct {
			A int `tla:"x"`
			B int `tla:"x"`
		}{}, "two fields"},
		{struct {
			A int `tla:"a,set"`
		}{}, `option "set"`},
		{role(9), "panic"},
		{&guarded{}, "holds a lock"},
		{marshalFunc(func() (any, error) { return nil, errors.New("no good") }), "no good"},
	} {
		trace, err := record(t, func(tr *instrument.Tracer) {
			tr.Action("A").Update("x", c.value).Log()
			tr.Action("B").Log()
		})
		wantError(t, err, c.want)
		wantError(t, err, "variable x")
		_, err = readText(trace)
		wantError(t, err, "the tracer failed here")
		if strings.Contains(trace, `"B"`) {
			t.Errorf("%T: an event follows the failure", c.value)
		}
	}
}

func TestValuesAreCapturedAtTheCall(t *testing.T) {
	trace, _ := record(t, func(tr *instrument.Tracer) {
		list := []int{1}
		event := tr.Action("A", list)
		list[0] = 2
		event.Log()
	})
	if !strings.Contains(trace, `{"#tup":[1]}`) {
		t.Errorf("a later change reached the trace: %s", trace)
	}
}

// The keeper types hold on to their receivers, which must therefore never be on
// a caller's stack.
var kept []func() int

type keeper struct{ n int }

func (k *keeper) MarshalTLA() (any, error) {
	kept = append(kept, func() int { return k.n })
	return deepen(200) + k.n, nil
}

type mapKeeper map[int]int

func (k mapKeeper) MarshalTLA() (any, error) {
	kept = append(kept, func() int { return k[0] })
	return deepen(200) + k[0], nil
}

// deepen returns 0, having grown the stack and written over its free part.
func deepen(n int) int {
	var frame [64]int
	if n > 0 {
		frame[n%64] = deepen(n - 1)
	}
	return frame[n%64]
}

func TestMarshalersMayKeepTheirReceivers(t *testing.T) {
	kept = nil
	var want []int
	trace, err := record(t, func(tr *instrument.Tracer) {
		var wg sync.WaitGroup
		wg.Go(func() {
			for n := range 3 {
				tr.Action("A", keeper{n}, &keeper{n}, mapKeeper{0: n}, struct{ K *keeper }{&keeper{n}},
					[1]mapKeeper{{0: n}}, &struct{ K keeper }{keeper{n}}, struct {
						_ struct{}
						K *keeper
					}{K: &keeper{n}}).Log()
				want = append(want, n, n, n, n, n, n, n)
			}
		})
		wg.Wait()
	})
	var got []int
	for _, read := range kept {
		got = append(got, read())
	}
	if err != nil || fmt.Sprint(got) != fmt.Sprint(want) ||
		!strings.Contains(trace, `[2,2,2,{"K":2},{"#tup":[2]},{"K":2},{"K":2}]`) {
		t.Errorf("kept %v, want %v; error %v; trace %s", got, want, err, trace)
	}
}
