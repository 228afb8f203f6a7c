// Package random derives random streams from addresses, so that no draw depends on which others were made.
package random

import (
	"crypto/sha256"
	"encoding/binary"
	"math/rand/v2"
)

// Address names a stream. Changing how addresses are derived changes every published run.
type Address [2]uint64

// Root is the address of a seed.
func Root(seed uint64) Address { return Address{0, seed} }

// Named returns the address of a purpose below a.
func (a Address) Named(purpose string) Address {
	text := binary.LittleEndian.AppendUint64(nil, a[0])
	text = binary.LittleEndian.AppendUint64(text, a[1])
	sum := sha256.Sum256(append(text, purpose...))
	return Address{binary.LittleEndian.Uint64(sum[:]), binary.LittleEndian.Uint64(sum[8:])}
}

// Numbered returns the address of item i below a. It is cheap enough to call for every column.
func (a Address) Numbered(i int) Address {
	const golden = 0x9e3779b97f4a7c15 // SplitMix64's increment; it keeps item 0 from mix(0) = 0
	high := mix(a[0] + mix(uint64(i)+golden))
	return Address{high, mix(a[1] + high)}
}

// mix is the SplitMix64 finaliser.
func mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Seed condenses the address for a generator that takes one number.
func (a Address) Seed() uint64 { return mix(a[0] ^ a[1]) }

// Stream returns the generator at this address.
func (a Address) Stream() *rand.Rand { return rand.New(rand.NewPCG(a[0], a[1])) }

// Normals fills dst with the first standard normal draws at this address.
func (a Address) Normals(dst []float64) {
	stream := a.Stream()
	for i := range dst {
		dst[i] = stream.NormFloat64()
	}
}
