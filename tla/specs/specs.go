// Package specs holds the TLA+ modules of the built-in specs. Each .cfg file is
// a small model that TLC accepts as it is.
package specs

import "embed"

// FS holds the .tla and .cfg files.
//
//go:embed *.tla *.cfg
var FS embed.FS
