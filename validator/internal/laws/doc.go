// Package laws holds only tests: laws of verdicts, tried on generated specs and
// traces. They are seeded. To try more cases, or others:
//
//	go test ./validator/internal/laws -rapid.checks 5000 -rapid.seed 7
package laws
