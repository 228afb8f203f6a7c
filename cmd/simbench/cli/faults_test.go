//go:build linux

package cli

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"simbench/internal/testkit"
)

// recordsIn counts the whole lines that hold a fit.
func recordsIn(folder string) (count int) {
	files, _ := filepath.Glob(filepath.Join(folder, "*.jsonl"))
	for _, file := range files {
		content, _ := os.ReadFile(file)
		for line := range strings.Lines(string(content)) {
			if strings.HasSuffix(line, "\n") && !strings.Contains(line, `"replicate":0`) {
				count++
			}
		}
	}
	return count
}

// eventually waits for a condition; the deadline only keeps a broken test from hanging.
func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(3 * time.Minute); !holds(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

func start(t *testing.T, args ...string) (*exec.Cmd, *bytes.Buffer) {
	t.Helper()
	cmd, output := exec.Command("simbench", args...), &bytes.Buffer{}
	cmd.Stdout = output
	testkit.Must(t, cmd.Start())
	t.Cleanup(func() { _ = cmd.Process.Kill() })
	return cmd, output
}

// interruptible returns a run's arguments, its folder, and the table that it gives when left alone.
func interruptible(t *testing.T, reps int) (args []string, folder, want string) {
	args, folder = []string{"run", write(t, t.TempDir(), "small.toml", small), "--reps", fmt.Sprint(reps), "--format", "csv", "--out"}, t.TempDir()
	want, _ = simbench(t, 0, append(args, t.TempDir())...)
	return append(args, folder), folder, want
}

func finishes(t *testing.T, args []string, want string) {
	t.Helper()
	if got, _ := simbench(t, 0, args...); got != want {
		t.Errorf("the table is\n%s\nwant\n%s", got, want)
	}
}

func bytesIn(folder string) (size int64) {
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil {
			size += info.Size()
		}
	}
	return size
}

func TestKilledAtFiftyRandomMoments(t *testing.T) {
	const reps = 1000
	args, folder, want := interruptible(t, reps)
	moments, kept, partial := rand.New(rand.NewPCG(1, 1)), 0, 0
	for range 50 {
		size := bytesIn(folder)
		cmd, _ := start(t, args...)
		if moments.IntN(4) > 0 && kept < 4*reps { // otherwise the kill falls in the start-up
			eventually(t, "a record is written", func() bool { return bytesIn(folder) > size })
		}
		time.Sleep(time.Duration(moments.IntN(3000)) * time.Microsecond)
		_, _ = cmd.Process.Kill(), cmd.Wait()
		now := recordsIn(folder)
		if now < kept {
			t.Fatalf("%d records were there, and now %d", kept, now)
		}
		kept = now
		if kept > 0 && kept < 4*reps {
			partial++
		}
	}
	finishes(t, args, want)
	if recordsIn(folder) != 4*reps || partial == 0 {
		t.Errorf("%d records for %d fits, and %d kills in mid-run", recordsIn(folder), 4*reps, partial)
	}
}

func TestSignalsStopARunCleanly(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
		args, folder, want := interruptible(t, 20)
		cmd, _ := start(t, append(args, "--reps", "1000000")...)
		eventually(t, "a record is written", func() bool { return recordsIn(folder) > 0 })
		testkit.Must(t, cmd.Process.Signal(signal))
		if status := statusOf(cmd.Wait()); status != 130 {
			t.Errorf("exit status %d after %s", status, signal)
		}
		if output, _ := simbench(t, 3, "table", folder); !strings.Contains(output, "incomplete") || strings.Contains(output, "failed") {
			t.Errorf("an interrupted table reads\n%s", output)
		}
		finishes(t, append(args, "--trim"), want)
		finishes(t, []string{"table", folder, "--format", "csv"}, want)
	}
}

func TestDamagedRecordsAreNeverCounted(t *testing.T) {
	args, folder, want := interruptible(t, 10)
	simbench(t, 0, args...)
	choices := rand.New(rand.NewPCG(2, 2))
	for round := range 30 {
		files, _ := filepath.Glob(filepath.Join(folder, "*.jsonl"))
		file := files[choices.IntN(len(files))]
		content, _ := os.ReadFile(file)
		if at := choices.IntN(len(content) + 1); round%3 == 0 || at == len(content) {
			content = content[:at]
		} else {
			content[at] ^= 1 << choices.IntN(4)
		}
		testkit.Must(t, os.WriteFile(file, content, 0o600))
		finishes(t, args, want)
	}
	write(t, folder, "manifest.json", `{"format": 1, "cel`)
	if _, message := simbench(t, 2, "table", folder); !strings.Contains(message, "is damaged") {
		t.Error(message)
	}
}

func limited(limit string, args ...string) (string, int) {
	output, err := exec.Command("sh", append([]string{"-c", "ulimit " + limit + `; exec simbench "$@"`, "sh"}, args...)...).CombinedOutput()
	return string(output), statusOf(err)
}

func TestAFullDiskLosesNothing(t *testing.T) {
	args, folder, want := interruptible(t, 100)
	for _, blocks := range []string{"1", "40"} { // too little for the manifest, and then for the records
		if message, status := limited("-f "+blocks, args...); status != 2 || !strings.Contains(message, "file too large") {
			t.Errorf("exit status %d: %s", status, message)
		}
	}
	if recordsIn(folder) == 0 {
		t.Error("the fits before the failure were lost")
	}
	finishes(t, args, want)
}

func TestTwoRunsOnOneFolder(t *testing.T) {
	args, folder, want := interruptible(t, 200)
	first, firstOutput := start(t, args...)
	second, secondOutput := start(t, args...)
	if first.Wait() != nil || second.Wait() != nil || firstOutput.String() != want || secondOutput.String() != want {
		t.Errorf("the tables are\n%s\n%s", firstOutput, secondOutput)
	}
	finishes(t, []string{"table", folder, "--format", "csv"}, want)
}

func TestOversizedWorkIsRefusedUnderAMemoryCap(t *testing.T) {
	folder := t.TempDir()
	bomb := filepath.Join(folder, "bomb.csv.gz")
	testkit.Must(t, exec.Command("sh", "-c", `head -c 64000000 /dev/zero | gzip -1 > "$1.part"; for i in $(seq 20); do cat "$1.part"; done > "$1"`, "sh", bomb).Run())
	variant := func(name, old, replacement string) string {
		return write(t, folder, name, strings.Replace(small, old, replacement, 1))
	}
	for _, c := range [][]string{
		{"--max-cells", "run", variant("grid.toml", "p = [20, 50]", "p = [20]\na = {from = 1, to = 1000}\nb = {from = 1, to = 1000}\nc = {from = 1, to = 1000}")},
		{"--max-memory", "run", variant("wide.toml", "[20, 50]", "[1e9]")},
		{"--max-memory", "run", write(t, folder, "tcs.toml", strings.NewReplacer("[20, 50]", "[20000]", `"fs"`, `"tcs"`).Replace(small))},
		{"--max-fits", "run", variant("long.toml", "= 12", "= 1e12")},
		{"--max-file-size", "fit", bomb, "--response", "y", "--method", "lasso"},
	} {
		if message, status := limited("-d 700000", c[1:]...); status != 2 || !strings.Contains(message, c[0]) {
			t.Errorf("%v: exit status %d: %.500s", c, status, message)
		}
	}
}

// Each command is stuck on a pipe that nobody writes to, so only the signal can end it.
func TestEveryCommandStopsOnASignal(t *testing.T) {
	folder := t.TempDir()
	pipe := filepath.Join(folder, "manifest.json")
	testkit.Must(t, syscall.Mkfifo(pipe, 0o600))
	scenario := write(t, t.TempDir(), "small.toml", small)
	for i, args := range [][]string{
		{"table", folder}, {"export", folder}, {"report", folder, "--output", "page.html"}, {"status", folder},
		{"replay", folder, "--method", "fs"}, {"merge", t.TempDir(), folder}, {"check", scenario, "--baseline", pipe},
		{"fit", pipe, "--response", "y", "--method", "lasso"},
	} {
		cmd, _ := start(t, args...)
		var writer *os.File
		eventually(t, args[0]+" has opened the pipe", func() bool {
			writer, _ = os.OpenFile(pipe, os.O_WRONLY|syscall.O_NONBLOCK, 0)
			return writer != nil
		})
		testkit.Must(t, cmd.Process.Signal([]os.Signal{syscall.SIGINT, syscall.SIGTERM}[i%2]))
		if status := statusOf(cmd.Wait()); status != 130 {
			t.Errorf("%s: exit status %d", args[0], status)
		}
		testkit.Must(t, writer.Close())
	}
}
