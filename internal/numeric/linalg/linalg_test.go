package linalg

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/random"
	"simbench/matrix"
)

func normals(seed uint64, rows, cols int) matrix.Dense {
	a := matrix.New(rows, cols)
	random.Root(seed).Named("test").Normals(a.Data)
	return a
}

// asGonum views a column-major matrix as the transpose of a row-major one.
func asGonum(a matrix.Dense) mat.Matrix { return mat.NewDense(a.Cols, a.Rows, a.Data).T() }

func times(factors ...mat.Matrix) *mat.Dense {
	var product mat.Dense
	product.Product(factors...)
	return &product
}

func column(x []float64) mat.Matrix { return mat.NewVecDense(len(x), x) }

// solved is gonum's solution of a x = b, by least squares if a is tall.
func solved(t *testing.T, a mat.Matrix, b []float64) []float64 {
	t.Helper()
	var x mat.Dense
	if err := x.Solve(a, column(b)); err != nil {
		t.Fatal(err)
	}
	return mat.Col(nil, 0, &x)
}

// residual is y less gonum's fit on some columns of x.
func residual(t *testing.T, x matrix.Dense, columns []int, y []float64) []float64 {
	t.Helper()
	part := asGonum(Gather(x, columns))
	fitted := mat.Col(nil, 0, times(part, column(solved(t, part, y))))
	return floats.SubTo(fitted, y, fitted)
}

func near(t *testing.T, what string, got, want []float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, 1e-9) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

func TestCholeskySolvesAsItsMatrixChanges(t *testing.T) {
	const size = 61 // beyond the first allocation, and no multiple of solveBlock
	x := normals(1, 100, size)
	gram := Cross(x, x, 1)
	var factor Cholesky
	defer factor.Release()
	check := func(stage string, members []int) {
		t.Helper()
		part := asGonum(Gather(x, members))
		b := normals(2, len(members), 1).Data
		want := solved(t, times(part.T(), part), b)
		factor.Solve(b)
		near(t, "the solution after "+stage, b, want)
	}

	factor.Rebuild(20, 0, func(j int, dst []float64) { copy(dst, gram.Col(j)[j:]) })
	check("Rebuild", Every(20))
	for j := factor.Size(); j < size; j++ {
		row := slices.Clone(gram.Col(j)[:j])
		factor.Forward(row)
		factor.Append(row, math.Sqrt(gram.At(j, j)-floats.Dot(row, row)))
	}
	members := Every(size)
	check("Append", members)
	for _, i := range []int{size - 1, 17, 0} {
		factor.Remove(i, nil)
		members = slices.Delete(members, i, i+1)
		check("Remove", members)
	}
	factor.Truncate(solveBlock)
	check("Truncate", members[:solveBlock])
}

func TestFactorStopsAtASmallPivot(t *testing.T) {
	// L has the rows (2), (1, 3) and (2, 1, 0).
	a := matrix.Dense{Rows: 3, Cols: 3, Data: []float64{4, 2, 4, 2, 10, 5, 4, 5, 5}}
	completed := kernel.Factor(a, 3, 3, 1e-10, make([]float64, 3))
	if completed != 2 {
		t.Errorf("completed %d columns of a matrix of rank 2", completed)
	}
	near(t, "column 0", a.Col(0), []float64{2, 1, 2})
	near(t, "column 1", a.Col(1)[1:], []float64{3, 1})
}

func TestRegressionMatchesGonumAsItsSetChanges(t *testing.T) {
	x, y := normals(1, 30, 12), normals(2, 30, 1).Data
	r := NewRegression(x, y)
	check := func(columns ...int) {
		t.Helper()
		if !slices.Equal(r.Columns, columns) {
			t.Fatalf("the set is %v, want %v", r.Columns, columns)
		}
		near(t, "coefficients", r.Coefficients(), solved(t, asGonum(Gather(x, columns)), y))
		near(t, "residual", r.Residual, residual(t, x, columns, y))
	}
	r.Become([]int{7, 2, 9, 4, 0})
	check(7, 2, 9, 4, 0)
	r.Remove(1)
	check(7, 9, 4, 0)
	r.Become([]int{7, 9, 11, 3})
	check(7, 9, 11, 3)
	r.Become([]int{5})
	check(5)
}

func TestRegressionLeavesOutDependentColumns(t *testing.T) {
	x := normals(1, 10, 5)
	floats.AddTo(x.Col(2), x.Col(0), x.Col(1))
	clear(x.Col(3))
	r := NewRegression(x, x.Col(2))
	r.Add(0)
	if r.Exhausted() {
		t.Error("one of two columns explains their sum")
	}
	r.Become(Every(5))
	if !slices.Equal(r.Columns, []int{0, 1, 4}) || !r.Exhausted() {
		t.Errorf("the set is %v, with an RSS of %g", r.Columns, r.RSS())
	}
}

func TestBasisStaysOrthonormalForNearlyEqualColumns(t *testing.T) {
	x, common := normals(1, 40, 8), normals(2, 40, 1).Data
	for j := range x.Cols {
		floats.AddScaled(x.Col(j), 1e4, common)
	}
	r := NewRegression(x, common)
	r.Become(Every(x.Cols))
	q := asGonum(r.Basis())
	identity := mat.NewDiagDense(x.Cols, slices.Repeat([]float64{1}, x.Cols))
	if !mat.EqualApprox(times(q.T(), q), identity, 1e-13) {
		t.Error("Q'Q is not the identity")
	}
}

func TestProjectionMatchesProjectingEachColumn(t *testing.T) {
	x, y := Standardized(normals(1, 25, 9)), normals(2, 25, 1).Data
	p := NewProjection(x, y)
	for _, j := range []int{3, 8, 1, 5} {
		p.Add(j)
	}
	p.Drop(8)
	set := []int{3, 1, 5}
	gains := make([]float64, x.Cols)
	for j := range x.Cols {
		left := residual(t, x, set, x.Col(j))
		product, square := floats.Dot(left, y), floats.Dot(left, left)
		near(t, "product and square", []float64{p.Products[j], p.Squares[j]}, []float64{product, square})
		outside := !slices.Contains(set, j)
		if p.Free(j) != outside {
			t.Errorf("Free(%d) = %t", j, p.Free(j))
		}
		if outside {
			gains[j] = product * product / square
		}
	}
	if p.Best() != floats.MaxIdx(gains) {
		t.Errorf("Best = %d, but the gains are %v", p.Best(), gains)
	}
}

func TestBestTakesTheFirstOfEqualsAndThenNone(t *testing.T) {
	x := Standardized(Gather(normals(1, 10, 1), []int{0, 0}))
	p := NewProjection(x, normals(2, 10, 1).Data)
	if p.Best() != 0 {
		t.Errorf("Best = %d of two equal columns", p.Best())
	}
	p.Add(0)
	if p.Best() != -1 {
		t.Errorf("Best = %d when no column is free", p.Best())
	}
}

func TestSpectrumMatchesGonum(t *testing.T) {
	const penalty = 0.7
	for name, x := range map[string]matrix.Dense{
		"tall":            normals(1, 20, 6),
		"wide":            normals(2, 6, 20),
		"repeated column": Gather(normals(3, 20, 3), []int{0, 1, 2, 1}),
	} {
		t.Run(name, func(t *testing.T) {
			spectrum, err := Decompose(x)
			a := asGonum(x)
			var svd mat.SVD
			if err != nil || !svd.Factorize(a, mat.SVDNone) {
				t.Fatal("no decomposition:", err)
			}
			singular := svd.Values(nil)[:svd.Rank(1e-8)]
			near(t, "eigenvalues", spectrum.Values, floats.MulTo(singular, singular, singular))
			if !mat.EqualApprox(times(asGonum(spectrum.Scores(len(spectrum.Values))), asGonum(spectrum.Axes).T()), a, 1e-10) {
				t.Error("U D V' is not X")
			}

			ridged := times(a.T(), a)
			ridged.Add(ridged, mat.NewDiagDense(x.Cols, slices.Repeat([]float64{penalty}, x.Cols)))
			var solver mat.Dense // (X'X + penalty I)⁻¹ X'
			if err := solver.Solve(ridged, a.T()); err != nil {
				t.Fatal(err)
			}
			y := normals(4, x.Rows, 1).Data
			coefficients, trace := spectrum.Ridge(y, penalty)
			near(t, "ridge", coefficients, mat.Col(nil, 0, times(&solver, column(y))))
			near(t, "trace", []float64{trace}, []float64{mat.Trace(times(a, &solver))})
		})
	}
}

func TestStandardizeIgnoresUnitsAndOffset(t *testing.T) {
	x := []float64{1, 2, 4, 8, -3, 0, 7}
	mean, sd := stat.PopMeanStdDev(x, nil)
	for _, c := range []struct{ unit, offset float64 }{{1, 0}, {1e200, 0}, {1e-200, 0}, {1, 1e12}} {
		var moved, want []float64
		for _, v := range x {
			moved = append(moved, c.unit*v+c.offset)
			want = append(want, (v-mean)/sd)
		}
		center, spread := Standardize(moved, moved, true)
		near(t, "the column", moved, want)
		near(t, "center and spread", []float64{center / c.unit, spread / c.unit}, []float64{mean + c.offset, sd})
	}
}

func TestStandardizeAConstant(t *testing.T) {
	x, dst := slices.Repeat([]float64{0.1}, 3), make([]float64, 3)
	center, spread := Standardize(dst, x, true)
	near(t, "centred", append(dst, center, spread), []float64{0, 0, 0, 0.1, 0})
	center, spread = Standardize(dst, x, false)
	near(t, "not centred", append(dst, center, spread), []float64{1, 1, 1, 0, 0.1})
}

func TestStrongestMatchesAStableSort(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	c := make([]float64, 200)
	for j := range c {
		c[j] = float64(r.IntN(41) - 20) // with many ties
	}
	sorted := Every(len(c))
	slices.SortStableFunc(sorted, func(i, j int) int { return cmp.Compare(math.Abs(c[j]), math.Abs(c[i])) })
	for _, k := range []int{0, 1, 7, 99, 200, 300} {
		got, want := Strongest(c, k), sorted[:min(k, len(c))]
		if !slices.Equal(got, want) {
			t.Errorf("k = %d: got %v, want %v", k, got, want)
		}
	}
}

// The third column is 2/3 of each of the others, which are orthonormal, so the bound is 2/3 |s1 + s2|.
func TestIrrepresentableDependsOnTheSigns(t *testing.T) {
	x := matrix.Dense{Rows: 3, Cols: 3, Data: []float64{1, 0, 0, 0, 1, 0, 2.0 / 3, 2.0 / 3, 1.0 / 3}}
	alike := Irrepresentable(x, []int{0, 1}, []float64{2, 3})
	opposed := Irrepresentable(x, []int{0, 1}, []float64{-2, 3})
	near(t, "the bounds", []float64{alike, opposed}, []float64{4.0 / 3, 0})
}

func TestSolvingAllocatesNothing(t *testing.T) {
	var factor Cholesky
	identity, b := Identity(40), make([]float64, 40)
	allocations := testing.AllocsPerRun(10, func() {
		factor.Rebuild(40, 0, func(j int, dst []float64) { copy(dst, identity.Col(j)[j:]) })
		factor.Solve(b)
	})
	if allocations > 0 {
		t.Errorf("it allocates %v times", allocations)
	}
}
