package jsonval

import (
	"math/bits"
	"unicode/utf8"
)

// These functions look at eight bytes at once.

const (
	lowBits  = 0x0101010101010101
	highBits = 0x8080808080808080
)

func wordAt(text string, i int) uint64 {
	b := text[i : i+8]
	return uint64(b[0]) | uint64(b[1])<<8 | uint64(b[2])<<16 | uint64(b[3])<<24 |
		uint64(b[4])<<32 | uint64(b[5])<<40 | uint64(b[6])<<48 | uint64(b[7])<<56
}

// plainEnd returns the place of the first quote, backslash, control character or
// byte beyond ASCII from i on, or else the length of text.
func plainEnd(text string, i int) int {
	for ; i+8 <= len(text); i += 8 {
		w := wordAt(text, i)
		// A byte's high bit is set if it was, or if a subtraction wraps. Borrows spoil only later bytes.
		control, quote, backslash := w-' '*lowBits, (w^'"'*lowBits)-lowBits, (w^'\\'*lowBits)-lowBits
		if found := (w | control | quote | backslash) & highBits; found != 0 {
			return i + bits.TrailingZeros64(found)/8
		}
	}
	for i < len(text) && text[i] >= ' ' && text[i] != '"' && text[i] != '\\' && text[i] < utf8.RuneSelf {
		i++
	}
	return i
}

// likelyObject returns text up to the brace that closes its first, or nothing. It
// counts braces inside strings too, so it is only a guess.
func likelyObject(text string) string {
	depth := 0
	closes := func(c byte) bool {
		switch c {
		case '{':
			depth++
		case '}':
			depth--
		}
		return depth == 0
	}
	i := 0
	for ; i+8 <= len(text); i += 8 {
		// Only braces and a few rarer bytes reach the high bit.
		for found := (wordAt(text, i)&^highBits + (0x80-'{')*lowBits) & highBits; found != 0; found &= found - 1 {
			if at := i + bits.TrailingZeros64(found)/8; closes(text[at]) {
				return text[:at+1]
			}
		}
	}
	for ; i < len(text); i++ {
		if closes(text[i]) {
			return text[:i+1]
		}
	}
	return ""
}
