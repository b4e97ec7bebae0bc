package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tlatrace/tlatrace/internal/builtin"
	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/input"
	"github.com/tlatrace/tlatrace/internal/input/mapping"
	"github.com/tlatrace/tlatrace/internal/jsonval"
	"github.com/tlatrace/tlatrace/internal/machine"
	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/tla/value"
	"github.com/tlatrace/tlatrace/validator"
)

// inputFlags say which spec to use, and how to read traces against it.
type inputFlags struct {
	*app
	cmd     *cobra.Command
	options validator.Options
	// checkFlags are those that say what a trace is checked against, and how.
	checkFlags []*pflag.Flag

	spec, engine, config, init, next string
	libs, constants                  []string
	mapping, memory, timeUnit        string
	skew                             time.Duration
	lateness                         *time.Duration
}

// complete offers fixed words for a flag, or files with these endings.
func complete(cmd *cobra.Command, flag string, directive cobra.ShellCompDirective, words ...string) {
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(words, directive)) // fails only for an unknown flag
}

// modelFlags adds the flags that fix a spec's constants and properties.
func (a *app) modelFlags(cmd *cobra.Command) *inputFlags {
	in, f := &inputFlags{app: a, cmd: cmd}, cmd.Flags()
	f.StringVar(&in.engine, "engine", "go", "for a built-in spec, use its Go encoding or its module: `go|tla`")
	f.StringVar(&in.config, "config", "", "a TLC configuration `FILE`, or none (default: the .cfg beside the spec)")
	f.StringVar(&in.init, "init", "", "the initial predicate's `NAME` (default Init)")
	f.StringVar(&in.next, "next", "", "the next-state relation's `NAME` (default Next)")
	f.StringArrayVar(&in.libs, "lib", nil, "look for modules in `DIR` too, before TLA_PATH")
	f.StringSliceVar(&in.options.Invariants, "invariant", nil, "also check the invariant `NAME`")
	f.StringSliceVar(&in.options.Properties, "property", nil, "also check the property `NAME`")
	f.BoolVar(&in.options.NoInvariants, "no-invariants", false, "check steps only")
	f.StringArrayVar(&in.constants, "const", nil, "give a constant, as `NAME=JSON`")
	f.StringVar(&in.options.ConstantsFile, "constants", "", "read constants from the JSON objects in `FILE`")
	f.DurationVar(&in.options.Timeout, "timeout", 0, "give up, as inconclusive, after this `DURATION` (such as 30s)")
	f.IntVar(&in.options.MaxStates, "max-states", 0, "give up, as inconclusive, after `N` states")
	f.StringVar(&in.memory, "max-memory", "",
		"give up, as inconclusive, at this `SIZE` (default 4GB, or less on a small machine)")
	complete(cmd, "engine", cobra.ShellCompDirectiveNoFileComp, "go", "tla")
	complete(cmd, "config", cobra.ShellCompDirectiveFilterFileExt, "cfg")
	return in
}

// traceFlags adds the flags of the commands that read traces against a spec.
func (a *app) traceFlags(cmd *cobra.Command) *inputFlags {
	in, f := a.modelFlags(cmd), cmd.Flags()
	f.StringVar(&in.spec, "spec", "",
		"a built-in spec's `NAME`, or a .tla file (default: the one in the trace's header)")
	f.StringVar(&in.mapping, "map", "", "turn a program's own log into events by the mapping `FILE`")
	f.StringVar(&in.options.Instance, "instance", "", "take only the events of the instance `NAME`")
	f.IntVar(&in.options.Hidden, "hidden", 0, "allow up to `N` unlogged steps before each event")
	f.DurationVar(&in.skew, "skew", 0,
		"order events by their start and end times, whose clocks differ by up to this `DURATION`")
	f.StringVar(&in.timeUnit, "time-unit", "", "read each start and end that is a number in this unit: `s|ms|us|ns`")
	f.BoolVar(&in.options.Strict, "strict", false, "make an error of each warning, and of each line that no rule takes")
	f.StringVar(&in.options.Null, "null", "", "the constant or definition `NAME` that JSON null stands for")
	complete(cmd, "spec", cobra.ShellCompDirectiveDefault, a.specNames()...)
	complete(cmd, "time-unit", cobra.ShellCompDirectiveNoFileComp, "s", "ms", "us", "ns")
	complete(cmd, "map", cobra.ShellCompDirectiveFilterFileExt, "yaml", "yml")
	f.VisitAll(func(flag *pflag.Flag) { in.checkFlags = append(in.checkFlags, flag) })
	return in
}

// limitFlags bound a check, and change no verdict that it reaches.
var limitFlags = []string{"timeout", "max-states", "max-memory"}

// given returns the check's flags as they were set, but for some.
func (in *inputFlags) given(but ...string) (words []string) {
	for _, f := range in.checkFlags {
		if !f.Changed || slices.Contains(but, f.Name) {
			continue
		}
		values := []string{f.Value.String()}
		if list, ok := f.Value.(pflag.SliceValue); ok {
			values = list.GetSlice()
		}
		for _, value := range values {
			if f.NoOptDefVal == "" {
				words = append(words, "--"+f.Name, value)
			} else {
				words = append(words, strings.TrimSuffix("--"+f.Name+"="+value, "="+f.NoOptDefVal))
			}
		}
	}
	return words
}

// parse checks the flags, and returns the spec that --spec names, if any.
func (in *inputFlags) parse() (spec specmap.Spec, err error) {
	o := &in.options
	o.Lookup, o.Stdin, o.Output = in.findSpec, in.stdin, printable{in.stderr}
	switch {
	case in.engine != "go" && in.engine != "tla":
		return nil, fmt.Errorf("--engine must be go or tla, not %q", in.engine)
	case o.Hidden < 0 || o.MaxStates < 0 || o.Timeout < 0 || in.skew < 0 || o.Workers < 0:
		return nil, errors.New("counts and durations cannot be negative")
	case o.NoInvariants && len(o.Invariants) > 0:
		return nil, errors.New("--invariant and --no-invariants contradict each other")
	}
	if in.cmd.Flags().Changed("skew") {
		o.Skew = &in.skew
	}
	if o.TimeUnit, err = mapping.ParseUnit(in.timeUnit); err != nil {
		return nil, fmt.Errorf("--time-unit %w", err)
	}
	if in.memory != "" {
		size, err := humanize.ParseBytes(in.memory)
		if err != nil || size < 32e6 || size > 1<<60 {
			return nil, fmt.Errorf("--max-memory needs a size of at least 32MB, such as 500MB or 8GB, not %q",
				in.memory)
		}
		o.MaxMemory = int64(size)
	}
	if err := errors.Join(in.parseConstants(), in.readMapping()); err != nil {
		return nil, err
	}
	if in.cmd.Flags().Changed("hidden") && o.Hidden == 0 && o.Mapping != nil { // in Options, zero means unset
		o.Mapping.Hidden = specmap.Hidden{}
	}
	if in.spec == "" {
		return nil, nil
	}
	return in.findSpec(in.spec)
}

func (in *inputFlags) parseConstants() error {
	in.options.Constants = map[string]value.Value{}
	for _, given := range in.constants {
		name, text, ok := strings.Cut(given, "=")
		if !ok {
			return fmt.Errorf("--const %s: expected NAME=JSON", given)
		}
		v, err := jsonval.Parse(text)
		if err != nil {
			return fmt.Errorf(`--const %s: %w; a string needs quotes, as in '%[1]s="text"'`, name, err)
		}
		in.options.Constants[strings.TrimSpace(name)] = v
	}
	return nil
}

func (in *inputFlags) readMapping() error {
	if in.mapping == "" {
		return nil
	}
	f, err := os.Open(in.mapping)
	if err != nil {
		return diag.Pos{File: in.mapping}.Wrap(err)
	}
	defer f.Close()
	in.options.Mapping, err = specmap.ReadMapping(in.mapping, f)
	return err
}

// inputs returns the files, other than traces, that the flags name.
func (in *inputFlags) inputs() []string {
	names := []string{
		in.spec,
		strings.TrimSuffix(in.spec, ".tla") + ".cfg",
		in.config,
		in.mapping,
		in.options.ConstantsFile,
	}
	return slices.DeleteFunc(
		names,
		func(name string) bool { return name == "" },
	) // as a path, that is the working folder
}

func (a *app) specNames() (names []string) {
	for _, e := range a.encodings {
		names = append(names, e.Name)
	}
	return names
}

// findSpec returns the spec of a name or a path.
func (in *inputFlags) findSpec(name string) (specmap.Spec, error) {
	i := slices.Index(in.specNames(), name)
	module := tla.Spec{File: name, Config: in.config, Init: in.init, Next: in.next, Lib: in.libs}
	switch _, err := os.Stat(name + ".tla"); {
	case i >= 0 && in.engine == "go" && in.config+in.init+in.next == "":
		return in.encodings[i], nil
	case i >= 0 && len(in.encodings[i].Modules) == 0:
		return nil, fmt.Errorf("%s is written in Go, and names no .tla module", name)
	case i >= 0:
		return builtin.ModuleOf(in.encodings[i], module), nil
	case err == nil: // as TLC allows
		module.File += ".tla"
	case !strings.EqualFold(filepath.Ext(name), ".tla"):
		return nil, fmt.Errorf("unknown spec %q%s", name, diag.Suggest(name, in.specNames()))
	}
	return module, nil
}

// setup is the flags' say about the spec, for the commands that open it themselves.
func (in *inputFlags) setup(purpose machine.Purpose) (machine.Setup, error) {
	o := &in.options
	constants, err := input.Constants(o.ConstantsFile, o.Constants)
	return machine.Setup{
		Purpose: purpose, Constants: constants, Invariants: o.Invariants, Properties: o.Properties,
		NoInvariants: o.NoInvariants,
		Null:         o.Null, Run: &machine.Run{}, Warn: func(warning error) { in.say("warning: %s", warning) },
	}, err
}

// describe opens the spec without needing its constants.
func (in *inputFlags) describe() (*machine.Info, error) {
	spec, err := in.parse()
	if err != nil {
		return nil, err
	}
	setup, err := in.setup(machine.Describing)
	if err != nil {
		return nil, err
	}
	m, err := spec.Open(in.cmd.Context(), setup)
	if err != nil {
		return nil, err
	}
	return m.Info(), nil
}
