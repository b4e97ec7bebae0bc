package tail

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
)

// Writer is the files that one name has stood for, in the order of their writing.
type Writer struct {
	Name string

	watcher *Watcher
	files   []*File
	heads   [][]byte // of the latest files that are forgotten, by which to know them once packed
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

// rotated lists the files beside the writer's that have the name of a rotated one.
func (w *Writer) rotated() (names []string) {
	dir, base := filepath.Split(w.Name)
	entries, _ := os.ReadDir(cmp.Or(dir, ".")) // a folder that is yet to be made has none
	for _, entry := range entries {
		if name := entry.Name(); name != base && origin(name) == base {
			names = append(names, dir+name)
		}
	}
	return names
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
	if info, err := os.Stat(w.Name); err == nil && w.newest() != nil && os.SameFile(info, w.newest().info) {
		return nil
	}
	w.watcher.changed = w.watcher.changed || slices.ContainsFunc(w.files, func(f *File) bool { return f.started })
	found, err := w.unseen()
	repeats, fresh := w.sortOutPacked(found)
	w.insert(0, repeats...)
	w.insert(len(w.files), fresh...)
	w.forgetRead()
	return err
}

// wasCopiedUnseen reports whether f, which was empty at the last look, has been written,
// copied and truncated since. Nothing in f itself would show that.
func (w *Writer) wasCopiedUnseen(f *File) bool {
	if info, err := os.Stat(w.Name); err != nil || f.ended || !os.SameFile(info, f.info) {
		return false
	}
	found, _ := w.openUnseen() // the next look may do better
	defer closeAll(found...)
	_, fresh := w.sortOutPacked(found)
	head := readAt(f.file, 0, sample)
	return slices.ContainsFunc(fresh, func(other *File) bool { return !bytes.HasPrefix(head, other.text()) })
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
		if err != nil || slices.EqualFunc(before, w.identities(), os.SameFile) {
			return found, err
		}
		if closeAll(found...); tries == 100 {
			return nil, &LostError{w.Name, "it is rotated faster than it can be followed"}
		}
	}
}

func (w *Writer) identities() (infos []os.FileInfo) {
	for _, name := range append(w.rotated(), w.Name) {
		if info, err := os.Stat(name); err == nil {
			infos = append(infos, info)
		}
	}
	return infos
}

func (w *Writer) openUnseen() (found []*File, err error) {
	for _, name := range append(w.rotated(), w.Name) {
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
		f.packedRest = copied.packedRest
	case f.size > f.offset:
		f.err = &LostError{f.Name, fmt.Sprintf("it was truncated with %d bytes still unread", f.size-f.offset)}
	default:
		w.watcher.truncated[f.Name] = true
	}
}

// copiesOf finds the file that a rotation by copying has made of f, and the
// copies of what f's name has held since.
func (w *Writer) copiesOf(f *File) (copied *File, later []*File) {
	found, _ := w.openUnseen() // without them, the loss is reported
	for _, other := range found {
		switch {
		case other.Name == w.Name || isPacked(other.Name) && isBeingPacked(other, found):
			closeAll(other)
		case copied != nil:
			later = append(later, other)
		case isPacked(other.Name):
			if other.packedRest = w.restIn(other, f); other.packedRest != nil {
				copied = other
			} else {
				closeAll(other)
			}
		case other.size >= f.size && f.isIn(other.file):
			copied = other
		default:
			closeAll(other)
		}
	}
	return copied, later
}

// hasCopy reports whether other starts as one of the writer's files does.
func (w *Writer) hasCopy(other *File) bool {
	return slices.ContainsFunc(w.files, func(f *File) bool { return bytes.HasPrefix(f.head, other.head) })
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
