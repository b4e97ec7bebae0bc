// Command tutorial is the box office of docs/tutorial.md, as it stands at the
// end of that page.
package main
