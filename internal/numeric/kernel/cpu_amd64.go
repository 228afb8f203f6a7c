//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

// supported lists the forms that this processor runs, slowest first.
func supported() []form {
	x := &cpu.X86
	switch {
	case x.HasAVX512F && x.HasAVX512DQ && x.HasAVX512BW && x.HasAVX512VL && x.HasFMA:
		return []form{portable, avx2, avx512}
	case x.HasAVX2 && x.HasFMA:
		return []form{portable, avx2}
	}
	return []form{portable}
}
