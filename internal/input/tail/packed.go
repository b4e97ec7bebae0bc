package tail

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"slices"
	"strings"
)

// A rotated file is often packed. That mostly repeats a file that was seen before, but
// a small one can be rotated, packed and deleted between two looks.

func isPacked(name string) bool { return strings.HasSuffix(name, ".gz") }

func (f *File) unpack() io.Reader {
	r, err := gzip.NewReader(io.NewSectionReader(f.file, 0, f.size))
	if err != nil {
		return bytes.NewReader(nil) // it has only just been made
	}
	return r
}

// text returns the first bytes of the file's lines.
func (f *File) text() []byte {
	if !isPacked(f.Name) {
		return f.head
	}
	text, _ := io.ReadAll(io.LimitReader(f.unpack(), sample)) // as much as has been packed
	return text
}

// isBeingPacked reports whether the file that packed is made of is still among found.
func isBeingPacked(packed *File, found []*File) bool {
	return slices.ContainsFunc(found, func(f *File) bool { return f.Name+".gz" == packed.Name })
}

// remember keeps the start of a file that is forgotten, until its packed form has surely been seen.
func (w *Writer) remember(f *File) {
	const most = 64
	if !isPacked(f.Name) {
		w.heads = append(w.heads[max(len(w.heads)-most, 0):], f.head)
	}
}

// repeats reports whether a packed file starts as one did that was seen plain, apart from except.
func (w *Writer) repeats(packed, except *File) bool {
	text := packed.text()
	agrees := func(head []byte) bool {
		return len(head) > 0 && (bytes.HasPrefix(text, head) || bytes.HasPrefix(head, text))
	}
	return len(text) == 0 || slices.ContainsFunc(w.heads, agrees) ||
		slices.ContainsFunc(w.files, func(f *File) bool { return f != except && agrees(f.head) })
}

// sortOutPacked marks as read the packed files that hold nothing new.
func (w *Writer) sortOutPacked(found []*File) (repeats, fresh []*File) {
	for _, f := range found {
		if f.ended = f.Name != w.Name && isPacked(f.Name) && (isBeingPacked(f, found) || w.repeats(f, nil)); f.ended {
			repeats = append(repeats, f)
		} else {
			fresh = append(fresh, f)
		}
	}
	return repeats, fresh
}

// restIn returns what a packed copy of f holds beyond f's offset, or nil if it is no copy of f.
func (w *Writer) restIn(packed, f *File) io.Reader {
	if !bytes.HasPrefix(packed.text(), f.head) || len(f.head) == 0 && w.repeats(packed, f) {
		return nil
	}
	r, recent := packed.unpack(), make([]byte, len(f.recent))
	if _, err := io.CopyN(io.Discard, r, f.offset-int64(len(recent))); err != nil {
		return nil
	}
	if _, err := io.ReadFull(r, recent); err != nil || !bytes.Equal(recent, f.recent) {
		return nil
	}
	return r
}

func (f *File) readPackedRest(p []byte) (int, error) {
	n, err := f.packedRest.Read(p)
	switch {
	case n > 0:
		return n, nil
	case err != nil && !errors.Is(err, io.EOF):
		f.err = &LostError{f.Name, "its packed copy is damaged"}
		return 0, f.err
	}
	return 0, err
}
