package script

import (
	"context"
	"io"
	"strings"
)

// Pool holds one worker's long-lived processes, one per program. The zero value is empty.
type Pool struct {
	Echo      io.Writer // if set, receives what the programs print
	processes map[processKey]*process
}

type poolKey struct{}

// Attach returns a context whose fits use the pool. Without one, every fit starts its own process.
func (p *Pool) Attach(ctx context.Context) context.Context {
	return context.WithValue(ctx, poolKey{}, p)
}

// processKey is what a process is started with. Programs that differ only in their time-out share one.
type processKey struct {
	language                             Language
	interpreter, script, command, params string
}

func (p *Program) key() processKey {
	return processKey{p.language, p.interpreter, p.script, strings.Join(p.command, "\x00"), p.params}
}

// Call sends a request, in parts, to the program's process in the context's pool, and passes the reply to read.
// After an error from either, the process's state can no longer be trusted, so the next call starts another.
func (p *Program) Call(ctx context.Context, request [][]float64, read func(reply []float64) error) error {
	pool, attached := ctx.Value(poolKey{}).(*Pool)
	if !attached {
		pool = &Pool{}
		defer pool.Close()
	}
	running, err := pool.process(ctx, p)
	if err != nil {
		return err
	}
	reply, err := running.call(ctx, request, p.timeout)
	if err == nil {
		err = read(reply)
	}
	if err != nil {
		pool.discard(p)
	}
	return err
}

func (p *Pool) process(ctx context.Context, program *Program) (*process, error) {
	if running := p.processes[program.key()]; running != nil {
		return running, nil
	}
	started, err := start(ctx, program, p.Echo)
	if err != nil {
		return nil, err
	}
	if p.processes == nil {
		p.processes = map[processKey]*process{}
	}
	p.processes[program.key()] = started
	return started, nil
}

// Ready starts the program if need be, and returns the versions that it announced.
func (p *Pool) Ready(ctx context.Context, program *Program) (version string, err error) {
	running, err := p.process(ctx, program)
	if err != nil {
		return "", err
	}
	return running.version, nil
}

func (p *Pool) discard(program *Program) {
	p.processes[program.key()].close()
	delete(p.processes, program.key())
}

// Close ends every process and its children.
func (p *Pool) Close() {
	for _, running := range p.processes {
		running.close()
	}
	p.processes = nil
}
