package designs

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"sync"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/random"
	"simbench/matrix"
)

// part is the training, the validation or the test rows, before the design's transformations.
type part struct {
	name     string
	rows     int
	column   columnFunc
	observed matrix.Dense // the response that came with the rows, if that is used
}

// take gives the part some rows of a larger set.
func (p *part) take(rows []int, column func(j int) []float64, y matrix.Dense) {
	p.column = func(j int, dst []float64) { linalg.Pick(dst, column(j), rows) }
	p.observed = linalg.PickRows(matrix.New(len(rows), y.Cols), y, rows)
}

// Draw returns the replicate of the given number, from 1. It fails only if a design's own code does.
func (m *Model) Draw(seed uint64, number int) (*Replicate, error) {
	return m.DrawContext(context.Background(), seed, number)
}

// DrawContext is Draw with a context, whose cancellation ends a script.
func (m *Model) DrawContext(ctx context.Context, seed uint64, number int) (*Replicate, error) {
	r := &Replicate{Model: m}
	if err := r.draw(ctx, seed, number); err != nil {
		return nil, fmt.Errorf("the design %s failed on replicate %d: %w", m.kind.Name, number, err)
	}
	return r, nil
}

// addresses returns where a replicate's covariates and coefficients come from, and where its noise and folds do.
func (m *Model) addresses(seed uint64, number int) (design, own random.Address) {
	root := random.Root(seed).Named(m.covariates)
	if m.data.Has("fixed_design") {
		design = root.Numbered(m.data.Int("fixed_design"))
		return design, design.Numbered(number)
	}
	return root.Numbered(number), root.Numbered(number)
}

// lawAddress returns where a random law comes from.
func (m *Model) lawAddress(seed uint64, design random.Address) random.Address {
	if m.covariance != "" {
		return random.Root(seed).Named(m.covariance).Numbered(m.design.Int("fixed_covariance"))
	}
	return design.Named("loadings")
}

func (r *Replicate) draw(ctx context.Context, seed uint64, number int) (err error) {
	defer recoverInto(&err)
	m := r.Model
	design, own := m.addresses(seed, number)
	train := &part{name: "train", rows: m.N}
	validation := &part{name: "validation", rows: m.ownValidation()}
	test := &part{name: "test", rows: m.Test}
	switch {
	case m.real != nil:
		m.dealRows(design, train, validation, test)
		r.Columns = m.support
	case m.program != nil:
		err = r.generate(ctx, design.Named("script"), train, validation, test)
	default:
		err = r.sampleRows(m.lawAddress(seed, design), design, train, validation, test)
	}
	if err != nil {
		return err
	}
	if m.revalidates {
		validation.rows, validation.column = train.rows, train.column
	}
	r.drawTrainingColumns(train)
	if m.makesResponse {
		r.drawTruth(design.Named("coefficients"))
		if err := cmp.Or(r.setNoiseLevel(), r.setRates()); err != nil {
			return err
		}
	}
	r.Y = r.responses(train, r.X.Col, own)
	r.validation = sync.OnceValue(func() *Rows { return r.heldOut(validation, own) })
	r.test = sync.OnceValue(func() *Rows { return r.heldOut(test, own) })
	r.Stream = own.Named("tuning")
	return nil
}

// sampleRows gives each part its columns, from the law that holds in this replicate.
func (r *Replicate) sampleRows(lawAt, design random.Address, parts ...*part) error {
	m := r.Model
	law, err := m.law.realised(lawAt)
	if err != nil {
		return err
	}
	df := m.design.Float("df")
	r.variance = func(columns []int, weights []float64) float64 { return tVariance(df) * law.variance(columns, weights) }
	r.matrix = func() matrix.Dense {
		covariance := law.matrix(m.P)
		kernel.Scale(tVariance(df), covariance.Data)
		return covariance
	}
	for _, p := range parts {
		z := &innovations{at: design.Named("covariates " + p.name), rows: p.rows, replicate: r}
		if m.design.Text("distribution") == "independent-t" {
			z.df = df
		}
		if law.sampler != nil {
			sampler := sync.OnceValue(func() columnFunc { return law.sampler(z) })
			p.column = func(j int, dst []float64) { sampler()(j, dst) }
		} else {
			p.column, err = law.drawRows(z, m.P)
		}
		if err != nil {
			return err
		}
		if m.design.Text("distribution") == "t" {
			p.scaleRows(design.Named("row scales "+p.name), df)
		}
		if m.marginals != nil {
			m.giveMarginals(p, law.variance)
		}
	}
	return nil
}

// scaleRows divides each row by one sqrt(chi²/df), which makes normal rows multivariate t.
func (p *part) scaleRows(at random.Address, df float64) {
	unscaled := p.column
	scales := sync.OnceValue(func() []float64 { return tScales(p.rows, at, df) })
	p.column = func(j int, dst []float64) {
		unscaled(j, dst)
		kernel.Multiply(dst, scales())
	}
}

// drawColumn writes a part's column, or its signs if the design asks for them.
func (m *Model) drawColumn(p *part, j int, dst []float64) {
	p.column(j, dst)
	if m.signs != nil && m.signs[j] {
		for i, v := range dst {
			dst[i] = math.Copysign(1, v)
		}
	}
}

func (r *Replicate) drawTrainingColumns(train *part) {
	m := r.Model
	rescale := m.design.Text("rescale")
	r.X = r.lease(m.N, m.P)
	for j := range m.P {
		m.drawColumn(train, j, r.X.Col(j))
		if rescale != "none" {
			center, spread := linalg.Standardize(r.X.Col(j), r.X.Col(j), rescale == "standardize")
			r.centers = append(r.centers, center)
			r.spreads = append(r.spreads, spread)
		}
	}
}

// heldOut returns rows whose columns are rescaled as the training columns were.
func (r *Replicate) heldOut(p *part, own random.Address) *Rows {
	rows := &Rows{count: p.rows, width: r.Model.P, kept: r.Model.keptColumns(p.rows), columns: map[int][]float64{}}
	rows.draw = func(j int, dst []float64) {
		r.Model.drawColumn(p, j, dst)
		if r.spreads != nil && r.spreads[j] > 0 {
			kernel.Affine(dst, dst, r.centers[j], 1/r.spreads[j])
		}
	}
	rows.Y = r.responses(p, rows.Col, own)
	return rows
}

func (r *Replicate) responses(p *part, column func(int) []float64, own random.Address) matrix.Dense {
	if !r.Model.makesResponse {
		return p.observed
	}
	y := r.Predict(column, p.rows)
	at := own.Named("noise " + p.name)
	switch r.Model.Family {
	case Gaussian:
		r.addNoise(y, column, at)
	case Binomial:
		drawClasses(y, at)
	case Poisson:
		drawCounts(y, at)
	case Cox:
		y = drawTimes(y.Data, r.censoringRate, at)
	}
	return y
}
