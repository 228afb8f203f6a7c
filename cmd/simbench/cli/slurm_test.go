//go:build linux

package cli

import (
	"crypto/rand"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"simbench/internal/testkit"
)

const slurmConf = `ClusterName=test
SlurmctldHost=HOST(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=DIR/munge.sock
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
StateSaveLocation=DIR/state
SlurmdSpoolDir=DIR/spool
SlurmctldPidFile=DIR/ctld.pid
SlurmdPidFile=DIR/d.pid
SlurmctldLogFile=DIR/ctld.log
SlurmdLogFile=DIR/d.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=HOST NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000 State=UNKNOWN
PartitionName=main Nodes=ALL Default=YES State=UP
`

// startSlurm runs a private one-node cluster on loopback until the test ends.
func startSlurm(t *testing.T) {
	testkit.Need(t, "Slurm's daemons and munge, as root", "sh", "-c", `[ "$(id -u)" = 0 ] && command -v munged && command -v slurmctld && command -v slurmd`)
	folder, err := os.MkdirTemp("/tmp", "slurm") // short, because it holds sockets
	testkit.Must(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(folder) })
	host, _ := os.Hostname()
	host, _, _ = strings.Cut(host, ".")
	t.Setenv("SLURM_CONF", write(t, folder, "slurm.conf", strings.NewReplacer("HOST", host, "DIR", folder).Replace(slurmConf)))
	daemon := func(command string) {
		words := strings.Fields(strings.ReplaceAll(command, "DIR", folder))
		cmd := exec.Command(words[0], words[1:]...)
		testkit.Must(t, cmd.Start())
		t.Cleanup(func() { _, _ = cmd.Process.Signal(syscall.SIGKILL), cmd.Wait() })
	}
	write(t, folder, "munge.key", strings.Repeat(rand.Text(), 5))
	daemon("munged --foreground --force --key-file=DIR/munge.key --socket=DIR/munge.sock --pid-file=DIR/munged.pid --seed-file=DIR/seed")
	eventually(t, "munge listens", func() bool { _, err := os.Stat(filepath.Join(folder, "munge.sock")); return err == nil })
	daemon("slurmctld -D")
	daemon("slurmd -D")
	eventually(t, "the node is idle", func() bool { return slurmSays("sinfo", "-h", "-o", "%t") == "idle" })
}

func slurmSays(command ...string) string {
	output, _ := exec.Command(command[0], command[1:]...).Output()
	return strings.TrimSpace(string(output))
}

func TestSlurmArrayWithACancelledTask(t *testing.T) {
	startSlurm(t)
	// The third method waits while the gate file exists, so the cancellation falls midway.
	folder := filepath.Join(t.TempDir(), `it's a $(folder) 100%`)
	testkit.Must(t, os.Mkdir(folder, 0o700))
	gate, out := filepath.Join(t.TempDir(), "hold"), filepath.Join(folder, "out")
	path := write(t, folder, "small.toml", small+"\n[[method]]\nname = \"brittle\"\n")
	want, err := exec.Command("simbench", "run", path, "--format", "csv", "--out", t.TempDir()).Output()
	testkit.Must(t, err)
	t.Setenv("BRITTLE_HOLD", write(t, filepath.Dir(gate), "hold", ""))
	submit := func(more ...string) (stdout, stderr string) {
		var output, messages strings.Builder
		cmd := exec.Command("simbench", append([]string{"submit", path, "--shards", "2", "--out", out, "--format", "csv",
			"--partition", "main", "--time", "10", "--mem", "500M", "--sbatch=--comment=two words"}, more...)...)
		cmd.Stdout, cmd.Stderr = &output, &messages
		if cmd.Run() != nil {
			t.Fatal(messages.String())
		}
		return output.String(), messages.String()
	}
	_, message := submit()
	job := regexp.MustCompile(`job (\d+)`).FindStringSubmatch(message)[1]
	eventually(t, "both tasks have stored fits", func() bool { return recordsIn(out) == 4 })
	if details := slurmSays("squeue", "-h", "-j", job+"_1", "-o", "%k|%l|%m|%P|%c"); details != "two words|10:00|500M|main|1" {
		t.Errorf("Slurm took the options as %q", details)
	}
	slurmSays("scancel", job+"_2")
	eventually(t, "the task is gone", func() bool { return slurmSays("squeue", "-h", "-o", "%i") == job+"_1" })
	testkit.Must(t, os.Remove(gate))
	eventually(t, "the queue is empty", func() bool { return slurmSays("squeue", "-h") == "" })

	log, _ := os.ReadFile(filepath.Join(out, fmt.Sprintf("slurm-%s_2.log", job)))
	if status, _ := simbench(t, 3, "status", out); !strings.Contains(status, "38 fits done, 0 failed, 34 missing") || !strings.Contains(string(log), "interrupted") {
		t.Errorf("after the cancellation:\n%s%s", status, log)
	}
	if script, _ := submit("--dry-run"); !strings.Contains(script, "--array=2\n") {
		t.Errorf("only the cancelled shard should be submitted again:\n%s", script)
	}
	if got, _ := submit("--wait"); got != string(want) || recordsIn(out) != 72 {
		t.Errorf("%d records, and the table\n%s\nwant\n%s", recordsIn(out), got, want)
	}
}
