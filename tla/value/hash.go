package value

// A collection's hash is a sum over its entries, so a change updates it in
// constant time. An entry with the integer key k is weighted by base to the power
// k, modulo 2^64: moving a sequence's entries then multiplies their sum by one factor.

const (
	seedSet      = 0x2545f4914f6cdd1d
	seedFunction = 0x1b03738712fad5c9
	seedArray    = 0x3c6ef372fe94f82b
	seedModel    = 0x510e527fade682d1
	seedRule     = 0x1f83d9abfb41bd6b

	base = 0x5851f42d4c957f2d // odd, so it has negative powers too
)

// mix spreads the bits of a hash, so that sums of hashes do not cancel.
func mix(n int64) int64 {
	x := uint64(n) + 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return int64(x ^ x>>31)
}

// powers[i][b] is base to the power b<<(8*i).
var powers = func() (table [8][256]int64) {
	factor := int64(base)
	for i := range table {
		weight := int64(1)
		for b := range table[i] {
			table[i][b] = weight
			weight *= factor
		}
		factor = weight
	}
	return table
}()

func power(exponent int64) int64 {
	weight := powers[0][uint8(exponent)]
	for i, rest := 1, uint64(exponent)>>8; rest != 0; i, rest = i+1, rest>>8 {
		weight *= powers[i%8][uint8(rest)]
	}
	return weight
}

func pairHash(key, val Value) int64 {
	if key.o == smallInt {
		return power(key.n) * mix(val.n)
	}
	return mix(key.n*0x369dea0f31a53f85 + mix(val.n))
}
