// Package eval is another name for the entry to package model.
package eval

import "github.com/tlatrace/tlatrace/tla/internal/model"

// Source is model.Source.
type Source = model.Source

// Open is model.Open.
var Open = model.Open
