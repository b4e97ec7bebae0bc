package laws

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"
)

const loggers = 3

// drawClocks deals the lines of a run to loggers, who now and then hear from one another.
func drawClocks(t *rapid.T, run []line) (byLogger [loggers][]line) {
	var clocks [loggers][loggers]int
	for _, l := range run {
		own := rapid.IntRange(0, loggers-1).Draw(t, "logger")
		if heard := rapid.IntRange(0, 3*loggers-1).Draw(t, "hears from") - 2*loggers; heard >= 0 {
			for i, n := range clocks[heard] {
				clocks[own][i] = max(clocks[own][i], n)
			}
		}
		clocks[own][own]++
		l.more = fmt.Sprintf(`"logger":"%d","vclock":{"0":%d,"1":%d,"2":%d},`,
			own, clocks[own][0], clocks[own][1], clocks[own][2])
		byLogger[own] = append(byLogger[own], l)
	}
	return byLogger
}

// interleave mixes the loggers' lines, and keeps the order of each one's.
func interleave(t *rapid.T, byLogger [loggers][]line) (mixed []line) {
	var turns []int
	for i, lines := range byLogger {
		turns = append(turns, slices.Repeat([]int{i}, len(lines))...)
	}
	for _, i := range rapid.Permutation(turns).Draw(t, "turns") {
		mixed, byLogger[i] = append(mixed, byLogger[i][0]), byLogger[i][1:]
	}
	return mixed
}

func TestOrderOfLinesWithVectorClocks(t *testing.T) {
	check(t, func(c *trial) {
		run := untagged(c.T, c.run)
		by := drawClocks(c.T, run)
		want := c.accepts(ndjson(interleave(c.T, by)))
		for _, lines := range [][]line{slices.Concat(by[0], by[1], by[2]), slices.Concat(by[2], by[1], by[0])} {
			if c.accepts(ndjson(lines)) != want {
				c.Fatal("the order of concurrent lines changed the verdict")
			}
		}
		if !want && c.accepts(ndjson(run)) {
			c.Fatal("the run is rejected, though its clocks allow an order that is accepted")
		}
	})
}

const never = math.MaxInt64

// span is when an operation began and ended: between 0 and 15, or never.
type span struct {
	start, end int64
	outcome    string
}

func drawSpans(t *rapid.T, run []line) (spans []span) {
	for i := range run {
		start := max(0, 2*int64(i)-rapid.Int64Range(0, 6).Draw(t, "earlier"))
		length := rapid.SampledFrom([]int64{5, 3, 4, 0, 1, 2, never - start}).Draw(t, "length")
		outcome := rapid.SampledFrom([]string{"done", "done", "done", "done", "unknown"}).Draw(t, "outcome")
		spans = append(spans, span{start, start + length, outcome})
	}
	return spans
}

// timed gives each line a logger of its own, and a span.
func timed(run []line, spans []span, spell func(int64) string) []line {
	run = slices.Clone(run)
	for i, s := range spans {
		run[i].more = fmt.Sprintf(`"logger":"%d","start":%s,"end":%s,"#outcome":%q,`,
			i, spell(s.start), spell(s.end), s.outcome)
	}
	return run
}

func decimal(n int64) string { return strconv.FormatInt(n, 10) }

// scientific writes 1700 as 1.700e+3.
func scientific(n int64) string {
	digits, isNegative := strings.CutPrefix(decimal(n), "-")
	text := fmt.Sprintf("%s.%s0e+%d", digits[:1], digits[1:], len(digits)-1)
	if isNegative {
		return "-" + text
	}
	return text
}

func (c *trial) drawSkew() time.Duration {
	skew := time.Duration(rapid.IntRange(0, 2).Draw(c.T, "skew"))
	if c.options.Skew = &skew; skew > 0 { // without a skew the unit cannot matter, so it is left to be guessed
		c.options.TimeUnit = time.Nanosecond
	}
	return skew
}

func TestOrderOfLinesWithTimes(t *testing.T) {
	check(t, func(c *trial) {
		c.drawSkew()
		run := timed(untagged(c.T, c.run), drawSpans(c.T, c.run), decimal)
		want, backward := c.accepts(ndjson(run)), slices.Clone(run)
		slices.Reverse(backward)
		if c.accepts(ndjson(backward)) != want || c.accepts(ndjson(rapid.Permutation(run).Draw(c.T, "order"))) != want {
			c.Fatal("the order of concurrent lines changed the verdict")
		}
	})
}

func TestShiftingAndScalingTimes(t *testing.T) {
	check(t, func(c *trial) {
		spans, skew := drawSpans(c.T, c.run), c.drawSkew()
		if rapid.Bool().Draw(c.T, "runs backwards") { // then times that are rounded together turn it into a good run
			slices.Reverse(spans)
		}
		want := c.accepts(ndjson(timed(c.run, spans, decimal)))

		scale := rapid.SampledFrom([]int64{1, 7, 1e3, 1e9, 1e15}).Draw(c.T, "scale")
		origins := []int64{0, -6, 1e3, 1.7e9, 1e11, 1.7e12, 1e14, 1e17, 1.7e18, math.MaxInt64}
		origin := rapid.SampledFrom(origins).Draw(c.T, "origin")
		origin = min(origin, math.MaxInt64-9*scale) - 6*scale // the run lies on both sides of it
		spell := decimal
		if rapid.Bool().Draw(c.T, "with exponents") {
			spell = scientific
		}
		if first := origin + scale*spans[0].start; first/1e11 == 17 && scale >= 1e12 {
			c.options.TimeUnit = time.Nanosecond // it passes for a date of our day, and the others would not fit
		}
		c.options.Skew = new(skew * time.Duration(scale))
		moved := timed(c.run, spans, func(n int64) string {
			if n == never {
				return spell(never)
			}
			return spell(origin + scale*n)
		})
		if c.accepts(ndjson(moved)) != want {
			c.Fatal("shifting and scaling the times changed the verdict")
		}
	})
}
