package script

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"
)

// listen passes on the messages, which follow the marker, until the program's output ends.
func (p *process) listen(marker []byte, echo io.Writer) {
	defer close(p.messages)
	scanner := bufio.NewScanner(p.output)
	scanner.Split(pieces(marker))
	for scanner.Scan() {
		other, message, found := bytes.Cut(scanner.Bytes(), marker)
		if len(bytes.TrimSpace(other)) > 0 {
			if echo != nil {
				_, _ = echo.Write(other)
			}
			p.remember(other)
		}
		if found {
			select {
			case p.messages <- strings.TrimSpace(string(message)):
			default: // a program that talks out of turn must not block us
			}
		}
	}
}

// pieces splits output into lines, and a long line into pieces that never cut through a marker.
func pieces(marker []byte) bufio.SplitFunc {
	const long = bufio.MaxScanTokenSize / 2
	return func(output []byte, atEOF bool) (size int, piece []byte, err error) {
		size = bytes.IndexByte(output, '\n') + 1
		switch {
		case size > 0:
		case atEOF:
			size = len(output)
		case len(output) > long && bytes.HasPrefix(output, marker):
			size = long
		case len(output) > long:
			before, _, _ := bytes.Cut(output, marker)
			size = min(len(before), len(output)-len(marker))
		}
		if size == 0 {
			return 0, nil, nil
		}
		return size, output[:size], nil
	}
}

// remember keeps the end of the program's own output, to explain a failure with.
func (p *process) remember(output []byte) {
	const kept = 1000
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.tail = append(p.tail, output...)
	p.tail = p.tail[max(0, len(p.tail)-kept):]
}

// lastWords returns and forgets the end of the program's own output.
func (p *process) lastWords() string {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	words := strings.ToValidUTF8(strings.TrimSpace(string(p.tail)), "?")
	p.tail = nil
	if words != "" {
		return "; it printed: " + words
	}
	return ""
}

// await waits for the message that starts with the given word, and returns its rest.
func (p *process) await(ctx context.Context, word string, limit time.Duration) (string, error) {
	var expired <-chan time.Time
	if limit > 0 {
		expired = time.After(limit)
	}
	select {
	case <-ctx.Done():
		return "", ctx.Err()
	case <-expired:
		return "", fmt.Errorf("timed out after %s%s", limit, p.lastWords())
	case message, open := <-p.messages:
		if !open {
			return "", p.ending(ctx)
		}
		return p.read(message, word)
	}
}

// read returns the rest of a message that starts with the expected word, and any other message as an error.
func (p *process) read(message, word string) (rest string, err error) {
	const longestExplanation = 2000
	first, rest, _ := strings.Cut(message, " ")
	switch first {
	case word:
		p.lastWords() // they belong to a call that went well
		return rest, nil
	case "error":
		explanation, _ := os.ReadFile(p.replyPath())
		text := rest + " " + string(explanation[:min(len(explanation), longestExplanation)])
		return "", errors.New(strings.ToValidUTF8(strings.TrimSpace(text), "?"))
	}
	return "", fmt.Errorf("the program said %q in place of %q; see the script protocol", message, word)
}

// ending says how a program whose output has closed came to its end.
func (p *process) ending(ctx context.Context) error {
	killAll(p.cmd)
	<-p.exited
	if !p.cmd.ProcessState.Exited() {
		// Slurm signals all of a task's processes at once. If ours is on its way, this is no failure of the fit.
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(250 * time.Millisecond):
		}
	}
	return fmt.Errorf("the program ended (%s)%s", p.cmd.ProcessState, p.lastWords())
}
