package cli

import (
	"context"
	"io"
	"time"

	"simbench/internal/files/atomicfile"
)

// patience is how long an interrupted command may take to clean up.
const patience = 5 * time.Second

// untilInterrupted runs a command. After an interrupt it waits only for what is being done carefully, so that no
// command need watch for one in order to stop.
func (a *app) untilInterrupted(command func() error) error {
	finished := make(chan error, 1)
	go func() { finished <- command() }()
	select {
	case err := <-finished:
		return err
	case <-a.ctx.Done():
	}
	cleanedUp := make(chan struct{})
	go func() {
		a.cleanUps.Lock()
		defer a.cleanUps.Unlock()
		close(cleanedUp)
	}()
	select {
	case <-cleanedUp:
	case <-time.After(patience):
	}
	return a.ctx.Err()
}

// carefully does work that has files to close or processes to end. It must return soon after an interrupt.
func (a *app) carefully(work func() error) error {
	a.cleanUps.RLock()
	defer a.cleanUps.RUnlock()
	if err := a.ctx.Err(); err != nil {
		return err
	}
	return work()
}

// stoppable is a writer that fails once the command has been interrupted.
type stoppable struct {
	ctx context.Context
	io.Writer
}

func (s stoppable) Write(p []byte) (int, error) {
	if err := s.ctx.Err(); err != nil {
		return 0, err
	}
	return s.Writer.Write(p)
}

// writeFile replaces a file whole, or leaves it as it was.
func (a *app) writeFile(path string, write func(io.Writer) error) error {
	return a.carefully(func() error {
		return atomicfile.Write(path, func(w io.Writer) error { return write(stoppable{a.ctx, w}) })
	})
}

// writeTo is writeFile, or without a path writes to standard output.
func (a *app) writeTo(path string, write func(io.Writer) error) error {
	if path == "" {
		return write(a.stdout)
	}
	return a.writeFile(path, write)
}
