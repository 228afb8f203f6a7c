package script

import (
	"os/exec"
	"strconv"
	"syscall"
)

func isolate(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
}

func killAll(cmd *exec.Cmd) {
	// Signal fails with EWINDOWS while the process is ours, and otherwise once its number may have been reused.
	if cmd.Process.Signal(syscall.Signal(0)) == syscall.EWINDOWS {
		_ = exec.Command("taskkill", "/T", "/F", "/PID", strconv.Itoa(cmd.Process.Pid)).Run()
		_ = cmd.Process.Kill()
	}
}
