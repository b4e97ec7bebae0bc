package shell

import "testing"

func TestCommandLine(t *testing.T) {
	want := `run --const 'A=["x"]' '' 'it'\''s $HOME' ./...`
	if got := CommandLine("run", "--const", `A=["x"]`, "", "it's $HOME", "./..."); got != want {
		t.Errorf("got %s", got)
	}
}
