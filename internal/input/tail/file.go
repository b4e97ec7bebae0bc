package tail

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"time"
)

// sample is how many bytes are kept to recognise a file by its content.
const sample = 1024

// LostError says that lines were written which can no longer be read in their place.
type LostError struct{ Name, Cause string }

func (e *LostError) Error() string { return fmt.Sprintf("%s: lines were lost: %s", e.Name, e.Cause) }

// File is one file of a writer, from its start to its rotation or truncation.
type File struct {
	Name string // as it was first seen

	writer *Writer
	file   *os.File
	info   os.FileInfo
	offset int64
	size   int64  // the largest that was seen
	opened int64  // the size at first
	head   []byte // its first bytes
	recent []byte // the bytes before offset
	buffer []byte
	marks  []mark    // sizes beyond offset, and when they were first seen
	from   time.Time // the bytes that were read last were written after this,
	until  time.Time // and before this

	packed     bool      // and unpacked here, as a gzip file that is followed by its own name is not
	packedRest io.Reader // what follows offset, if the file was packed before it was read
	seenPacked bool      // its packed form is accounted for
	split      split

	started   bool
	ended     bool
	left      bool // its name has been seen without it
	running   bool // it was still growing when the watch was stopped
	replaced  bool // it was truncated, and file is now a copy or holds later lines
	skipsHole bool // a writer that does not append leaves zeros after a truncation
	err       error
}

type mark struct {
	size int64
	at   time.Time
}

func open(name string) (*File, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	f := &File{Name: name, file: file}
	if f.info, err = file.Stat(); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	f.head = readAt(file, 0, sample)
	f.opened = f.info.Size()
	f.grow(f.opened)
	return f, nil
}

// readAt returns as many of the n bytes at offset as there are.
func readAt(file *os.File, offset int64, n int) []byte {
	text := make([]byte, n)
	n, _ = file.ReadAt(text, offset) // too few bytes say all that an error would
	return text[:n]
}

// Read returns [ErrWait] at the end of a file that may still grow.
func (f *File) Read(p []byte) (int, error) {
	w := f.writer.watcher
	w.mu.Lock()
	defer w.mu.Unlock()
	n, err := f.readLines(p)
	if errors.Is(err, io.EOF) {
		f.ended, f.err, f.buffer = true, io.EOF, nil
	}
	return n, err
}

// readOwn reads the bytes that were written to this very file.
func (f *File) readOwn(p []byte) (int, error) {
	w := f.writer.watcher
	f.started = true
	for f.err == nil {
		if f.packedRest != nil || f.packed {
			return f.readPacked(p)
		}
		// Asked first, since what was written before the next file began must be read.
		last := w.stopped && !f.running || f.replaced || f.writer.hasMovedOn(f) || isPacked(f.Name)
		if w.stopped || f.replaced || f.size == 0 { // only a poll can tell that first bytes are the first
			p = p[:min(int64(len(p)), f.size-f.offset)]
		}
		n, intact := f.readChecked(p)
		switch {
		case !intact:
			f.writer.truncated(f)
		case n > 0 && f.skipsHole:
			text := bytes.TrimLeft(p[:n], "\x00")
			if f.skipsHole = len(text) == 0; !f.skipsHole {
				return copy(p, text), nil
			}
		case n > 0:
			return n, nil
		case f.err != nil:
		case last:
			return 0, io.EOF
		default:
			return 0, ErrWait
		}
	}
	return 0, f.err
}

// readChecked reads the bytes before the offset again with the new ones. If they
// have changed, the file was truncated, though it may have grown back since.
func (f *File) readChecked(p []byte) (n int, intact bool) {
	if len(p) == 0 {
		return 0, true
	}
	known := len(f.recent)
	if cap(f.buffer) < known+len(p) {
		f.buffer = make([]byte, sample+len(p))
	}
	n, err := f.file.ReadAt(f.buffer[:known+len(p)], f.offset-int64(known))
	if err != nil && !errors.Is(err, io.EOF) {
		f.err = err
		return 0, true
	}
	expected := f.recent
	if f.offset == 0 {
		expected = f.head[:min(len(p), len(f.head))]
	}
	if !bytes.HasPrefix(f.buffer[:n], expected) {
		return 0, false
	}
	f.recent = append(f.recent[:0], f.buffer[max(n-sample, 0):n]...)
	n = copy(p, f.buffer[known:n])
	f.offset += int64(n)
	f.size = max(f.size, f.offset)
	if n > 0 {
		f.date(f.offset - int64(n))
	}
	if f.offset == int64(len(f.recent)) && len(f.recent) > len(f.head) {
		f.head = bytes.Clone(f.recent)
	}
	return n, true
}

// isIn reports whether file holds what was seen of f.
func (f *File) isIn(file *os.File) bool {
	return bytes.Equal(readAt(file, 0, len(f.head)), f.head) &&
		bytes.Equal(readAt(file, f.offset-int64(len(f.recent)), len(f.recent)), f.recent)
}

// look brings the size up to date, and reports whether the file is as it was, or longer.
func (f *File) look() (intact bool) {
	info, err := f.file.Stat()
	if err != nil || f.packedRest != nil || info.Size() == f.size && info.ModTime().Equal(f.info.ModTime()) {
		return true // a file that cannot be asked cannot be read either, which says so
	}
	if info.Size() < f.size || !f.isIn(f.file) {
		return false
	}
	f.info = info
	if f.grow(info.Size()); len(f.head) < sample {
		f.head = readAt(f.file, 0, sample)
	}
	return true
}

func (f *File) grow(size int64) {
	const mostMarks = 256 // without an older one, its bytes only seem younger
	f.size = size
	f.marks = append(f.marks[max(len(f.marks)-mostMarks, 0):], mark{size, time.Now()})
}

// date finds when the bytes from start to the offset were written.
func (f *File) date(start int64) {
	for len(f.marks) > 0 && f.marks[0].size <= start {
		f.from, f.marks = f.marks[0].at, f.marks[1:]
	}
	f.until = time.Now()
	if i := slices.IndexFunc(f.marks, func(m mark) bool { return m.size >= f.offset }); i >= 0 {
		f.until = f.marks[i].at
	}
}

// Written returns two times between which the bytes of the last read were written.
func (f *File) Written() (from, until time.Time) { return f.from, f.until }
