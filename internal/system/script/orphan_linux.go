package script

import "syscall"

// endWithParent has the kernel end the program even if simbench is killed outright.
func endWithParent(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGKILL }
