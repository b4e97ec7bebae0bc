package specmap

import (
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/terms"
)

// expressionKeys are the keys that hold TLA+.
var expressionKeys = []string{"define", "when", "after", "until", "tla", "pick"}

// expression finds where the TLA+ text of a scalar stands, and what YAML cut from its end.
func (d *mappingDecoder) expression(key, n *yaml.Node) terms.Expr {
	if n.Kind == yaml.AliasNode {
		n = n.Alias
	}
	if strings.TrimSpace(n.Value) == "" && key.Value != "when" { // an empty when has always been no condition
		d.fail(n, "%s is empty", key.Value)
	}
	if tag, _, _ := strings.Cut(d.textFrom(n), " "); strings.HasPrefix(tag, "!") && tag != "!!str" {
		d.fail(n, "YAML drops %s from this text, as a tag; in TLA+, not is ~", tag)
	}
	x := terms.Expr{Text: n.Value, Pos: diag.Pos{File: d.file, Line: n.Line, Col: n.Column}}
	switch {
	case n.Style&(yaml.LiteralStyle|yaml.FoldedStyle) != 0:
		x.Pos.Line++
		x.Pos.Col = 1 + d.indentOfBlock(n.Line)
	case n.Style&(yaml.SingleQuotedStyle|yaml.DoubleQuotedStyle) != 0:
		x.Pos.Col++
	default:
		x.Comment = d.commentAfter(n)
	}
	return x
}

// textFrom returns the rest of the line on which n starts.
func (d *mappingDecoder) textFrom(n *yaml.Node) string {
	if n.Line > len(d.lines) { // YAML knows more kinds of line break
		return ""
	}
	line := []rune(d.lines[n.Line-1])
	return string(line[min(n.Column-1, len(line)):])
}

// indentOfBlock measures the first line with text after the given one.
func (d *mappingDecoder) indentOfBlock(line int) int {
	for _, text := range d.lines[min(line, len(d.lines)):] {
		if strings.TrimSpace(text) != "" {
			return len(text) - len(strings.TrimLeft(text, " "))
		}
	}
	return 0
}

// commentAfter returns the comment that ends a plain scalar. The YAML library hangs such a comment
// on one of several nodes, so this looks at the text: the scalar's words, and then a #.
func (d *mappingDecoder) commentAfter(n *yaml.Node) string {
	text, want := d.textFrom(n), strings.Join(strings.Fields(n.Value), "")
	if n.Anchor != "" {
		text = strings.TrimPrefix(text, "&"+n.Anchor)
	}
	for next := n.Line; ; next++ {
		before, comment, found := strings.Cut(" "+strings.ReplaceAll(text, "\t", " "), " #")
		rest, goesOn := strings.CutPrefix(want, strings.Join(strings.Fields(before), ""))
		if found && goesOn && rest == "" {
			return strings.TrimSpace("#" + comment)
		}
		if !goesOn || next >= len(d.lines) || rest == "" {
			return ""
		}
		text, want = d.lines[next], rest
	}
}
