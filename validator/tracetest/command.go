package tracetest

import (
	"cmp"
	"maps"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tlatrace/tlatrace/internal/jsonval"
	"github.com/tlatrace/tlatrace/internal/runs"
	"github.com/tlatrace/tlatrace/internal/shell"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tla"
)

// anchored gives a module whole paths. A test runs in its package's folder, and
// its report is read wherever go test was started.
func anchored(spec specmap.Spec) specmap.Spec {
	if module, ok := spec.(*tla.Spec); ok {
		spec = *module
	}
	module, ok := spec.(tla.Spec)
	if !ok || module.FS != nil {
		return spec
	}
	module.File, module.Config = runs.Absolute(module.File), runs.Absolute(module.Config)
	module.Lib = slices.Clone(module.Lib)
	for i, dir := range module.Lib {
		module.Lib[i] = runs.Absolute(dir)
	}
	return module
}

// commandLine returns the command that validates the folder as the test did.
func (c *check) commandLine() string {
	return shell.CommandLine(slices.Concat([]string{"tlatrace", "validate"}, c.flags(), []string{c.dir})...)
}

// flags returns the test's spec and options as flags of validate.
func (c *check) flags() (words []string) {
	add := func(flag string, values ...string) {
		for _, value := range values {
			if value != "" {
				words = append(words, "--"+flag, value)
			}
		}
	}
	addIf := func(wanted bool, more ...string) {
		if wanted {
			words = append(words, more...)
		}
	}
	if c.spec != nil {
		add("spec", runs.SpecName(c.spec))
	}
	if module, ok := c.spec.(tla.Spec); ok {
		add("config", runs.Absolute(module.Config))
		add("init", module.Init)
		add("next", module.Next)
		add("lib", module.Lib...)
	}
	o := &c.options
	for _, name := range slices.Sorted(maps.Keys(o.Constants)) {
		add("const", name+"="+string(jsonval.Append(nil, o.Constants[name])))
	}
	add("constants", runs.Absolute(o.ConstantsFile))
	add("invariant", o.Invariants...)
	add("property", o.Properties...)
	add("null", o.Null)
	add("instance", o.Instance)
	if o.Mapping != nil {
		// One that was built in Go has no file. The command must fail rather than check without it.
		add("map", cmp.Or(runs.Absolute(o.Mapping.File), "<the test's mapping>"))
	}
	if o.Skew != nil {
		add("skew", o.Skew.String())
	}
	addIf(o.TimeUnit > 0, "--time-unit", strings.NewReplacer("1", "", "µ", "u").Replace(o.TimeUnit.String()))
	addIf(o.Hidden > 0, "--hidden", strconv.Itoa(o.Hidden))
	addIf(o.MaxStates > 0, "--max-states", strconv.Itoa(o.MaxStates))
	addIf(o.Timeout > 0, "--timeout", o.Timeout.String())
	addIf(o.NoInvariants, "--no-invariants")
	addIf(o.Strict, "--strict")
	return words
}

// testCommand returns the command that runs only the test of that name.
func testCommand(name string) string {
	levels := strings.Split(name, "/")
	for i, level := range levels {
		levels[i] = "^" + regexp.QuoteMeta(level) + "$"
	}
	dir, _ := os.Getwd() // if it is unknown, the reader knows the package
	return shell.CommandLine("go", "test", "-C", dir, "-count=1", "-run", strings.Join(levels, "/"))
}
