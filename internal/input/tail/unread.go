package tail

import (
	"os"
	"path/filepath"
	"slices"
)

// A rotation can leave files that are not read, and whose lines may never have been seen.
// Each is named, so that no pass hides them.

const (
	// NotRead is the doubt about such a file.
	NotRead         = "not read as part of this run"
	truncatedUnseen = "the file was truncated, and no copy shows that nothing was written just before"
)

// Doubt is a reason to think that lines were missed.
type Doubt struct{ Name, Text string }

func (w *Watcher) doubt(name, text string) {
	if d := (Doubt{name, text}); !slices.Contains(w.doubts, d) {
		w.doubts = append(w.doubts, d)
	}
}

// doubtUnseen is for the end. A copy is left over if lines that repeat have hidden a truncation.
func (w *Writer) doubtUnseen() {
	found, _ := w.unseen() // the names below include what could not be opened
	closeAll(found...)
	for _, name := range rotated(w.Name) {
		info, err := os.Stat(name)
		if err == nil && info.Size() > 0 && !w.watcher.knows(info) && !w.watcher.earlier.has(info) {
			w.watcher.doubt(name, NotRead)
		}
	}
}

// doubtStrays is for a rotation of old, which may have been followed by others under names
// that say nothing of their order, or in a form that cannot be unpacked.
func (w *Writer) doubtStrays(old *File) {
	if !slices.Contains(w.watcher.paths, w.Name) {
		return // each file of a folder is either followed or named
	}
	before := w.strays
	if w.strays = statAll(strays(w.Name)); old == nil {
		return
	}
	isOld := func(info os.FileInfo) bool { return os.SameFile(info, old.info) }
	fresh := slices.DeleteFunc(slices.Clone(w.strays), func(info os.FileInfo) bool {
		return info.Size() == 0 || info.ModTime().Before(old.info.ModTime()) || w.watcher.knows(info) ||
			slices.ContainsFunc(before, func(seen os.FileInfo) bool { return os.SameFile(seen, info) })
	})
	if len(fresh) == 1 && !old.seenPacked && !slices.ContainsFunc(slices.Concat(w.strays, w.identities()), isOld) {
		return // old itself, in another form
	}
	for _, info := range fresh {
		w.watcher.doubt(filepath.Join(filepath.Dir(w.Name), info.Name()), NotRead)
	}
}
