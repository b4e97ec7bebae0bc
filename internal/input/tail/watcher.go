// Package tail reads files while they grow, through rotation and truncation.
// It reads every byte that is written, or says that some were lost.
//
// It polls, which works on every file system. A file is known by its identity
// and by samples of its content, never by its name alone.
package tail

import (
	"context"
	"errors"
	"os"
	"slices"
	"strings"
	"sync"
	"time"
)

// ErrWait is the error of a read that has caught up with the writer.
var ErrWait = errors.New("nothing more has been written yet")

// Interval is how often files are looked at.
const Interval = 20 * time.Millisecond

// Watcher follows the writers of some files and folders.
type Watcher struct {
	paths   []string
	list    func(folder string) []string
	earlier earlier
	quit    chan struct{}

	mu      sync.Mutex
	writers []*Writer
	doubts  []Doubt
	resumed string
	changed bool
	stopped bool
	err     error
}

// Watch follows paths, which need not exist yet. In a folder it follows the files that list names.
// Of ctx it takes only the mark of [Begin].
func Watch(ctx context.Context, paths []string, list func(folder string) []string) *Watcher {
	w := newWatcher(ctx, paths, list)
	// Rotation does not wait for a reader that is busy.
	go func() {
		for tick := time.Tick(Interval); ; {
			select {
			case <-w.quit:
				return
			case <-tick:
				w.Poll()
			}
		}
	}()
	return w
}

func newWatcher(ctx context.Context, paths []string, list func(folder string) []string) *Watcher {
	w := &Watcher{paths: paths, list: list, earlier: earlierOf(ctx, paths), quit: make(chan struct{})}
	w.poll()
	return w
}

// Poll looks at the files now.
func (w *Watcher) Poll() {
	w.mu.Lock()
	defer w.mu.Unlock()
	if !w.stopped {
		w.poll()
	}
}

func (w *Watcher) poll() {
	for _, writer := range w.writers {
		w.fail(writer.poll())
	}
	for _, path := range w.paths {
		switch info, err := os.Stat(path); {
		case errors.Is(err, os.ErrNotExist):
		case err != nil:
			w.fail(err)
		case info.IsDir():
			w.pollFolder(path)
		case w.named(path) == nil:
			w.add(path)
		}
	}
}

func (w *Watcher) pollFolder(path string) {
	names := w.list(path)
	for _, name := range names {
		if origin(name) == name && w.named(name) == nil {
			if slices.ContainsFunc(w.writers, func(other *Writer) bool { return other.isPastOf(name) }) {
				w.resumed = name
			}
			w.add(name)
		}
	}
	for _, name := range names {
		if w.named(name) == nil && !w.isRotated(name) {
			w.add(name)
		}
	}
}

// isRotated reports whether a file only holds what is read under another name.
func (w *Watcher) isRotated(name string) bool {
	writer := w.named(origin(name))
	if writer == nil {
		return false
	}
	if info, err := os.Stat(name); err != nil || w.knows(info) || isPacked(name) {
		return true
	}
	w.fail(writer.poll()) // the rotation may be newer than its last look
	f, err := open(name)
	if err != nil {
		return true
	}
	defer closeAll(f)
	return w.knows(f.info) || writer.hasCopy(f)
}

// add starts to follow a name.
func (w *Watcher) add(name string) {
	if info, err := os.Stat(name); err != nil || w.knows(info) { // gone again, or renamed
		return
	}
	if plain, packed := strings.CutSuffix(name, ".gz"); packed && w.named(plain) != nil {
		return
	}
	writer := &Writer{Name: name, watcher: w}
	found, err := writer.unseen()
	w.fail(err)
	for _, f := range found {
		f.ended = w.earlier.has(f.info) && slices.Contains(w.paths, name) && !slices.Contains(w.paths, f.Name)
	}
	writer.insert(len(writer.files), found...)
	writer.doubtStrays(nil)
	w.writers = append(w.writers, writer)
}

func (w *Watcher) fail(err error) {
	if w.err == nil {
		w.err = err
	}
}

func (w *Watcher) named(name string) *Writer {
	if i := slices.IndexFunc(w.writers, func(writer *Writer) bool { return writer.Name == name }); i >= 0 {
		return w.writers[i]
	}
	return nil
}

func (w *Watcher) each(visit func(*File)) {
	for _, writer := range w.writers {
		for _, f := range writer.files {
			visit(f)
		}
	}
}

func (w *Watcher) knows(info os.FileInfo) (known bool) {
	w.each(func(f *File) { known = known || f.file != nil && os.SameFile(f.info, info) })
	return known
}

// Covers reports whether the file that has this name now is one of a writer's, or an empty copy of one.
func (w *Watcher) Covers(name string) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	info, err := os.Stat(name)
	return err == nil && (w.knows(info) || info.Size() == 0 && w.named(origin(name)) != nil)
}

// State is what a Watcher has seen.
type State struct {
	Writers []*Writer // in the order in which they appeared
	Unread  int64     // bytes
	Doubts  []Doubt
	// Resumed names a file that has appeared after its rotated files were taken for writers
	// of their own. A new Watcher would read them as one.
	Resumed string
	// Changed says that what has been read cannot all be read again.
	Changed bool
}

// State returns what has been seen so far, or the reason why following has failed.
func (w *Watcher) State() (State, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	s := State{Writers: w.writers, Doubts: w.doubts, Resumed: w.resumed, Changed: w.changed}
	w.each(func(f *File) {
		if !f.ended {
			s.Unread += max(f.size-f.offset, 0) // a packed copy may be the shorter
		}
	})
	return s, w.err
}

// Stop has each file end at its present size. One that is still growing has no
// end: reading it gives [ErrWait] there.
func (w *Watcher) Stop() {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.stopped {
		return
	}
	// A line's cause is written before it, so a second look finds the file of each.
	w.poll()
	w.poll()
	for _, writer := range w.writers {
		writer.doubtUnseen()
	}
	w.each(func(f *File) {
		if f.file != nil && !f.replaced {
			info, err := f.file.Stat()
			f.running = err == nil && info.Size() != f.size
		}
	})
	w.stopped = true
}

// Close closes the files.
func (w *Watcher) Close() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.stopped = true
	close(w.quit)
	w.each(func(f *File) { closeAll(f) })
}
