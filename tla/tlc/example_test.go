package tlc_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/tlatrace/tlatrace/specmap/twophase"
	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/tla/tlc"
	"github.com/tlatrace/tlatrace/validator"
)

func ExampleGenerate() {
	dir, err := os.MkdirTemp("", "second-opinion")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	trace := strings.NewReader(`{"#trace":1,"constants":{"RM":["r1"]}}
{"event":"RMPrepare","event_args":["r1"]}
`)
	ctx := context.Background()
	folder, err := tlc.Generate(ctx, twophase.Spec, []string{"-"}, dir, validator.Options{Stdin: trace})
	if err != nil {
		fmt.Println(err)
		return
	}
	// folder.Run(ctx) would ask TLC. Without Java, the same module can be checked here.
	result := validator.Check(ctx, &tla.Spec{File: filepath.Join(folder.Dir, folder.Module+".tla")},
		validator.Options{})
	fmt.Println(folder.Module, result.Verdict)
	// Output: TwoPhaseTrace accepted
}
