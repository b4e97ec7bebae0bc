package tail

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"sync"
)

// Pipe carries bytes from a writer that may not wait to a reader that may not.
type Pipe struct {
	name  string
	limit int
	// Ready has a value once there may be more to read.
	Ready chan struct{}

	mu     sync.Mutex
	room   *sync.Cond
	buffer bytes.Buffer
	end    error // what follows the bytes
}

// NewPipe returns a Pipe that holds at most limit unread bytes.
func NewPipe(name string, limit int) *Pipe {
	p := &Pipe{name: name, limit: limit, Ready: make(chan struct{}, 1)}
	p.room = sync.NewCond(&p.mu)
	return p
}

// Write takes text if it fits. If not, the reader gets a [LostError] in its place.
// The writer is never told of a failure.
func (p *Pipe) Write(text []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case p.end != nil:
	case p.buffer.Len()+len(text) > p.limit:
		p.end = &LostError{p.name, fmt.Sprintf("the check fell more than %d bytes behind", p.limit)}
	default:
		p.buffer.Write(text)
	}
	p.signal()
	return len(text), nil
}

func (p *Pipe) signal() {
	select {
	case p.Ready <- struct{}{}:
	default:
	}
}

// Fill copies from r, no faster than the pipe is read, until one of the two ends.
func (p *Pipe) Fill(r io.Reader) {
	for chunk := make([]byte, p.limit/4); p.awaitRoom(len(chunk)); {
		n, err := r.Read(chunk)
		if _, _ = p.Write(chunk[:n]); err != nil {
			p.End(err)
		}
	}
}

// FillFrom is Fill from a named pipe, whose opening waits for a writer.
func (p *Pipe) FillFrom(path string) {
	f, err := os.Open(path)
	if err != nil {
		p.End(err)
		return
	}
	defer f.Close()
	p.Fill(f)
}

func (p *Pipe) awaitRoom(n int) (open bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for p.end == nil && p.buffer.Len()+n > p.limit {
		p.room.Wait()
	}
	return p.end == nil
}

// End has the reader get err, such as io.EOF, after the bytes written so far.
func (p *Pipe) End(err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.end == nil {
		p.end = err
	}
	p.room.Broadcast()
	p.signal()
}

// Read returns [ErrWait] if the pipe is empty and has not ended.
func (p *Pipe) Read(into []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case p.buffer.Len() > 0:
		p.room.Broadcast()
		return p.buffer.Read(into)
	case p.end != nil:
		return 0, p.end
	}
	return 0, ErrWait
}

// Unread returns how many bytes wait.
func (p *Pipe) Unread() int64 {
	p.mu.Lock()
	defer p.mu.Unlock()
	return int64(p.buffer.Len())
}

// Discard ends the pipe, and lets go of what was not read.
func (p *Pipe) Discard() {
	p.End(io.EOF)
	p.mu.Lock()
	defer p.mu.Unlock()
	p.buffer = bytes.Buffer{}
}
