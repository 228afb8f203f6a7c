package script

import (
	"context"
	"io"
	"slices"
	"strings"
)

// Pool holds one worker's long-lived processes. The zero value is empty.
type Pool struct {
	Echo io.Writer // if set, receives what the programs print
	Pins *Pins     // if set, holds the scripts to the files that they were inspected with

	processes []*process // the newest last
}

type poolKey struct{}

// Attach returns a context whose calls use the pool. Without one, every call starts its own process.
func (p *Pool) Attach(ctx context.Context) context.Context {
	return context.WithValue(ctx, poolKey{}, p)
}

// HasPool reports whether a pool is attached to the context.
func HasPool(ctx context.Context) bool { return ctx.Value(poolKey{}) != nil }

func withPool(ctx context.Context, work func(*Pool) error) error {
	pool, attached := ctx.Value(poolKey{}).(*Pool)
	if !attached {
		pool = &Pool{}
		defer pool.Close()
	}
	return work(pool)
}

// executable is what a process runs. One interpreter serves all the parameters and roles of its script.
type executable struct {
	language                     Language
	interpreter, script, command string
}

// processKey is what a process is started with. A command is given its parameters then.
type processKey struct {
	executable
	params string
}

func (p *Program) key() processKey {
	key := processKey{executable: executable{p.language, p.interpreter, p.script, strings.Join(p.command, "\x00")}}
	if p.language == Command {
		key.params = p.params
	}
	return key
}

// Exchange sends a command its request, in parts, and passes the reply to read.
func (p *Program) Exchange(ctx context.Context, request [][]float64, read func(reply []float64) error) error {
	return withPool(ctx, func(pool *Pool) error {
		return pool.use(ctx, p, func(running *process) error {
			running.buffer = running.buffer[:0]
			for _, part := range request {
				running.buffer = appendNumbers(running.buffer, part)
			}
			content, err := running.exchange(ctx, p.timeout)
			if err != nil {
				return err
			}
			reply, err := parseNumbers(content)
			if err != nil {
				return err
			}
			return read(reply)
		})
	})
}

// use does some work in a program's process. After an error its state can no longer be trusted, so it is ended.
func (p *Pool) use(ctx context.Context, program *Program, work func(*process) error) error {
	running, err := p.process(ctx, program)
	if err != nil {
		return err
	}
	err = work(running)
	if err != nil {
		p.end(func(other *process) bool { return other == running })
	}
	return err
}

// mostAlike bounds the processes of one command, which a sweep over its parameters would multiply.
const mostAlike = 6

func (p *Pool) process(ctx context.Context, program *Program) (*process, error) {
	key := program.key()
	var alike []*process
	for _, running := range p.processes {
		if running.key == key {
			return running, nil
		}
		if running.key.executable == key.executable {
			alike = append(alike, running)
		}
	}
	if len(alike) == mostAlike {
		// The rows come round in turn, so the newest is the last to be needed again.
		p.end(func(other *process) bool { return other == alike[mostAlike-1] })
	}
	started, err := start(ctx, program, p.Pins.homeOf(program.script), p.Echo)
	if err != nil {
		return nil, err
	}
	p.processes = append(p.processes, started)
	return started, nil
}

// Ready starts and loads the program if need be.
func (p *Pool) Ready(ctx context.Context, program *Program) error {
	return p.use(ctx, program, func(running *process) (err error) {
		if program.language != Command {
			_, err = running.slotOf(ctx, program, p.Pins)
		}
		return err
	})
}

// Retain ends the processes that none of these programs uses.
func (p *Pool) Retain(programs []*Program) {
	p.end(func(running *process) bool {
		return !slices.ContainsFunc(programs, func(program *Program) bool { return program.key() == running.key })
	})
}

// Close ends every process and its children.
func (p *Pool) Close() { p.Retain(nil) }

func (p *Pool) end(unwanted func(*process) bool) {
	var kept []*process
	for _, running := range p.processes {
		if unwanted(running) {
			running.close()
		} else {
			kept = append(kept, running)
		}
	}
	p.processes = kept
}
