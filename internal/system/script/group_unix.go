//go:build unix

package script

import (
	"os/exec"
	"syscall"
)

// isolate gives the program a process group, which keeps Ctrl-C from it and lets killAll reach its children.
func isolate(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	endWithParent(cmd.SysProcAttr)
}

func killAll(cmd *exec.Cmd) { _ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
