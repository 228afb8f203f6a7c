//go:build unix && !linux

package script

import "syscall"

// endWithParent can do nothing here. An orphaned program ends when it finds its input closed.
func endWithParent(*syscall.SysProcAttr) {}
