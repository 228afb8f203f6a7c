package script

import (
	"context"
	"crypto/rand"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"time"
)

const protocolVersion = "1"

// startLimit is the least time that a program is given to get ready.
const startLimit = 2 * time.Minute

// process is a running program. Data pass through two files, and short messages through its standard streams,
// where a random token tells them from whatever else it prints.
type process struct {
	key      processKey
	home     string // where its script takes itself to be
	cmd      *exec.Cmd
	folder   string
	input    io.WriteCloser
	output   *os.File
	request  *os.File
	buffer   []byte
	version  string
	messages chan string   // closed when the output ends
	exited   chan struct{} // closed when the program has

	slots []*slot // of an adapter
	loads int
	bulk  *Value // the last that it was sent

	mutex sync.Mutex
	tail  []byte // the end of its other output
}

func start(ctx context.Context, program *Program, home string, echo io.Writer) (p *process, err error) {
	p = &process{key: program.key(), home: home, messages: make(chan string, 1), exited: make(chan struct{})}
	p.folder, err = os.MkdirTemp("", "simbench-")
	if err != nil {
		return nil, err
	}
	if err := p.launch(program, echo); err != nil {
		p.close()
		return nil, fmt.Errorf(
			"cannot start %s: %w; install it, or give its path as interpreter or command", program, err)
	}
	p.version, err = p.await(ctx, "ready", max(startLimit, program.timeout))
	if err != nil {
		p.close()
		return nil, fmt.Errorf("%s did not get ready: %w", program, err)
	}
	return p, nil
}

func (p *process) launch(program *Program, echo io.Writer) (err error) {
	p.request, err = os.Create(filepath.Join(p.folder, "request"))
	if err != nil {
		return err
	}
	cmd, err := program.prepare(p.folder, p.home)
	if err != nil {
		return err
	}
	token := rand.Text()
	cmd.Env = append(cmd.Env, p.environment(token)...)
	p.input, err = cmd.StdinPipe()
	if err != nil {
		return err
	}
	var writer *os.File
	p.output, writer, err = os.Pipe()
	if err != nil {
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

// environment returns the variables that every program is started with.
func (p *process) environment(token string) []string {
	return []string{
		"SIMBENCH_PROTOCOL=" + protocolVersion,
		"SIMBENCH_TOKEN=" + token,
		"SIMBENCH_REQUEST=" + p.request.Name(),
		"SIMBENCH_REPLY=" + p.replyPath(),
		"SIMBENCH_BULK=" + p.bulkPath(),
		"TMPDIR=" + p.folder, // so that what a killed program leaves behind is removed
		// The workers already fill the processors.
		"OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", "MKL_NUM_THREADS=1", "VECLIB_MAXIMUM_THREADS=1",
		"PYTHONHASHSEED=0", // so that sets have the same order in every run
	}
}

func (p *process) replyPath() string { return filepath.Join(p.folder, "reply") }
func (p *process) bulkPath() string  { return filepath.Join(p.folder, "bulk") }

// ask sends an adapter one request, and returns its reply.
func (p *process) ask(ctx context.Context, limit time.Duration, request Value) (Value, error) {
	p.buffer = request.appendTo(p.buffer[:0])
	content, err := p.exchange(ctx, limit)
	if err != nil {
		return Value{}, err
	}
	return parseValue(content)
}

// exchange sends the buffer as a request, and returns the reply.
func (p *process) exchange(ctx context.Context, limit time.Duration) ([]byte, error) {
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
	return os.ReadFile(p.replyPath())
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
