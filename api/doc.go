// Package api holds no code. Its tests compare what tlatrace promises, in
// api.txt and in the manual, with what it does.
//
// After an addition to the public surface, record it with
//
//	go test ./api -run TestSurface -update
package api
