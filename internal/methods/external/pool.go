package external

import (
	"context"
	"fmt"
	"io"
)

// Pool holds one worker's long-lived processes, one per program. The zero value is empty.
type Pool struct {
	Echo      io.Writer // if set, receives what the programs print
	processes map[string]*process
}

type poolKey struct{}

// Attach returns a context whose fits use the pool. Without one, every fit starts its own process.
func (p *Pool) Attach(ctx context.Context) context.Context {
	return context.WithValue(ctx, poolKey{}, p)
}

func (p *Program) key() string {
	return fmt.Sprint(p.language, p.interpreter, p.script, p.command, p.params)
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
		p.processes = map[string]*process{}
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
