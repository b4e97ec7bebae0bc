package report

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"slices"
	"strings"

	"github.com/tlatrace/tlatrace/validator"
)

//go:embed web
var web embed.FS

// linesPerChunk sets how many log lines the page unpacks to show one.
const linesPerChunk = 1000

// packing is the level of compression: one of the quick ones, as a long run has much to pack.
const packing = 3

// htmlReport is the data behind the page. web/data.js reads it.
type htmlReport struct {
	Runs          []htmlRun                      `json:"runs"`
	Verdicts      string                         `json:"verdicts"`
	Groups        []failureGroup                 `json:"groups"`
	Coverage      map[string]*validator.Coverage `json:"coverage"`
	LinesPerChunk int                            `json:"linesPerChunk"`
}

// htmlRun is one result. Its bulk is packed, and unpacked only when it is shown.
type htmlRun struct {
	*validator.Result
	Headline string   `json:"headline"`
	Facts    []fact   `json:"facts"`
	Timeline packed   `json:"timeline"`
	Lines    []packed `json:"lines"`
}

// packed is JSON, compressed with gzip.
type packed []byte

// HTML writes one self-contained page for all the results. Those that were
// validated under Options.Record, and counterexamples, are drawn step by step.
// The page holds the traces' log lines, and a few lines of the spec and of the
// program around each place that is cited. It loads nothing from outside.
func HTML(w io.Writer, results ...*validator.Result) error {
	data := htmlReport{
		Runs: []htmlRun{}, Verdicts: countVerdicts(results), Groups: groupFailures(results),
		Coverage: CoverageBySpec(results...), LinesPerChunk: linesPerChunk,
	}
	zipper, _ := gzip.NewWriterLevel(nil, packing) // fails only for a level that does not exist
	for _, r := range results {
		run, err := newHTMLRun(r, zipper)
		if err != nil {
			return err
		}
		data.Runs = append(data.Runs, run)
	}
	text, err := json.Marshal(data) // which escapes "<", so nothing in it can end its element
	if err != nil {
		return err
	}
	style, script := asset("web/*.css"), asset("web/*.js")
	_, err = strings.NewReplacer(
		"{{style}}", style, "{{style-hash}}", policyHash(style),
		"{{script}}", script, "{{script-hash}}", policyHash(script),
		"{{data}}", string(text),
	).WriteString(w, asset("web/page.html"))
	return err
}

func newHTMLRun(r *validator.Result, zipper *gzip.Writer) (run htmlRun, err error) {
	run = htmlRun{Result: r, Headline: oneLine(r), Facts: slices.Concat(
		shrunk(r), worth(r), caveats(r), otherWarnings(r), hunted(r))}
	steps := initialStatesInPlace(r.Steps)
	if run.Timeline, err = packTimeline(zipper, newTimeline(r, steps)); err != nil {
		return run, err
	}
	for chunk := range slices.Chunk(steps, linesPerChunk) {
		lines, err := pack(zipper, logLines(chunk))
		if err != nil {
			return run, err
		}
		run.Lines = append(run.Lines, lines)
	}
	return run, nil
}

func pack(zipper *gzip.Writer, data any) (packed, error) {
	var b bytes.Buffer
	zipper.Reset(&b)
	if err := json.NewEncoder(zipper).Encode(data); err != nil {
		return nil, err
	}
	err := zipper.Close()
	return b.Bytes(), err
}

// packTimeline is pack, but never holds the whole text, which is many times the size of the result.
func packTimeline(zipper *gzip.Writer, t *timeline) (packed, error) {
	var b bytes.Buffer
	zipper.Reset(&b)
	rows, values := t.Rows, t.Values
	t.Rows, t.Values = nil, nil
	rest, err := json.Marshal(t)
	if err != nil {
		return nil, err
	}
	err = errors.Join(writeList(zipper, `{"rows":`, rows), writeList(zipper, `,"values":`, values),
		writeAll(zipper, []byte(","), rest[1:]), zipper.Close())
	return b.Bytes(), err
}

func writeList[T any](w io.Writer, before string, list []T) error {
	separator, err := "", writeAll(w, []byte(before+"["))
	for chunk := range slices.Chunk(list, linesPerChunk) {
		text, failed := json.Marshal(chunk)
		if failed != nil {
			return failed
		}
		separator, err = ",", errors.Join(err, writeAll(w, []byte(separator), text[1:len(text)-1]))
	}
	return errors.Join(err, writeAll(w, []byte("]")))
}

func writeAll(w io.Writer, parts ...[]byte) error {
	for _, part := range parts {
		if _, err := w.Write(part); err != nil {
			return err
		}
	}
	return nil
}

// asset joins the embedded files that match pattern, in the order of their names.
func asset(pattern string) string {
	var joined []byte
	names, _ := fs.Glob(web, pattern) // embedded files cannot fail to be read
	for _, name := range names {
		text, _ := web.ReadFile(name)
		joined = append(joined, text...)
	}
	// A browser hashes text without the carriage returns that a checkout may add.
	return strings.ReplaceAll(string(joined), "\r", "")
}

// policyHash names text in a Content-Security-Policy.
func policyHash(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "sha256-" + base64.StdEncoding.EncodeToString(sum[:])
}
