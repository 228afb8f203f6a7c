package designs

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"simbench/internal/numeric/random"
	"simbench/matrix"
	"simbench/param"
)

// Model is a checked spec, ready to draw from. It is not modified by drawing.
type Model struct {
	N, P, Validation, Test, Responses int
	Binomial                          bool
	Names, ResponseNames              []string // Names is nil where the columns are x1, x2, ...

	// Identity spells everything that the data depend on, in canonical form. Files enter by their content.
	Identity string

	Simulated     bool // the response is, so there is a truth
	TrueSize      int
	HasCovariance bool // the covariates' covariance is known
	HasSigma      bool // there is one noise level

	// NoisePrecision is the errors' precision, if it was given as a matrix.
	NoisePrecision matrix.Dense

	data, design, coefficients, noise param.Values

	covariates  string // the part of Identity on which the covariates depend
	law         func(random.Address) law
	real        *realData
	signs       []bool // by column
	noiseFactor matrix.Dense
}

// Compile checks a spec. Errors in its keys are of type *param.Error, with keys such as "design.rho".
func Compile(spec Spec, env *Environment) (m *Model, err error) {
	m = &Model{Responses: 1, ResponseNames: []string{"y"}}
	for i, values := range []*param.Values{&m.data, &m.design, &m.coefficients, &m.noise} {
		if *values, err = spec.parse(Sections[i]); err != nil {
			return nil, err
		}
	}
	m.N, m.P, m.Validation, m.Test = m.data.Int("n"), m.data.Int("p"), m.data.Int("validation"), m.data.Int("test")
	m.Binomial = m.data.Text("family") == "binomial"
	m.Simulated = m.design.Text("kind") != "data" || len(spec["coefficients"]) > 0
	content, err := m.compileCovariates(env)
	if err != nil {
		return nil, err
	}
	if m.Simulated {
		if err := m.compileCoefficients(); err != nil {
			return nil, err
		}
	}
	if m.Simulated && !m.Binomial {
		err = m.compileNoise()
	} else if len(spec["noise"]) > 0 {
		err = refuse("noise", "only a simulated Gaussian response has noise; remove the section")
	}
	design := m.design.Changed()
	for _, key := range []string{"file", "name", "encoding", "decimal"} {
		delete(design, key)
	}
	m.covariates = strings.TrimSpace(fmt.Sprintf("n=%d p=%d %s %s", m.N, m.P, spell(design), content))
	data := m.data.Changed()
	delete(data, "n")
	delete(data, "p")
	m.Identity = fmt.Sprintf("%s | %s | %s | %s", m.covariates, spell(data), m.coefficients, m.noise)
	return m, err
}

func spell(keys map[string]string) string {
	var pairs []string
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		pairs = append(pairs, key+"="+keys[key])
	}
	return strings.Join(pairs, " ")
}

// compileCovariates returns a digest of the file behind the covariates, if there is one.
func (m *Model) compileCovariates(env *Environment) (content string, err error) {
	if _, err := degrees("design", m.design); err != nil {
		return "", err
	}
	kind := Kinds[slices.IndexFunc(Kinds, func(k Kind) bool { return k.Name == m.design.Text("kind") })]
	if kind.build == nil {
		content, err = m.compileReal(env)
	} else {
		content, err = m.compileLaw(kind, env)
	}
	if err != nil {
		return "", err
	}
	if m.design.Has("sign_columns") {
		if m.signs, err = columnSet(m.design, "sign_columns", m.P); err != nil {
			return "", err
		}
	}
	m.HasCovariance = m.law != nil && m.signs == nil && m.design.Text("rescale") == "none"
	return content, nil
}

func (m *Model) compileLaw(kind Kind, env *Environment) (content string, err error) {
	in := ingredients{Values: m.design}
	if m.design.Has("file") {
		if in.matrix, content, err = env.readMatrix(m.design); err != nil {
			return "", err
		}
		if m.P == 0 {
			m.P = in.matrix.Cols
		}
	}
	if m.N == 0 {
		return "", refuse("data.n", "missing; give the number of training rows")
	} else if m.P == 0 {
		return "", refuse("data.p", "missing; give the number of covariates")
	}
	if err := env.Limits.CheckMemory(fmt.Sprintf("a replicate with n = %d and p = %d", m.N, m.P), m.Memory()); err != nil {
		return "", refuse("data.p", "%v", err)
	}
	in.p = m.P
	m.law, err = kind.build(in)
	return content, err
}

// Memory estimates the bytes of one replicate, with its standardised copy and the methods' vectors.
func (m *Model) Memory() float64 {
	held, p := float64(m.Validation+m.Test), float64(m.P)
	columns := min(p, 4*float64(m.N)) // of the held-out rows, which are drawn on demand
	extra := 0.0
	switch m.design.Text("kind") {
	case "ar", "banded-precision", "triangular", "wishart", "covariance":
		columns, extra = 2*p, float64(m.N)*p
	case "factor":
		extra = m.design.Float("factors") * (float64(m.N) + held)
	case "toeplitz":
		extra = float64(len(m.design.Floats("first_row"))) * p
	}
	return 8 * ((3*float64(m.N)+20)*p + held*(columns+4) + extra)
}

// Name returns the name of column j.
func (m *Model) Name(j int) string {
	if m.Names != nil {
		return m.Names[j]
	}
	return fmt.Sprint("x", j+1)
}

// columnSet marks the columns that a key lists, from 1.
func columnSet(values param.Values, key string, p int) ([]bool, error) {
	set := make([]bool, p)
	for _, j := range values.Ints(key) {
		if j > p {
			return nil, refuse("design."+key, "column %d is beyond p = %d; remove it or raise p", j, p)
		}
		set[j-1] = true
	}
	return set, nil
}
