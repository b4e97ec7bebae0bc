package govalue

import (
	"math/big"
	"net/netip"
	"reflect"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/instrument"
	"github.com/tlatrace/tlatrace/internal/jsonval"
	"github.com/tlatrace/tlatrace/internal/match"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/tracefmt"
)

type (
	Header  struct{ Term int }
	message struct {
		*Header
		instrument.Token
		from    string          `tla:"src,model"`
		Acks    map[string]bool `tla:"acks,set"`
		Entries []int           `json:"entries"`
		Extra   int             `tla:"extra,omitempty"`
		Skipped int             `tla:"-"`
	}
	doubled int
	oneWay  int
)

func (d doubled) MarshalTLA() (any, error) { return 2 * int(d), nil }

func (d *doubled) UnmarshalTLA(v value.Value) error {
	*d = doubled(v.Int() / 2)
	return nil
}

func (oneWay) MarshalTLA() (any, error) { return 0, nil }

func decode(v value.Value, like any) (any, error) {
	to := reflect.New(reflect.TypeOf(like)).Elem()
	err := Decoder{&match.Matcher{}}.Decode(v, to)
	return to.Interface(), err
}

func TestReversesTheTracer(t *testing.T) {
	for _, want := range []any{
		true, "a", int8(-7), uint64(1 << 63), 3.0, instrument.Model("n1"), new(big.Int).Lsh(big.NewInt(1), 70),
		[]byte{1, 2}, [2]string{"x", "y"}, instrument.SetOf[int]{1, 2, 3}, map[int]struct{}{4: {}},
		map[[2]int]string{{1, 2}: "a"}, new(5), doubled(4), netip.MustParseAddr("127.0.0.1"),
		message{Header: &Header{2}, from: "n1", Acks: map[string]bool{"n2": true}, Entries: []int{}},
		[]any{1, true, "s", instrument.Model("m"), instrument.SetOf[any]{2}, map[string]any{"k": []any{}}},
		[]any{map[any]any{7: 8}, new(big.Int).Lsh(big.NewInt(1), 70)},
	} {
		var trace strings.Builder
		tracer, err := instrument.New("t", instrument.Config{Writer: &trace})
		if err != nil {
			t.Fatal(err)
		}
		tracer.Action("A", want).Log()
		e, err := tracefmt.NewDecoder(tracefmt.Options{}).Decode("", 1, strings.Split(trace.String(), "\n")[1])
		if err != nil {
			t.Fatal(err)
		}
		if got, err := decode(e.Args[0], want); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%#v comes back as %#v (%v)", want, got, err)
		}
	}
}

func TestRefusesWhatWouldBeLost(t *testing.T) {
	for _, c := range []struct {
		json string
		like any
		want string
	}{
		{`300`, int8(0), "does not fit"},
		{`-1`, uint(0), "does not fit"},
		{`16777217`, float32(0), "does not fit"},
		{`"a"`, 0, "does not fit"},
		{`{"#tup":[1]}`, [2]int{}, "does not fit"},
		{`{"#set":["a",{"#model":"a"}]}`, map[string]bool{}, "key of its own"},
		{`{"#map":[[{"#tup":[1]},2]]}`, map[any]int{}, "key of its own"},
		{`{"term":1}`, Header{}, "has no field Term"},
		{`{"a":1}`, struct{ a int }{}, "only unexported fields"},
		{`1`, oneWay(0), "needs UnmarshalTLA"},
	} {
		v, err := jsonval.Parse(c.json)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := decode(v, c.like); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s as a %T: %v", c.json, c.like, err)
		}
	}
}
