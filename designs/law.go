package designs

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/random"
	"simbench/matrix"
)

// realised returns the law that holds in one replicate.
func (l Law) realised(at random.Address) (Law, error) {
	switch {
	case l.at != nil:
		l = l.at(at)
	case l.Random != nil:
		l = l.Random(at.Stream())
	}
	if l.sampler == nil && l.Row == nil {
		return l, errors.New("its law has no Row")
	}
	if l.variance == nil && l.Covariance != nil {
		l.variance = quadraticForm(l.Covariance)
	}
	if l.matrix == nil && l.Covariance != nil {
		l.matrix = func(p int) matrix.Dense { return tabulated(l.Covariance, p) }
	}
	return l, nil
}

func tabulated(covariance func(i, j int) float64, p int) matrix.Dense {
	a := matrix.New(p, p)
	for j := range p {
		for i := range j + 1 {
			a.Set(i, j, covariance(i, j))
			a.Set(j, i, a.At(i, j))
		}
	}
	return a
}

// drawRows draws whole rows from one stream, and serves their columns.
func (l Law) drawRows(z *innovations, p int) (columnFunc, error) {
	x, row, stream := z.lease(p), make([]float64, p), z.at.Stream()
	for i := range x.Rows {
		clear(row)
		l.Row(row, stream)
		for j, v := range row {
			if math.IsNaN(v) || math.IsInf(v, 0) {
				return nil, fmt.Errorf("it drew %g for column %d, which is no finite number", v, j+1)
			}
			x.Set(i, j, v)
		}
	}
	return func(j int, dst []float64) { copy(dst, x.Col(j)) }, nil
}

// innovations are the independent draws behind some rows. Each column has a stream of its own.
type innovations struct {
	at        random.Address
	rows      int
	df        float64 // 0 for normal draws
	replicate *Replicate
}

// own writes the innovations of column j.
func (z *innovations) own(j int, dst []float64) { standardDraws(dst, z.at.Numbered(j), z.df) }

// common returns columns that are independent of every own one.
func (z *innovations) common(count int) matrix.Dense {
	factors := z.lease(count)
	for k := range count {
		z.own(-1-k, factors.Col(k))
	}
	return factors
}

// lease returns columns with arbitrary content that last as long as the replicate.
func (z *innovations) lease(cols int) matrix.Dense { return z.replicate.lease(z.rows, cols) }

// tScales returns draws of 1/sqrt(chi²/df).
func tScales(count int, at random.Address, df float64) []float64 {
	chiSquared := distuv.ChiSquared{K: df, Src: at.Numbered(0).Stream()}
	scales := make([]float64, count)
	for i := range scales {
		scales[i] = math.Sqrt(df / chiSquared.Rand())
	}
	return scales
}

// standardDraws fills dst with t draws, or normal ones if df is 0.
func standardDraws(dst []float64, at random.Address, df float64) {
	at.Normals(dst)
	if df > 0 {
		kernel.Multiply(dst, tScales(len(dst), at, df))
	}
}

// tVariance is the variance of such draws, or 1 where they have none.
func tVariance(df float64) float64 {
	if df > 2 {
		return df / (df - 2)
	}
	return 1
}

func kronecker(i, j int) float64 {
	if i == j {
		return 1
	}
	return 0
}
