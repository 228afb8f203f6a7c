package designs

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/stat/distuv"

	"simbench/internal/numeric/buffers"
	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/random"
	"simbench/matrix"
)

// Linear is a sparse linear model, true or fitted.
type Linear struct {
	Columns      []int     // ascending
	Coefficients []float64 // one per column and response, column by column
	Intercepts   []float64
}

// Predict returns the linear predictor on some rows, of which it fetches only the columns that it uses.
func (l Linear) Predict(column func(j int) []float64, rows int) matrix.Dense {
	eta := matrix.New(rows, len(l.Intercepts))
	for k, intercept := range l.Intercepts {
		for i, j := range l.Columns {
			kernel.Axpy(l.Coefficients[i*eta.Cols+k], column(j), eta.Col(k))
		}
		kernel.Affine(eta.Col(k), eta.Col(k), -intercept, 1)
	}
	return eta
}

// Replicate is one draw of a model. It belongs to one goroutine.
type Replicate struct {
	X, Y             matrix.Dense
	Validation, Test func() *Rows // drawn on first use

	Linear         // the truth, if the response is simulated
	Sigma  float64 // the noise's standard deviation

	// Variance returns w'Σw for the covariates' covariance Σ, if the model has one.
	Variance func(columns []int, weights []float64) float64
	// Stream is the address of the replicate's folds, splits and permutations.
	Stream random.Address

	noiseScale       float64
	centers, spreads []float64 // of the training columns, if the design rescales them
	leases           [][]float64
}

// Rows is a set of held-out rows. A column is drawn when it is first asked for.
type Rows struct {
	Y       matrix.Dense
	rows    int
	draw    func(j int, dst []float64)
	columns map[int][]float64
}

// Col returns column j.
func (r *Rows) Col(j int) []float64 {
	if r.columns[j] == nil {
		r.columns[j] = make([]float64, r.rows)
		r.draw(j, r.columns[j])
	}
	return r.columns[j]
}

// Release recycles the replicate's memory.
func (r *Replicate) Release() {
	for _, lease := range r.leases {
		buffers.Put(lease)
	}
	r.leases = nil
}

func (r *Replicate) lease(rows, cols int) matrix.Dense {
	a := buffers.Matrix(rows, cols)
	r.leases = append(r.leases, a.Data)
	return a
}

// innovations are the independent draws behind some rows. Each column has a stream of its own.
type innovations struct {
	at        random.Address
	rows      int
	df        float64 // 0 for normal draws
	replicate *Replicate
}

func (z *innovations) own(j int, dst []float64) { standardDraws(dst, z.at.Numbered(j), z.df) }

func (z *innovations) lease(cols int) matrix.Dense { return z.replicate.lease(z.rows, cols) }

// common returns columns that are independent of every own one.
func (z *innovations) common(count int) matrix.Dense {
	factors := z.lease(count)
	for k := range count {
		z.own(-1-k, factors.Col(k))
	}
	return factors
}

// tScales returns draws of 1/sqrt(chi²/df).
func tScales(count int, at random.Address, df float64) []float64 {
	scales, chi := make([]float64, count), distuv.ChiSquared{K: df, Src: at.Numbered(0).Stream()}
	for i := range scales {
		scales[i] = math.Sqrt(df / chi.Rand())
	}
	return scales
}

// standardDraws fills dst with t draws, or normal ones if df is 0.
func standardDraws(dst []float64, at random.Address, df float64) {
	if at.Normals(dst); df > 0 {
		kernel.Multiply(dst, tScales(len(dst), at, df))
	}
}

// part is the training, the validation or the test rows, before the design's transformations.
type part struct {
	name     string
	rows     int
	column   func(j int, dst []float64)
	observed matrix.Dense // the real response, if that is used
}

// Draw returns the replicate of the given number.
func (m *Model) Draw(seed uint64, number int) *Replicate {
	root := random.Root(seed).Named(m.covariates)
	own, design := root.Numbered(number), root.Numbered(number)
	if m.data.Has("fixed_design") {
		design = root.Numbered(m.data.Int("fixed_design"))
		own = design.Numbered(number)
	}
	r := &Replicate{Stream: own.Named("tuning")}
	parts := []part{{name: "train", rows: m.N}, {name: "validation", rows: m.Validation}, {name: "test", rows: m.Test}}
	if m.real != nil {
		m.dealRows(parts, design)
	} else {
		m.sampleRows(parts, design, r)
	}
	r.X = r.lease(m.N, m.P)
	rescale := m.design.Text("rescale")
	for j := range m.P {
		m.drawColumn(parts[0], j, r.X.Col(j))
		if rescale != "none" {
			center, spread := linalg.Standardize(r.X.Col(j), r.X.Col(j), rescale == "standardize")
			r.centers, r.spreads = append(r.centers, center), append(r.spreads, spread)
		}
	}
	if m.Simulated {
		m.drawTruth(r, design.Named("coefficients"))
		m.setNoiseLevel(r)
	}
	responses := func(p part, column func(int) []float64) matrix.Dense {
		if !m.Simulated {
			return p.observed
		}
		return m.respond(r, column, p.rows, own.Named("noise "+p.name))
	}
	heldOut := func(p part) func() *Rows {
		return sync.OnceValue(func() *Rows {
			rows := &Rows{rows: p.rows, columns: map[int][]float64{}, draw: func(j int, dst []float64) {
				if m.drawColumn(p, j, dst); r.spreads != nil && r.spreads[j] > 0 {
					kernel.Affine(dst, dst, r.centers[j], 1/r.spreads[j])
				}
			}}
			rows.Y = responses(p, rows.Col)
			return rows
		})
	}
	r.Y, r.Validation, r.Test = responses(parts[0], r.X.Col), heldOut(parts[1]), heldOut(parts[2])
	return r
}

func (m *Model) drawColumn(p part, j int, dst []float64) {
	if p.column(j, dst); m.signs != nil && m.signs[j] {
		for i, v := range dst {
			dst[i] = math.Copysign(1, v)
		}
	}
}

func (m *Model) sampleRows(parts []part, design random.Address, r *Replicate) {
	law, df, inflation := m.law(design.Named("loadings")), m.design.Float("df"), 1.0
	if df > 0 {
		inflation = df / (df - 2)
	}
	r.Variance = func(columns []int, weights []float64) float64 { return inflation * law.variance(columns, weights) }
	for i, p := range parts {
		prepared := sync.OnceValue(func() func(int, []float64) {
			z := &innovations{at: design.Named("covariates " + p.name), rows: p.rows, replicate: r}
			if m.design.Text("distribution") != "t" {
				z.df = df
				return law.sampler(z)
			}
			normal, scales := law.sampler(z), tScales(p.rows, design.Named("row scales "+p.name), df)
			return func(j int, dst []float64) {
				normal(j, dst)
				kernel.Multiply(dst, scales)
			}
		})
		parts[i].column = func(j int, dst []float64) { prepared()(j, dst) }
	}
}

// dealRows splits a real data set at random. The test rows come from the far end of the shuffle,
// so that they do not depend on the number of validation rows.
func (m *Model) dealRows(parts []part, design random.Address) {
	data := m.real
	order, columns := design.Named("rows").Stream().Perm(data.x.Rows), design.Named("columns").Stream().Perm(data.x.Cols)[:m.P]
	slices.Sort(columns)
	slices.Sort(order[:m.N])
	for i, rows := range [][]int{order[:m.N], order[m.N : m.N+m.Validation], order[len(order)-m.Test:]} {
		parts[i].column = func(j int, dst []float64) { linalg.Pick(dst, data.x.Col(columns[j]), rows) }
		parts[i].observed = linalg.PickRows(matrix.New(len(rows), data.y.Cols), data.y, rows)
	}
}
