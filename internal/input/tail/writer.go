package tail

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"slices"
)

// Writer is the files that one name has stood for, in the order of their writing.
type Writer struct {
	Name string

	watcher *Watcher
	files   []*File
	start   []byte        // of its first line
	heads   [][]byte      // of the latest files that are forgotten, by which to know them once packed
	strays  []os.FileInfo // as of the last rotation
}

// File returns the first file that is not yet read to its end, or nil.
func (w *Writer) File() *File {
	w.watcher.mu.Lock()
	defer w.watcher.mu.Unlock()
	if i := slices.IndexFunc(w.files, func(f *File) bool { return !f.ended }); i >= 0 {
		return w.files[i]
	}
	return nil
}

// hasMovedOn reports whether a later file has been written to. Until then, a
// program may still hold the renamed one open.
func (w *Writer) hasMovedOn(f *File) bool {
	return slices.ContainsFunc(w.after(f), func(later *File) bool { return later.size > 0 })
}

func (w *Writer) after(f *File) []*File { return w.files[slices.Index(w.files, f)+1:] }

// isCurrent reports whether f is the file that the writer's name stands for.
func (w *Writer) isCurrent(f *File) bool {
	info, err := os.Stat(w.Name)
	return err == nil && f != nil && os.SameFile(info, f.info)
}

// isPastOf reports whether w has the name of a rotated file of name, and has not been written to.
func (w *Writer) isPastOf(name string) bool {
	return origin(w.Name) == name && !slices.ContainsFunc(w.files, func(f *File) bool { return f.size > f.opened })
}

// poll notices growth, truncation and rotation.
func (w *Writer) poll() error {
	for _, f := range slices.Clone(w.files) {
		switch size := f.size; {
		case f.file == nil || f.replaced && !f.ended:
		case size == 0 && w.wasCopiedUnseen(f), !f.look():
			w.truncated(f)
		case f.ended && f.started && !f.replaced && f.size > size:
			return &LostError{f.Name, "it was still written to after the next file had begun"}
		}
	}
	old := w.newest()
	if w.isCurrent(old) {
		return nil
	}
	w.watcher.changed = w.watcher.changed || slices.ContainsFunc(w.files, func(f *File) bool { return f.started })
	found, err := w.unseen()
	if len(found) == 1 && w.isReplacedBy(old, found[0]) {
		closeAll(old)
		old.file, old.info = found[0].file, found[0].info
		old.grow(found[0].size)
		return err
	}
	if old != nil {
		old.left = true
	}
	if w.insert(len(w.files), found...); len(found) > 0 {
		w.doubtStrays(old)
	}
	w.forgetRead()
	return err
}

// isReplacedBy reports whether f has given way to a longer copy of itself, as rsync makes one.
func (w *Writer) isReplacedBy(f, next *File) bool {
	if f == nil || f.ended || f.left || f.seenPacked || f.size == 0 || next.Name != w.Name || next.size < f.size {
		return false
	}
	others := statAll(beside(w.Name, func(_, _ string) bool { return true }))
	return f.isIn(next.file) &&
		!slices.ContainsFunc(others, func(info os.FileInfo) bool { return os.SameFile(info, f.info) })
}

// wasCopiedUnseen reports whether f, which was empty at the last look, has been written,
// copied and truncated since. Nothing in f itself would show that.
func (w *Writer) wasCopiedUnseen(f *File) bool {
	if f.ended || !w.isCurrent(f) {
		return false
	}
	found, _ := w.unseen() // the next look may do better
	defer closeAll(found...)
	head := readAt(f.file, 0, sample)
	return slices.ContainsFunc(found, func(other *File) bool {
		return other.Name != w.Name && !bytes.HasPrefix(head, other.text())
	})
}

// pass takes in a file that is not to be read, so that it is known from now on.
func (w *Writer) pass(f *File) {
	f.ended = true
	w.insert(0, f)
}

func (w *Writer) insert(at int, files ...*File) {
	for _, f := range files {
		f.writer = w
	}
	w.files = slices.Insert(w.files, at, files...)
}

func (w *Writer) newest() *File {
	if len(w.files) == 0 {
		return nil
	}
	return w.files[len(w.files)-1]
}

// unseen opens the files that have not been seen under any name, oldest first.
// There are several if the writer has rotated more than once since the last look.
func (w *Writer) unseen() (found []*File, err error) {
	// A rename during the listing could hide a file, so list until two agree.
	for tries := 0; ; tries++ {
		before := w.identities()
		found, err = w.openUnseen()
		if err != nil || slices.EqualFunc(before, w.identities(), isUnmoved) {
			return w.withoutRepeats(found), err
		}
		if closeAll(found...); tries == 100 {
			return nil, &LostError{w.Name, "it is rotated faster than it can be followed"}
		}
	}
}

func isUnmoved(a, b os.FileInfo) bool { return os.SameFile(a, b) && a.Name() == b.Name() }

func (w *Writer) identities() []os.FileInfo { return statAll(append(rotated(w.Name), w.Name)) }

func (w *Writer) openUnseen() (found []*File, err error) {
	for _, name := range append(rotated(w.Name), w.Name) {
		f, err := open(name)
		if errors.Is(err, os.ErrNotExist) {
			continue
		} else if err != nil {
			closeAll(found...)
			return nil, err
		}
		if w.watcher.knows(f.info) {
			closeAll(f)
			continue
		}
		f.packed = isPacked(name) && name != w.Name
		f.seenPacked = f.packed
		found = append(found, f)
	}
	slices.SortFunc(found, func(a, b *File) int { return compareAge(a.Name, b.Name) })
	return found, nil
}

// truncated ends f, with the rest of its lines if a copy has them, and starts the file again.
func (w *Writer) truncated(f *File) {
	w.watcher.changed = true
	switch {
	case f.ended:
		w.forgetRead()
		return
	case f.replaced:
		f.err = &LostError{f.Name, "its copy changed before it was read"}
		return
	}
	w.forgetRead()
	copied, between := w.copiesOf(f)
	again := &File{Name: f.Name, file: f.file, info: f.info, skipsHole: true}
	again.look()
	w.insert(slices.Index(w.files, f)+1, append(between, again)...)

	f.replaced, f.file = true, nil
	switch {
	case copied != nil:
		f.file, f.info, f.size, f.head = copied.file, copied.info, copied.size, copied.text()
		f.packedRest, f.seenPacked = copied.packedRest, copied.seenPacked
	case f.size > f.offset:
		f.err = &LostError{f.Name, fmt.Sprintf("it was truncated with %d bytes still unread", f.size-f.offset)}
	default:
		w.watcher.doubt(f.Name, truncatedUnseen)
	}
}

// copiesOf finds the file that a rotation by copying has made of f, and the
// copies of what f's name has held since.
func (w *Writer) copiesOf(f *File) (copied *File, later []*File) {
	found, _ := w.unseen() // without them, the loss is reported
	if last := len(found) - 1; last >= 0 && found[last].Name == w.Name {
		closeAll(found[last])
		found = found[:last]
	}
	at := slices.IndexFunc(found, f.isCopiedTo)
	if at >= 0 {
		copied = found[at]
	} else if at = slices.IndexFunc(found, func(c *File) bool { return startAlike(f.head, c.text()) }); at >= 0 {
		w.pass(found[at]) // f was still written to after this copy was made
	} else {
		closeAll(found...)
		return nil, nil
	}
	for _, skipped := range found[:at] {
		if w.pass(skipped); skipped.size > 0 {
			w.watcher.doubt(skipped.Name, NotRead)
		}
	}
	return copied, found[at+1:]
}

// isCopiedTo reports whether other holds all that was seen of f. If it is packed, it is set to give the rest.
func (f *File) isCopiedTo(other *File) bool {
	if other.packed {
		other.packedRest = restIn(other, f)
		return other.packedRest != nil
	}
	return other.size >= f.size && f.isIn(other.file)
}

// hasCopy reports whether other starts as one of the writer's files does.
func (w *Writer) hasCopy(other *File) bool {
	return slices.ContainsFunc(w.files, func(f *File) bool { return other.size == 0 || startAlike(f.head, other.head) })
}

// forgetRead closes the files that are read, and deleted or overwritten. The others
// stay open, so that no new file can take their identity.
func (w *Writer) forgetRead() {
	present := w.identities()
	w.files = slices.DeleteFunc(w.files, func(f *File) bool {
		isPresent := slices.ContainsFunc(present, func(info os.FileInfo) bool { return os.SameFile(info, f.info) })
		if !f.ended || isPresent && f.file != nil && f.look() {
			return false
		}
		w.remember(f)
		closeAll(f)
		return true
	})
}

func closeAll(files ...*File) {
	for _, f := range files {
		if f.file != nil {
			_ = f.file.Close() // it was only read
		}
	}
}
