package instrument

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
)

// output is where a tracer's lines go.
type output struct {
	writer io.Writer
	file   *os.File // writer, if the tracer opened it
	queue  *queue   // in place of writer, if lines are buffered
	emit   func(context.Context, []byte) error

	torn bool   // a write failed, perhaps in the middle of a line
	owed []byte // the mark of a failure that the writer has not yet taken
}

func (o *output) write(ctx context.Context, line []byte) error {
	if len(line) > maxLineBytes {
		return errTooLong
	}
	if err := o.writeLines(line); err != nil || o.emit == nil {
		return err
	}
	return o.emit(ctx, line[:len(line)-1])
}

func (o *output) writeLines(lines []byte) error {
	if o.queue != nil {
		return o.queue.add(lines)
	}
	if o.writer != nil {
		if err := writeAll(o.writer, lines); err != nil {
			o.torn = true
			return fmt.Errorf("writing the trace: %w", err)
		}
	}
	return nil
}

func writeAll(w io.Writer, line []byte) error {
	n, err := w.Write(line)
	if err == nil && n < len(line) {
		return io.ErrShortWrite
	}
	return err
}

// spoil keeps the trace from passing as whole, by whatever means still work.
func (o *output) spoil(exception []byte) {
	if o.emit != nil {
		_ = o.emit(context.Background(), exception[:len(exception)-1]) // the first failure is the one reported
	}
	if o.queue != nil {
		o.queue.spoil(exception)
	}
	if o.writer == nil || !o.torn && writeAll(o.writer, exception) == nil {
		return
	}
	o.owed = exception
	o.settle()
}

// settle marks a trace that a write has failed on. Overwriting its start needs
// no new space, and so works on a full disk.
func (o *output) settle() {
	if at, ok := o.writer.(io.WriterAt); ok {
		for _, mark := range [][]byte{o.owed, []byte("!\n")} {
			if _, err := at.WriteAt(mark, 0); err == nil {
				o.owed = nil
				return
			}
		}
	}
	if writeAll(o.writer, append([]byte("\n"), o.owed...)) == nil ||
		o.file != nil && padWithZeros(o.file.Name()) == nil {
		o.owed = nil
	}
}

// padWithZeros breaks a file that cannot be written, for a hole takes no space.
func padWithZeros(name string) error {
	info, err := os.Stat(name)
	if err != nil {
		return err
	}
	return os.Truncate(name, info.Size()+8)
}

func (o *output) close() error {
	if o.queue != nil {
		return o.queue.close()
	}
	if o.owed != nil {
		o.settle()
	}
	if o.file == nil {
		return nil
	}
	err := o.file.Close()
	if err != nil {
		err = errors.Join(err, padWithZeros(o.file.Name()))
	}
	return err
}
