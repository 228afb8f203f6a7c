//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

// widest is the fastest form that this processor runs.
func widest() form {
	x := &cpu.X86
	switch {
	case x.HasAVX512F && x.HasAVX512DQ && x.HasAVX512BW && x.HasAVX512VL && x.HasFMA:
		return avx512
	case x.HasAVX2 && x.HasFMA:
		return avx2
	}
	return portable
}
