package api

import (
	"errors"
	"io"
	"regexp"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/tlatrace/tlatrace/tracefmt"
)

var goodLines = []string{
	`{"#trace":1}`,
	`{"#trace":1,"spec":"paxos","constants":{"Acceptor":["a1"],"None":{"#model":"None"}},"complete":["msgs"]}`,
	`{}`,
	`{"event":"Send","event_args":[1,"a",true,null,[1],{"k":2}],"bind":{"m":{"#tup":[1,2]}}}`,
	`{"clock":3,"vclock":{"a":1},"logger":7,"seq":1,"instance":"k","desc":"d","source":"a.go:1","trace_id":"1",` +
		`"span_id":"2"}`,
	`{"level":"info","tags":["a"],"start":"2026-01-02T03:04:05Z","end":1767323045.5,"x":[]}`,
	`{"#start":"midrun","#vars":{"clock":[{"op":"Update","args":[{"#bigint":"-12345678901234567890"}]}]}}`,
	`{"x":[{"op":"Put","path":["a",1],"args":[1,{"#map":[[1,{"#set":[]}]]}]},{"op":"Clear"},{"op":"Init","args":[0]}]}`,
}

var badLines = []string{
	`"text"`,
	`{"#trace":2}`,
	`{"#trace":1,"event":"Send"}`,
	`{"#trace":1,"complete":"msgs"}`,
	`{"event":1}`,
	`{"event_args":{"a":1}}`,
	`{"bind":[1]}`,
	`{"clock":"3"}`,
	`{"clock":1.5}`,
	`{"vclock":{"a":"1"}}`,
	`{"source":[{"op":"Clear"}]}`,
	`{"#start":"later"}`,
	`{"#vars":{"x":1}}`,
	`{"x":[{"op":"Updat","args":[1]}]}`,
	`{"x":[{"op":"Update"}]}`,
	`{"x":[{"op":"Put","args":[1]}]}`,
	`{"x":[{"op":"Clear","args":[1,2]}]}`,
	`{"x":[{"op":"Clear","paht":[]}]}`,
	`{"x":[{"op":"Clear"},{"path":[]}]}`,
	`{"event_args":[{"#set":1}]}`,
	`{"event_args":[{"#set":[],"k":1}]}`,
	`{"event_args":[[{"#map":[[1]]}]]}`,
	`{"event_args":[{"k":{"#bigint":"1x"}}]}`,
}

// TestSchemaAgreesWithTheReader also tries the lines that docs/format.md shows.
func TestSchemaAgreesWithTheReader(t *testing.T) {
	schema, err := jsonschema.NewCompiler().Compile("../docs/trace-line.schema.json")
	if err != nil {
		t.Fatal(err)
	}
	shown := regexp.MustCompile(`(?m)^\{".*`).FindAllString(read(t, "../docs/format.md"), -1)
	for good, lines := range map[bool][]string{true: append(shown, goodLines...), false: badLines} {
		for _, line := range lines {
			parsed, err := jsonschema.UnmarshalJSON(strings.NewReader(line))
			if err != nil {
				t.Fatal(err)
			}
			if bySchema, byReader := schema.Validate(parsed), readLine(line); (bySchema == nil) != good ||
				(byReader == nil) != good {
				t.Errorf("%s\ngood: %v\nschema: %v\nreader: %v", line, good, bySchema, byReader)
			}
		}
	}
}

func readLine(line string) error {
	reader, err := tracefmt.NewReader("line", strings.NewReader(line+"\n"), tracefmt.Options{Timed: true})
	if err == nil {
		_, err = reader.Next()
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}
