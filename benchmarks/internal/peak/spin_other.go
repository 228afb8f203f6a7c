//go:build !amd64 || purego

package peak

var spinAVX2, spinAVX512 func(rounds int)
