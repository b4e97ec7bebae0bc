// Command tlatrace checks that a run of a program is a behaviour of a TLA+ spec.
package main

import "github.com/tlatrace/tlatrace/cli"

func main() { cli.Main() }
