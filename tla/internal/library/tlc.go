package library

import (
	"time"

	"github.com/tlatrace/tlatrace/internal/limits"
	"github.com/tlatrace/tlatrace/tla/internal/ir"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/value"
)

func volatile(module, signature string, run func(*Call) value.Value) {
	define(module, signature, run).Effects = ir.Volatile
}

func stateful(module, signature string, run func(*Call) value.Value) {
	n := define(module, signature, run)
	n.Effects, n.ReadsText = ir.Stateful, true
}

func init() {
	const module = "TLC"
	define(module, ":> 00", func(c *Call) value.Value { return value.Function(value.Set(c.Args[0]), c.Args[1]) })
	define(module, "@@ 00", func(c *Call) value.Value {
		return function(c.Args[0]).Merge(function(c.Args[1]))
	})
	define(module, "Permutations 0", func(c *Call) value.Value {
		return arrangements(c.Args[0], func(values ...value.Value) value.Value {
			return value.Function(c.Args[0], values...)
		})
	}).Loops = true
	define(module, "ToString 0", func(c *Call) value.Value { return value.String(textOf(c.Args[0])) }).ReadsText = true
	define(module, "TLCEval 0", func(c *Call) value.Value { return c.Args[0] })
	define(module, "Any", func(*Call) value.Value { return sets.Any })
	define(module, "Assert 00", nil) // the evaluator does this one, since it is lazy
	volatile(module, "Print 00", func(c *Call) value.Value {
		c.Print(textOf(c.Args[0]) + "  " + textOf(c.Args[1]))
		return c.Args[1]
	})
	volatile(module, "PrintT 0", func(c *Call) value.Value { c.Print(textOf(c.Args[0])); return value.Bool(true) })
	volatile(module, "JavaTime", func(*Call) value.Value { return value.Int(int(time.Now().Unix())) })
	stateful(module, "TLCGet 0", tlcGet)
	stateful(module, "TLCSet 00", tlcSet)

	define("TLCExt", "AssertError 00", nil) // likewise
	define("TLCExt", "TLCCache 00", nil)
	stateful("TLCExt", "Trace", nil)
	define("TLCExt", "TLCModelValue 0", func(c *Call) value.Value { return value.Model(c.text(c.Args[0])) })
	define("TLCExt", "TLCFP 0", func(c *Call) value.Value {
		return value.Int(int(int32(c.Args[0].Hash())))
	}).ReadsText = true
	stateful("TLCExt", "TLCGetOrDefault 00", func(c *Call) value.Value {
		if v := c.World().register(c.Args[0]); v.IsValid() {
			return v
		}
		return c.Args[1]
	})
	refuse("TLCExt", "its argument must be written as a string", "TLCEvalDefinition 0")
	volatile("_Possible", "_Counts", func(c *Call) value.Value { return c.World().Counts() })
}

// textOf has a limit because a small value that shares its parts can have a vast text.
func textOf(v value.Value) string {
	text := v.Brief(limits.Text)
	if len(text) > limits.Text {
		sets.Failf("the value's text is longer than the limit of %d bytes", limits.Text)
	}
	return text
}
