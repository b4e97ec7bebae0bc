package tail

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"slices"
)

// split mends a line that a rotation has cut in two, as it does if the writer flushes
// a buffer of fixed size. The whole line is read as the last of the older file.
type split struct {
	inLine bool   // the last byte that was read ends no line
	pulled []byte // the start of the next file, until its first line is whole
	mended bool   // only ahead is left to read
	ahead  []byte // to be read before anything else
}

// readLines reads the file's lines, with the end of its last one even if the next file has that.
func (f *File) readLines(p []byte) (int, error) {
	s := &f.split
	if len(s.ahead) == 0 && !s.mended {
		n, err := f.readOwn(p)
		if n > 0 {
			s.inLine = p[n-1] != '\n'
			w := f.writer
			w.start = append(w.start, p[:min(n, startBytes-len(w.start))]...)
		}
		if !errors.Is(err, io.EOF) {
			return n, err
		}
		if err := f.mend(); err != nil {
			return 0, err
		}
	}
	if len(s.ahead) == 0 {
		return 0, io.EOF
	}
	n := copy(p, s.ahead)
	s.ahead = s.ahead[n:]
	return n, nil
}

// mend takes the rest of f's last line from the next file, unless that starts with a line of its own.
func (f *File) mend() error {
	s, later := &f.split, f.writer.after(f)
	i := slices.IndexFunc(later, func(next *File) bool { return next.size > 0 })
	if !s.inLine || isPacked(f.writer.Name) || i < 0 && f.writer.watcher.stopped {
		s.mended = true
		return nil
	} else if i < 0 { // a copy or a packed file ends before the next has begun
		return ErrWait
	}
	next, chunk := later[i], make([]byte, 32<<10)
	for n := len(s.pulled); bytes.IndexByte(s.pulled[len(s.pulled)-n:], '\n') < 0 && len(s.pulled) < longestLine; {
		var err error
		if n, err = next.readLines(chunk); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		s.pulled = append(s.pulled, chunk[:n]...)
	}
	line, _, _ := bytes.Cut(s.pulled, []byte("\n"))
	if !f.writer.isLikeALine(line) {
		s.ahead, s.pulled = line, s.pulled[len(line):] // the line end stays, so that later lines keep their numbers
	}
	next.split.ahead = slices.Concat(s.pulled, next.split.ahead)
	s.pulled, s.mended = nil, true
	return nil
}

// longestLine is where the search for a line's end gives up. The reader refuses such a line.
const longestLine = 64 << 20

// startBytes of a line of text are enough to know the next by, as in "time=" or a year.
const startBytes = 4

// isLikeALine reports whether text is a JSON object, or starts as the writer's first line of other text does.
func (w *Writer) isLikeALine(text []byte) bool {
	if bytes.HasPrefix(text, []byte("{")) && json.Valid(text) {
		return true
	}
	return w.start[0] != '{' && bytes.HasPrefix(text, w.start)
}

// EndsInLine reports whether what has been read of the writer's newest file ends in the middle of a line.
func (w *Writer) EndsInLine() bool {
	w.watcher.mu.Lock()
	defer w.watcher.mu.Unlock()
	return w.newest() != nil && w.newest().split.inLine
}
