package diag

import (
	"errors"
	"slices"
	"sync"
)

// Note is a warning that hides nothing from the check, so it is no error even when warnings are.
type Note struct{ error }

// Notef returns a Note at p.
func (p Pos) Notef(format string, args ...any) Note { return Note{p.Errorf(format, args...)} }

// mostWarnings keeps a log that is wrong on every line from filling memory and the screen.
const mostWarnings = 100

// Warnings gathers what a user should know of an input that can still be checked. The zero value is ready,
// and safe for concurrent use.
type Warnings struct {
	mu      sync.Mutex
	texts   []string
	leftOut int
	first   error // that is no Note
}

// Add takes a warning. One that repeats an earlier one is passed over.
func (w *Warnings) Add(warning error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if _, isNote := errors.AsType[Note](warning); !isNote && w.first == nil {
		w.first = warning
	}
	switch text := warning.Error(); {
	case slices.Contains(w.texts, text):
	case len(w.texts) == mostWarnings:
		w.leftOut++
	default:
		w.texts = append(w.texts, text)
	}
}

// List returns the warnings, in the order in which they came.
func (w *Warnings) List() []string {
	w.mu.Lock()
	defer w.mu.Unlock()
	list := slices.Clone(w.texts)
	if w.leftOut > 0 {
		list = append(list, "and "+Count(w.leftOut, "more warning"))
	}
	return list
}

// Settle returns the warnings. With strict, the first that is no Note is taken from them and made the error.
func (w *Warnings) Settle(strict bool) ([]string, error) {
	list := w.List()
	w.mu.Lock()
	defer w.mu.Unlock()
	if !strict || w.first == nil {
		return list, nil
	}
	list = slices.DeleteFunc(list, func(text string) bool { return text == w.first.Error() })
	placed := Pos{}.Wrap(w.first)
	return list, placed.Errorf("%s (an error under --strict)", placed.Message)
}
