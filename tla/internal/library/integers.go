package library

import (
	"math/big"

	"github.com/tlatrace/tlatrace/internal/limits"
	"github.com/tlatrace/tlatrace/tla/internal/sets"
	"github.com/tlatrace/tlatrace/tla/value"
)

// These are exact at any size. The evaluator has faster ways for small integers.

func exact(module, name string, op func(z, a, b *big.Int) *big.Int) {
	define(module, name+" 00", func(c *Call) value.Value {
		z := op(new(big.Int), c.Args[0].BigInt(), c.Args[1].BigInt())
		boundBits(z.BitLen())
		return value.BigInt(z)
	})
}

func boundBits(bits int) {
	if bits > limits.IntBits {
		sets.Failf("an integer would be larger than the limit of %d bits", limits.IntBits)
	}
}

func quotient(z, a, b *big.Int) *big.Int {
	if b.Sign() == 0 {
		sets.Failf("division by zero")
	}
	if _, rest := z.QuoRem(a, b, new(big.Int)); rest.Sign()*b.Sign() < 0 {
		z.Sub(z, big.NewInt(1))
	}
	return z
}

func remainder(z, a, b *big.Int) *big.Int {
	if b.Sign() <= 0 {
		sets.Failf("%% needs a positive divisor, not %s", b)
	}
	return z.Mod(a, b)
}

func power(z, a, b *big.Int) *big.Int {
	if b.Sign() < 0 || a.Sign() == 0 && b.Sign() == 0 {
		sets.Failf("%s ^ %s is not defined", a, b)
	}
	if a.BitLen() > 1 {
		boundBits(b.BitLen() << 15)
		boundBits((a.BitLen() - 1) * int(b.Int64()))
	}
	return z.Exp(a, b, nil)
}

func init() {
	exact("Naturals", "+", (*big.Int).Add)
	exact("Naturals", "-", (*big.Int).Sub)
	exact("Naturals", "*", (*big.Int).Mul)
	exact("Naturals", `\div`, quotient)
	exact("Naturals", "%", remainder)
	exact("Naturals", "^", power)
	holdsBySign := map[string][3]bool{"<": {true}, "<=": {true, true}, ">": {2: true}, ">=": {1: true, true}}
	for name, holds := range holdsBySign {
		define("Naturals", name+" 00", func(c *Call) value.Value {
			return value.Bool(holds[1+c.Args[0].BigInt().Cmp(c.Args[1].BigInt())])
		})
	}
	define("Naturals", ".. 00", func(c *Call) value.Value { return sets.Interval(c.Args[0], c.Args[1]) })
	define("Integers", "-. 0", func(c *Call) value.Value { return value.BigInt(new(big.Int).Neg(c.Args[0].BigInt())) })

	exact("Bitwise", "&", (*big.Int).And)
	exact("Bitwise", "|", (*big.Int).Or)
	exact("Bitwise", "^^", (*big.Int).Xor)
	define("Bitwise", "shiftR 00", func(c *Call) value.Value {
		return value.BigInt(new(big.Int).Rsh(c.Args[0].BigInt(), uint(max(c.Args[1].Int(), 0))))
	})
	define("Bitwise", "Not 0", func(c *Call) value.Value {
		n := c.Args[0].BigInt()
		ones := new(big.Int).Lsh(big.NewInt(1), uint(n.BitLen()))
		return value.BigInt(n.Xor(n, ones.Sub(ones, big.NewInt(1))))
	})
}
