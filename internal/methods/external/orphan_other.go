//go:build unix && !linux

package external

import "syscall"

// endWithParent can do nothing here. An orphaned program ends when it finds its input closed.
func endWithParent(*syscall.SysProcAttr) {}
