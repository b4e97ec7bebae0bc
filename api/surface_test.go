package api

import (
	"flag"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/cli"
	"github.com/tlatrace/tlatrace/validator"
)

const module = "github.com/tlatrace/tlatrace/"

var update = flag.Bool("update", false, "rewrite api.txt from the code")

// TestSurface compares api.txt with the code. Each line stands by itself, so a
// line that goes is a promise broken.
func TestSurface(t *testing.T) {
	current := slices.Concat(exportedNames(t), commands(t, "tlatrace"),
		jsonFields("", reflect.TypeFor[validator.Result]()))
	slices.Sort(current)
	if *update {
		if err := os.WriteFile("api.txt", []byte(strings.Join(current, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	recorded := strings.Split(strings.TrimSpace(read(t, "api.txt")), "\n")
	for _, line := range recorded {
		if !slices.Contains(current, line) {
			t.Errorf("removed or changed, which breaks users: %s", line)
		}
	}
	for _, line := range current {
		if !slices.Contains(recorded, line) {
			t.Errorf("new; if it is to be kept for good, record it with -update: %s", line)
		}
	}
}

func read(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

func goList(t *testing.T, args ...string) []string {
	list := exec.CommandContext(t.Context(), "go", append([]string{"list"}, args...)...)
	list.Stderr = t.Output()
	out, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	return strings.Split(strings.TrimSpace(string(out)), "\n")
}

// publicPackages returns the compiler's export file for each importable package.
func publicPackages(t *testing.T) map[string]string {
	private := regexp.MustCompile(`/(internal|examples|api|cmd|tools)(/|$)`)
	paths, files := slices.DeleteFunc(goList(t, "../..."), private.MatchString), map[string]string{}
	for _, line := range goList(t, append([]string{"-export", "-f", "{{.ImportPath}} {{.Export}}"}, paths...)...) {
		path, file, _ := strings.Cut(line, " ")
		files[path] = file
	}
	return files
}

func exportedNames(t *testing.T) (lines []string) {
	files := publicPackages(t)
	packages := importer.ForCompiler(
		token.NewFileSet(),
		"gc",
		func(path string) (io.ReadCloser, error) { return os.Open(files[path]) },
	)
	for path := range files {
		pkg, err := packages.Import(path)
		if err != nil {
			t.Fatal(err)
		}
		qualify := func(other *types.Package) string {
			if other == pkg {
				return ""
			}
			return other.Name()
		}
		for _, name := range pkg.Scope().Names() {
			if token.IsExported(name) {
				for _, line := range describe(pkg.Scope().Lookup(name), qualify) {
					lines = append(lines, "go "+strings.TrimPrefix(path, module)+": "+line)
				}
			}
		}
	}
	return lines
}

func describe(object types.Object, qualify types.Qualifier) []string {
	declaration := types.ObjectString(object, qualify)
	switch object := object.(type) {
	case *types.Const:
		return []string{declaration + " = " + object.Val().ExactString()}
	case *types.TypeName:
		if _, isStruct := object.Type().Underlying().(*types.Struct); isStruct {
			head, _, _ := strings.Cut(declaration, "{")
			declaration = head
		}
		return append(members(object, qualify), declaration)
	}
	return []string{declaration}
}

func members(name *types.TypeName, qualify types.Qualifier) (lines []string) {
	if fields, isStruct := name.Type().Underlying().(*types.Struct); isStruct {
		for i := range fields.NumFields() {
			if f := fields.Field(i); f.Exported() {
				lines = append(lines, strings.TrimSpace(fmt.Sprintf("type %s, field %s %s %s",
					name.Name(), f.Name(), types.TypeString(f.Type(), qualify), fields.Tag(i))))
			}
		}
	}
	byValue := types.NewMethodSet(name.Type())
	for method := range types.NewMethodSet(types.NewPointer(name.Type())).Methods() {
		if m := method.Obj(); m.Exported() {
			kind := "method"
			if byValue.Lookup(nil, m.Name()) == nil {
				kind = "pointer method"
			}
			lines = append(
				lines,
				fmt.Sprintf(
					"type %s, %s %s%s",
					name.Name(),
					kind,
					m.Name(),
					strings.TrimPrefix(types.TypeString(m.Type(), qualify), "func"),
				),
			)
		}
	}
	return lines
}

var (
	commandHelp = regexp.MustCompile(`(?m)^  (\w+) `)
	flagHelp    = regexp.MustCompile(`(?m)^ +(?:(-\w), )?(--[\w-]+(?: \S+)?)  `)
)

// commands lists a command and those below it, with the flags that their help shows.
func commands(t *testing.T, command string) []string {
	var help strings.Builder
	if code := cli.Run(t.Context(), append(strings.Fields(command)[1:], "--help"), nil, &help, t.Output()); code != 0 {
		t.Fatalf("%s --help exits with %d", command, code)
	}
	section := func(title string) string {
		_, rest, _ := strings.Cut(help.String(), "\n"+title+":\n")
		text, _, _ := strings.Cut(rest, "\n\n")
		return text
	}
	lines := []string{"command " + command}
	for _, found := range flagHelp.FindAllStringSubmatch(section("Flags"), -1) {
		lines = append(lines, strings.TrimSuffix("command "+command+": "+found[2]+", "+found[1], ", "))
	}
	for _, found := range commandHelp.FindAllStringSubmatch(section("Available Commands"), -1) {
		lines = append(lines, commands(t, command+" "+found[1])...)
	}
	return lines
}

// jsonFields lists the paths in a JSON report, each with its kind. It does not
// follow a struct into itself.
func jsonFields(path string, of reflect.Type, within ...reflect.Type) (lines []string) {
	if slices.Contains(within, of) {
		return []string{"json " + path + ": as its parent"}
	}
	switch of.Kind() {
	case reflect.Pointer:
		return jsonFields(path, of.Elem(), within...)
	case reflect.Slice:
		return jsonFields(path+"[]", of.Elem(), within...)
	case reflect.Map:
		return jsonFields(path+".*", of.Elem(), within...)
	case reflect.Struct:
		for field := range of.Fields() {
			if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); field.IsExported() && name != "-" {
				lines = append(lines, jsonFields(path+"."+name, field.Type, append(within, of)...)...)
			}
		}
		return lines
	}
	return []string{"json " + path + ": " + of.Kind().String()}
}
