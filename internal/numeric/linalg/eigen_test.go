package linalg

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/random"
	"simbench/matrix"
)

func TestEigenMatchesGonumAndItsDefinition(t *testing.T) {
	var all []matrix.Dense
	for seed, shape := range [][2]int{{1, 1}, {5, 2}, {9, 3}, {80, 41}, {10, 50}, {1, 30}} {
		x := matrix.New(shape[0], shape[1])
		random.Root(uint64(seed)).Normals(x.Data)
		all = append(all, Cross(x, x, 1), Cross(x, x, -1e200), Cross(x, x, 1e-200))
	}
	repeated := Identity(20)
	floats.AddConst(3, repeated.Data)
	for _, a := range append(all, Identity(7), matrix.New(4, 4), repeated) {
		var reference mat.EigenSym
		reference.Factorize(mat.NewSymDense(a.Rows, a.Data), true)
		values, vectors, err := Eigen(a)
		rising, _ := Eigenvalues(a)
		tolerance := 1e-13 * floats.Norm(a.Data, 1)
		near := func(a, b []float64) bool { return floats.Distance(a, b, 1) <= tolerance*float64(len(a)) }
		if err != nil || !near(rising, reference.RawValues()) {
			t.Fatalf("order %d: the values are %v, not %v: %v", a.Rows, rising, reference.RawValues(), err)
		}
		slices.Reverse(rising)
		if !slices.Equal(values, rising) || !floats.EqualApprox(Cross(vectors, vectors, 1).Data, Identity(a.Rows).Data, 1e-13) {
			t.Errorf("order %d: the values differ, or the vectors are not orthonormal", a.Rows)
		}
		images := Times(a, vectors)
		for k, value := range values {
			kernel.Scale(value, vectors.Col(k))
		}
		if !near(images.Data, vectors.Data) {
			t.Errorf("order %d: AV is not VD", a.Rows)
		}
	}
}
