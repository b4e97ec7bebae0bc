package main

import (
	"bytes"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/tlatrace/tlatrace/specmap"
	"github.com/tlatrace/tlatrace/tla"
	"github.com/tlatrace/tlatrace/validator"
	"github.com/tlatrace/tlatrace/validator/report"
)

func read(t *testing.T, name string) string {
	text, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func validate(t *testing.T, bug bool) (*validator.Result, string) {
	mapping, err := specmap.ReadMapping("mapping.yaml", strings.NewReader(read(t, "mapping.yaml")))
	if err != nil {
		t.Fatal(err)
	}
	var log, text bytes.Buffer
	run(&log, bug)
	options := validator.Options{Stdin: &log, Mapping: mapping, Strict: true}
	result := validator.Validate(t.Context(), &tla.Spec{File: "JobQueue.tla"}, []string{"-"}, options)
	if err := report.Text(&text, report.Style{}, result); err != nil {
		t.Fatal(err)
	}
	return result, text.String()
}

func TestCorrectQueueIsAccepted(t *testing.T) {
	if result, text := validate(t, false); result.Verdict != validator.Accepted || result.Events != 11 ||
		len(result.Unmatched) > 0 {
		t.Error(text)
	}
}

func TestStaleResultIsRejected(t *testing.T) {
	result, text := validate(t, true)
	if f := result.Failure; f == nil || f.Line != 8 || f.Action != "Finish" || f.Guard != "holder[j] = w" {
		t.Error(text)
	}
}

func TestMappingIsShort(t *testing.T) {
	if lines := strings.Count(read(t, "mapping.yaml"), "\n"); lines > 30 {
		t.Errorf("the mapping has %d lines", lines)
	}
}

func TestPageQuotesTheExample(t *testing.T) {
	_, rejection := validate(t, true)
	sources := map[string]string{
		"go":   read(t, "queue.go"),
		"tla":  read(t, "JobQueue.tla"),
		"yaml": read(t, "mapping.yaml"),
		"text": rejection,
	}
	squeeze := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	for language, source := range sources {
		block := regexp.MustCompile("(?s)```" + language + "\n(.*?)```").FindStringSubmatch(read(t,
			"../../docs/slog.md"))
		if block == nil || !strings.Contains(squeeze(source), squeeze(block[1])) {
			t.Errorf("the page's %s block is not in:\n%s", language, source)
		}
	}
}
