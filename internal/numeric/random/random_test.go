package random

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Every stored run depends on these values. They were worked out from SHA-256 and SplitMix64 in Python.
func TestAddressesNeverChange(t *testing.T) {
	named := Root(7).Named("noise")
	if named != (Address{0x1efaa46eb5eccc22, 0xe55ebaee41d75a7b}) {
		t.Errorf("Named gives %#x", named)
	}
	numbered := named.Numbered(3)
	if numbered != (Address{0x1ca4cb888ef7aa35, 0x76f4f8f595ef8bf4}) {
		t.Errorf("Numbered gives %#x", numbered)
	}
	if numbered.Seed() != 0xd7f83608336ecc79 {
		t.Errorf("Seed gives %#x", numbered.Seed())
	}
}

func TestDifferentRoutesLeadToDifferentAddresses(t *testing.T) {
	addresses := []Address{Root(0).Named("ab"), Root(0).Named("a").Named("b"), Root(0).Named("b").Named("a")}
	for seed := range uint64(10) {
		root := Root(seed)
		addresses = append(addresses, root, root.Named(""))
		for i := range 20 {
			addresses = append(addresses, root.Numbered(i))
			for j := range 20 {
				addresses = append(addresses, root.Numbered(i).Numbered(j))
			}
		}
	}
	seen := map[Address]bool{}
	for _, a := range addresses {
		if seen[a] {
			t.Fatalf("%#x is reached twice", a)
		}
		seen[a] = true
	}
}

func TestAskingForMoreKeepsTheFirstDraws(t *testing.T) {
	few, many := make([]float64, 5), make([]float64, 50)
	Root(1).Normals(few)
	Root(1).Normals(many)
	if !slices.Equal(few, many[:5]) {
		t.Errorf("%v is not the start of %v", few, many)
	}
}

func TestNeighbouringAddressesDrawIndependentNormals(t *testing.T) {
	const n = 10_000
	bound := 4 / math.Sqrt(n)
	firsts := make([]float64, n)
	for i := range firsts {
		Root(1).Numbered(i).Normals(firsts[i : i+1])
	}
	if r := stat.Correlation(firsts[1:], firsts[:n-1], nil); math.Abs(r) > bound {
		t.Errorf("neighbours have correlation %g", r)
	}
	slices.Sort(firsts)
	for i, v := range firsts {
		if math.Abs(distuv.UnitNormal.CDF(v)-float64(i)/n) > bound/2 {
			t.Fatalf("%g has rank %d of %d", v, i, n)
		}
	}
}
