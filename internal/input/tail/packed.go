package tail

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
)

// A rotated file is often packed. That mostly repeats a file that was seen before, but
// a small one can be rotated, packed and deleted between two looks.

func isPacked(name string) bool { return strings.HasSuffix(name, ".gz") }

func (f *File) unpack() (io.Reader, error) {
	return gzip.NewReader(io.NewSectionReader(f.file, 0, math.MaxInt64))
}

// unpackedHead returns the first bytes of a packed file's lines. With none, it is empty unless there is an error.
func (f *File) unpackedHead() ([]byte, error) {
	r, err := f.unpack()
	if err != nil {
		return nil, err
	}
	return io.ReadAll(io.LimitReader(r, sample))
}

// text returns the first bytes of the file's lines.
func (f *File) text() []byte {
	if !f.packed {
		return f.head
	}
	text, _ := f.unpackedHead() // as much as has been packed
	return text
}

// remember keeps the start of a file that is forgotten, until its packed form is seen.
func (w *Writer) remember(f *File) {
	const most = 64
	if !f.seenPacked {
		w.heads = append(w.heads[max(len(w.heads)-most, 0):], f.head)
	}
}

// claimPacked finds the file of which text starts the packed form. Files may start alike, so
// each accounts for one packed form only, and the one that is being written for none.
func (w *Writer) claimPacked(text []byte) (found bool) {
	if i := slices.IndexFunc(w.heads, func(head []byte) bool { return startAlike(head, text) }); i >= 0 {
		w.heads = slices.Delete(w.heads, i, i+1)
		return true
	}
	for _, f := range w.files {
		if !f.seenPacked && f.file != nil && !w.isCurrent(f) && startAlike(readAt(f.file, 0, sample), text) {
			f.seenPacked = true
			return true
		}
	}
	return false
}

func startAlike(a, b []byte) bool {
	n := min(len(a), len(b))
	return n > 0 && bytes.Equal(a[:n], b[:n])
}

// withoutRepeats takes in, as read, the packed files that hold nothing new, and returns the others.
func (w *Writer) withoutRepeats(found []*File) []*File {
	return slices.DeleteFunc(found, func(f *File) bool {
		if !f.packed {
			return false
		}
		switch text, err := f.unpackedHead(); {
		case len(text) == 0 && err != nil: // it has only just been made, or else is reported in the end
			closeAll(f)
		case len(text) == 0 || w.claimPacked(text):
			w.pass(f)
		default:
			return false
		}
		return true
	})
}

// restIn returns what a packed copy of f holds beyond f's offset, or nil if it is no copy of f.
func restIn(packed, f *File) io.Reader {
	r, err := packed.unpack()
	if err != nil || !bytes.HasPrefix(packed.text(), f.head) {
		return nil
	}
	recent := make([]byte, len(f.recent))
	if _, err := io.CopyN(io.Discard, r, f.offset-int64(len(recent))); err != nil {
		return nil
	}
	if _, err := io.ReadFull(r, recent); err != nil || !bytes.Equal(recent, f.recent) {
		return nil
	}
	return r
}

func (f *File) readPacked(p []byte) (n int, err error) {
	if f.packedRest == nil {
		f.packedRest, err = f.unpack()
	}
	if err == nil {
		n, err = f.packedRest.Read(p)
	}
	switch {
	case n > 0:
		return n, nil
	case err != nil && !errors.Is(err, io.EOF):
		f.err = &LostError{f.Name, "its packed copy is damaged"}
		return 0, f.err
	}
	return 0, err
}
