package syntax

import (
	"unicode/utf8"

	"github.com/tlatrace/tlatrace/internal/diag"
)

// LinePos returns the line on which the span starts, with no column.
func (s Span) LinePos() diag.Pos {
	at := s.Pos()
	at.Col = 0
	return at
}

// Brief returns the span's text, cut short after limit bytes.
func (s Span) Brief(limit int) string {
	text := s.Text()
	if len(text) <= limit {
		return text
	}
	for !utf8.RuneStart(text[limit]) {
		limit--
	}
	return text[:limit] + "..."
}
