package validator_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/tools/testenv"
	"github.com/tlatrace/tlatrace/validator"
)

func TestIdleInstanceGoesOnFromItsState(t *testing.T) {
	const instances = 5000
	lock := &tla.Spec{File: filepath.Join(testenv.Root(), "docs", "samples", "Lock.tla")}
	for _, order := range []string{"", "vclock"} {
		var text strings.Builder
		count := 0
		log := func(instance int, action, client string) {
			count++
			fmt.Fprintf(&text, `{"instance":"k%d","event":%q,"event_args":[%q]`, instance, action, client)
			if order != "" {
				fmt.Fprintf(&text, `,"logger":"a","vclock":{"a":%d}`, count)
			}
			text.WriteString("}\n")
		}
		for i := range instances {
			log(i, "Request", "c1")
			log(i, "Acquire", "c1")
		}
		log(100, "Release", "c1")
		log(101, "Request", "c2")
		log(101, "Acquire", "c2")
		path := filepath.Join(testenv.Write(t, "t.ndjson", text.String()), "t.ndjson")
		f := validator.Validate(t.Context(), lock, []string{path}, validator.Options{}).Failure
		if f == nil || f.Line != count {
			t.Fatalf("by %q: got %+v", order, f)
		}
		guards := f.Reasons[0].Guards
		if by := guards[len(guards)-1].Reads[0].SetBy; by.Line != 2*101+2 || !strings.HasPrefix(by.Call, "Acquire") {
			t.Errorf("by %q: the holder was set by %+v", order, by)
		}
	}
}
