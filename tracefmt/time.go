package tracefmt

import (
	"fmt"
	"math/big"
	"regexp"
	"time"
)

var decimal = regexp.MustCompile(`^-?\d{1,20}(\.\d{1,20})?([eE][+-]?\d)?$`)

// ParseTime reads an event's start or end as nanoseconds. It takes RFC 3339, or
// a number since the epoch whose size tells its unit: seconds below 1e11, then
// milliseconds, microseconds, and from 1e17 nanoseconds.
func ParseTime(text string) (int64, error) {
	for _, layout := range []string{time.RFC3339Nano, "2006-01-02T15:04:05.999999999Z0700"} {
		if t, err := time.Parse(layout, text); err == nil {
			if !time.Unix(0, t.UnixNano()).Equal(t) {
				return 0, fmt.Errorf("%.40q is not between the years 1678 and 2262; was the time ever set?", text)
			}
			return t.UnixNano(), nil
		}
	}
	if decimal.MatchString(text) {
		r, _ := new(big.Rat).SetString(text)
		size, _ := r.Float64()
		unit := int64(time.Second)
		for limit := 1e11; size >= limit && unit > 1; limit *= 1000 {
			unit /= 1000
		}
		r.Mul(r, big.NewRat(unit, 1))
		if n := new(big.Int).Quo(r.Num(), r.Denom()); n.IsInt64() {
			return n.Int64(), nil
		}
	}
	return 0, fmt.Errorf("%.40q is neither an RFC 3339 time nor a number of seconds", text)
}
