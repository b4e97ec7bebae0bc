package report

import (
	"encoding/xml"
	"io"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/validator"
)

type junitSuite struct {
	XMLName  xml.Name    `xml:"testsuite"`
	Name     string      `xml:"name,attr"`
	Tests    int         `xml:"tests,attr"`
	Failures int         `xml:"failures,attr"`
	Errors   int         `xml:"errors,attr"`
	Cases    []junitCase `xml:"testcase"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	File    string        `xml:"file,attr,omitempty"`
	Line    int           `xml:"line,attr,omitempty"`
	Failure *junitProblem `xml:"failure"`
	Error   *junitProblem `xml:"error"`
	Output  string        `xml:"system-out,omitempty"`
}

type junitProblem struct {
	Message string `xml:"message,attr"`
	Type    string `xml:"type,attr"`
	Text    string `xml:",chardata"`
}

// JUnit writes one test case for each result. An inconclusive result is an
// error there, since most CI systems count a skipped test as a pass.
func JUnit(w io.Writer, results ...*validator.Result) error {
	suite := junitSuite{Name: "tlatrace", Tests: len(results)}
	for _, r := range results {
		var p page
		p.result(r, true)
		p.facts(otherWarnings(r))
		c := junitCase{Name: diag.Printable(r.Trace), Class: diag.Printable(r.Spec)}
		switch r.Verdict {
		case validator.Accepted:
			c.Output = p.String()
		case validator.Rejected:
			suite.Failures++
			c.File, c.Line = diag.Printable(r.Failure.File), r.Failure.Line
			c.Failure = &junitProblem{
				diag.Printable(place(r.Failure.File, r.Failure.Line) + ": " + headline(r)),
				r.Failure.Kind,
				p.String(),
			}
		case validator.Inconclusive:
			suite.Errors++
			c.Error = &junitProblem{diag.Printable(r.Cutoff.Reason), string(r.Verdict), p.String()}
		default:
			suite.Errors++
			c.Error = &junitProblem{diag.Printable(r.Error.Error()), string(r.Verdict), p.String()}
		}
		suite.Cases = append(suite.Cases, c)
	}
	text, err := xml.MarshalIndent(struct {
		XMLName xml.Name `xml:"testsuites"`
		Suite   junitSuite
	}{Suite: suite}, "", "  ")
	if err != nil {
		return err
	}
	_, err = io.WriteString(w, xml.Header+string(text)+"\n")
	return err
}
