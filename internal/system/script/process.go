package script

import (
	"bufio"
	"bytes"
	"context"
	"crypto/rand"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"
)

const protocolVersion = "1"

// startLimit is the least time that a program is given to get ready.
const startLimit = 2 * time.Minute

// process is a running program. Data pass through two files, and short messages through its standard streams,
// where a random token tells them from whatever else it prints.
type process struct {
	cmd      *exec.Cmd
	folder   string
	input    io.WriteCloser
	output   *os.File
	request  *os.File
	buffer   []byte
	version  string
	messages chan string   // closed when the output ends
	exited   chan struct{} // closed when the program has

	mutex sync.Mutex
	tail  []byte // the end of its other output
}

func start(ctx context.Context, program *Program, echo io.Writer) (p *process, err error) {
	p = &process{messages: make(chan string, 1), exited: make(chan struct{})}
	if p.folder, err = os.MkdirTemp("", "simbench-"); err != nil {
		return nil, err
	}
	if err := p.launch(program, echo); err != nil {
		p.close()
		return nil, fmt.Errorf(
			"cannot start %s: %w; install it, or give its path as interpreter or command", program, err)
	}
	if p.version, err = p.await(ctx, "ready", max(startLimit, program.timeout)); err != nil {
		p.close()
		return nil, fmt.Errorf("%s did not get ready: %w", program, err)
	}
	return p, nil
}

func (p *process) launch(program *Program, echo io.Writer) (err error) {
	if p.request, err = os.Create(filepath.Join(p.folder, "request")); err != nil {
		return err
	}
	cmd, err := program.prepare(p.folder)
	if err != nil {
		return err
	}
	token := rand.Text()
	cmd.Env = append(cmd.Env, "SIMBENCH_PROTOCOL="+protocolVersion, "SIMBENCH_TOKEN="+token,
		"SIMBENCH_REQUEST="+p.request.Name(), "SIMBENCH_REPLY="+p.replyPath(), "TMPDIR="+p.folder,
		"OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", "MKL_NUM_THREADS=1", "VECLIB_MAXIMUM_THREADS=1",
		"PYTHONHASHSEED=0")
	if p.input, err = cmd.StdinPipe(); err != nil {
		return err
	}
	var writer *os.File
	if p.output, writer, err = os.Pipe(); err != nil {
		return err
	}
	defer writer.Close()
	cmd.Stdout, cmd.Stderr = writer, writer
	isolate(cmd)
	if err := cmd.Start(); err != nil {
		return err
	}
	p.cmd = cmd
	go func() {
		_ = cmd.Wait() // await reports the state
		killAll(cmd)   // its children would keep the output open
		close(p.exited)
	}()
	go p.listen([]byte(token+" "), echo)
	return nil
}

func (p *process) replyPath() string { return filepath.Join(p.folder, "reply") }

func (p *process) listen(marker []byte, echo io.Writer) {
	const kept = 1000
	defer close(p.messages)
	reader := bufio.NewReader(p.output)
	for {
		line, err := reader.ReadSlice('\n')
		other, message, found := bytes.Cut(line, marker)
		if len(bytes.TrimSpace(other)) > 0 {
			if echo != nil {
				_, _ = echo.Write(other)
			}
			p.mutex.Lock()
			p.tail = append(p.tail, other...)
			p.tail = p.tail[max(0, len(p.tail)-kept):]
			p.mutex.Unlock()
		}
		if found {
			select {
			case p.messages <- strings.TrimSpace(string(message)):
			default: // a program that talks out of turn must not block us
			}
		}
		if err != nil && err != bufio.ErrBufferFull {
			return
		}
	}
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

// call sends one request, in parts, and returns the reply's numbers.
func (p *process) call(ctx context.Context, request [][]float64, limit time.Duration) ([]float64, error) {
	p.buffer = p.buffer[:0]
	for _, part := range request {
		p.buffer = appendNumbers(p.buffer, part)
	}
	if _, err := p.request.WriteAt(p.buffer, 0); err != nil {
		return nil, err
	}
	if err := p.request.Truncate(int64(len(p.buffer))); err != nil {
		return nil, err
	}
	_ = os.Remove(p.replyPath())            // so that an old reply cannot pass for a new one
	_, _ = io.WriteString(p.input, "fit\n") // if the program has ended, await says how
	if _, err := p.await(ctx, "done", limit); err != nil {
		return nil, err
	}
	content, err := os.ReadFile(p.replyPath())
	if err != nil {
		return nil, err
	}
	return parseNumbers(content)
}

func appendNumbers(dst []byte, values []float64) []byte {
	dst = slices.Grow(dst, 8*len(values))
	for _, v := range values {
		dst = binary.LittleEndian.AppendUint64(dst, math.Float64bits(v))
	}
	return dst
}

func parseNumbers(content []byte) ([]float64, error) {
	if len(content)%8 != 0 {
		return nil, fmt.Errorf("the reply's %d bytes are not 64-bit numbers; see the script protocol", len(content))
	}
	numbers := make([]float64, len(content)/8)
	for i := range numbers {
		numbers[i] = math.Float64frombits(binary.LittleEndian.Uint64(content[8*i:]))
	}
	return numbers, nil
}

func (p *process) close() {
	if p.cmd != nil {
		killAll(p.cmd)
		<-p.exited
	}
	// Nothing of value is in these files, and a nil one only returns an error.
	_ = p.request.Close()
	_ = p.output.Close()
	_ = os.RemoveAll(p.folder)
}
