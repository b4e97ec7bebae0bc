// Package textfile is the one place where users' files become UTF-8 text, and
// where results become files.
package textfile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"

	"github.com/tlatrace/tlatrace/internal/diag"
	"github.com/tlatrace/tlatrace/internal/limits"
)

// Decode returns r as UTF-8 with no byte-order mark and with LF for CRLF and
// CR. Gzip, UTF-16 and UTF-32 are recognised by content.
func Decode(r io.Reader) (io.Reader, error) {
	packed := &counter{r: r}
	in := bufio.NewReaderSize(packed, 64<<10)
	if head, _ := in.Peek(2); string(head) == "\x1f\x8b" {
		unpacked, err := gzip.NewReader(in)
		if err != nil {
			return nil, fmt.Errorf("damaged gzip data: %w", err)
		}
		in = bufio.NewReader(&inflater{r: unpacked, packed: packed})
	}
	head, err := in.Peek(4)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if decoder := wideDecoder(head); decoder != nil {
		in = bufio.NewReader(transform.NewReader(in, decoder))
	}
	for {
		if head, _ = in.Peek(len(BOM)); string(head) != BOM {
			return &newlines{r: in}, nil
		}
		_, _ = in.Discard(len(BOM)) // cannot fail after Peek
	}
}

// BOM is the byte-order mark in UTF-8.
const BOM = "\xef\xbb\xbf"

func wideDecoder(head []byte) transform.Transformer {
	starts := func(prefix string) bool { return bytes.HasPrefix(head, []byte(prefix)) }
	switch {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM).NewDecoder()
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM).NewDecoder()
	case starts("\xff\xfe"), len(head) == 4 && head[0] != 0 && head[1] == 0 && head[2] != 0 && head[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder()
	case starts("\xfe\xff"), len(head) == 4 && head[0] == 0 && head[1] != 0 && head[2] == 0 && head[3] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder()
	}
	return nil
}

type counter struct {
	r io.Reader
	n int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.n += int64(n)
	return n, err
}

type inflater struct {
	r      io.Reader
	packed *counter
	n      int64
}

func (z *inflater) Read(p []byte) (int, error) {
	n, err := z.r.Read(p)
	if z.n += int64(n); z.n > limits.InflateFree && z.n > z.packed.n*limits.InflateRatio {
		return 0, fmt.Errorf("the gzip data grows past the limit of %d times its size; unpack it first",
			limits.InflateRatio)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		err = fmt.Errorf("damaged gzip data: %w", err)
	}
	return n, err
}

// newlines turns each line ending into LF. CR CR LF, which a second conversion
// to CRLF leaves, is one ending.
type newlines struct {
	r       *bufio.Reader
	returns int // CRs read, and not yet written as line endings
}

func (l *newlines) Read(p []byte) (int, error) {
	if len(p) == 0 {
		return 0, nil
	}
	for {
		_, err := l.r.Peek(1)
		ready, _ := l.r.Peek(l.r.Buffered())
		switch {
		case len(ready) > 0 && ready[0] == '\r':
			l.returns++
			_, _ = l.r.Discard(1) // cannot fail after Peek
			continue
		case len(ready) > 0 && ready[0] == '\n':
			l.returns = 0
		case l.returns > 0:
			l.returns--
			p[0] = '\n'
			return 1, nil
		case err != nil:
			return 0, err
		}
		if i := bytes.IndexByte(ready, '\r'); i >= 0 {
			ready = ready[:i]
		}
		return l.r.Discard(copy(p, ready))
	}
}

// ReadAll returns all the text of r. Errors name the file.
func ReadAll(name string, r io.Reader) (string, error) {
	at := diag.Pos{File: name}
	text, err := Decode(r)
	if err != nil {
		return "", at.Wrap(err)
	}
	all, err := io.ReadAll(io.LimitReader(text, limits.FileBytes+1))
	if err != nil {
		return "", at.Wrap(err)
	}
	if len(all) > limits.FileBytes {
		return "", at.Errorf("the file is larger than the limit of %d MB", limits.FileBytes>>20)
	}
	return string(all), nil
}

// Read returns the text of a file.
func Read(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", diag.Pos{File: path}.Wrap(err)
	}
	defer f.Close()
	return ReadAll(path, f)
}
