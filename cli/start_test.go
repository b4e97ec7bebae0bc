package cli

import (
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"testing"
)

// Every run pays for what a package makes as it starts, and a short run does little else.
func TestPackagesMakeLittleAsTheyStart(t *testing.T) {
	self := exec.Command(os.Args[0], "-test.run=^$")
	self.Env = append(os.Environ(), "GODEBUG=inittrace=1")
	trace, err := self.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, trace)
	}
	ours := regexp.MustCompile(`(?m)^init \S+/tlatrace/(?:internal|tla|specmap|tracefmt|validator)\b.* (\d+) bytes`)
	total, lines := 0, ""
	for _, found := range ours.FindAllStringSubmatch(string(trace), -1) {
		bytes, _ := strconv.Atoi(found[1]) // the pattern has only digits
		total, lines = total+bytes, lines+"\n"+found[0]
	}
	if total == 0 || total > 200<<10 {
		t.Errorf("%d KB are allocated before main; see package lazy%s", total>>10, lines)
	}
}
