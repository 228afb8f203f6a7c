package designs

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"simbench/internal/files/digest"
	"simbench/internal/numeric/random"
	"simbench/internal/system/script"
	"simbench/internal/text/suggest"
	"simbench/matrix"
	"simbench/param"
)

// Model is a checked spec, ready to draw from. It must not be modified, and drawing does not modify it.
type Model struct {
	N, Validation, Test int // rows
	P, Responses        int // columns
	Family              Family
	Names               []string // nil where the columns are x1, x2, ...
	ResponseNames       []string // of the columns of Y

	// Identity spells everything that the data depend on, in canonical form. Files enter by their content.
	Identity string

	Simulated     bool // the response is, so the true coefficients are known
	HasSupport    bool // the true columns are known, if not their coefficients
	TrueSize      int
	HasCovariance bool // the covariates' covariance is known
	HeavyRows     bool // they follow a t law
	// SameCovariance is equal for models whose replicates, at one seed, all have the same covariance. It is empty if
	// that is redrawn.
	SameCovariance string
	HasSigma       bool // there is one noise level
	HeavyNoise     bool // the noise has no variance, so that level is only a scale

	// NoisePrecision is the errors' precision, if it was given as a matrix.
	NoisePrecision matrix.Dense

	kind                                        Design
	data, design, marginal, coefficients, noise param.Values

	makesResponse bool // from [coefficients]; otherwise it comes with the covariates

	covariates  string // the part of Identity that addresses the random streams
	covariance  string // addresses the draw of a fixed covariance
	law         Law
	real        *realData
	support     []int // that real data declare
	program     *script.Program
	mayStart    bool        // the program, outside a run
	marginals   []*marginal // by column
	revalidates bool        // on the training rows' covariates
	signs       []bool      // by column
	noiseFactor matrix.Dense
}

// Compile checks a spec. A nil environment is an empty one. Errors in the spec's keys are of type *param.Error,
// with keys such as "design.rho".
func Compile(spec Spec, env *Environment) (*Model, error) {
	m, err := parseSections(spec)
	if err != nil {
		return nil, err
	}
	content, err := m.compileCovariates(cmp.Or(env, &Environment{}))
	if err != nil {
		return nil, err
	}
	if m.data.Text("validation") == "training" {
		if !m.makesResponse {
			return nil, refuse("data.validation", "only a response that [coefficients] makes has new noise; give a number")
		}
		m.Validation, m.revalidates = m.N, true
	}
	if m.makesResponse {
		if err := m.compileCoefficients(); err != nil {
			return nil, inSection("coefficients", err)
		}
	}
	switch {
	case m.makesResponse && m.Family == Gaussian:
		err = inSection("noise", m.compileNoise())
	case len(spec["noise"]) > 0:
		err = refuse("noise", "only a Gaussian response that [coefficients] makes has noise; remove the section")
	}
	if err := cmp.Or(err, m.compileSurvival(), m.identify(content)); err != nil {
		return nil, err
	}
	return m, nil
}

func parseSections(spec Spec) (*Model, error) {
	for _, section := range slices.Sorted(maps.Keys(spec)) {
		if !slices.Contains(Sections(), section) {
			return nil, fmt.Errorf("there is no section %q; %s", section, suggest.Among(section, Sections()))
		}
	}
	values := map[string]param.Values{}
	for _, section := range Sections() {
		parsed, err := spec.parse(section)
		if err != nil {
			return nil, err
		}
		values[section] = parsed
	}
	data := values["data"]
	kind, err := Lookup(values["design"].Text("kind"))
	simulated := !kind.bringsRows() || len(spec["coefficients"]) > 0
	return &Model{
		N: data.Int("n"), Validation: data.Int("validation"), Test: data.Int("test"),
		P: data.Int("p"), Responses: 1, ResponseNames: []string{"y"},
		Family:    Family(data.Text("family")),
		Simulated: simulated, HasSupport: simulated, makesResponse: simulated,
		HeavyRows: values["design"].Has("df"), kind: kind,
		data: data, design: values["design"], marginal: values["marginals"],
		coefficients: values["coefficients"], noise: values["noise"],
	}, err
}

// identify spells the model. content is the digest of what a built-in design read from its file.
// Stored runs and baselines hold these texts, and the streams derive from them, so their form must not change.
func (m *Model) identify(content string) (err error) {
	design, rest, err := m.designKeys()
	m.covariates = strings.TrimSpace(fmt.Sprintf("n=%d p=%d %s %s", m.N, m.P, spell(design), content))
	data := m.data.Changed()
	delete(data, "n")
	delete(data, "p")
	isRedrawn := (m.law.at != nil || m.law.Random != nil) && m.kind.reads != matrixFile && m.covariance == ""
	if !isRedrawn && !m.Provisional() {
		m.SameCovariance = m.covariates
	}
	m.Identity = fmt.Sprintf("%s | %s | %s | %s", m.covariates, spell(data), m.coefficients, m.noise)
	if m.kind.Revision != 1 {
		m.Identity += fmt.Sprint(" | revision=", m.kind.Revision)
	}
	if m.marginals != nil {
		m.Identity += fmt.Sprint(" | marginals ", m.marginal)
	}
	if len(rest) > 0 {
		m.Identity += " | " + spell(rest)
	}
	return inSection("design", err)
}

// designKeys returns the keys of [design] that address the random streams, and the others that the data depend on.
// A script's text is among the others, so that a new comment changes no draw.
func (m *Model) designKeys() (addressing, rest map[string]string, err error) {
	addressing, rest = m.design.Changed(), map[string]string{}
	var dropped, moved []string
	switch m.kind.reads {
	case noFile:
		addressing, err = digest.Changed(m.design)
	case scriptFile:
		addressing, err = digest.Changed(m.design)
		dropped, moved = script.MachineKeys, []string{"script", "files"}
	default:
		dropped = []string{"file", "name", "transpose", "event", "support"} // the content and the columns stand for them
		for _, spec := range readingParams {
			dropped = append(dropped, spec.Name)
		}
	}
	for _, key := range moved {
		if value, given := addressing[key]; given {
			rest[key] = value
		}
	}
	for _, key := range slices.Concat(dropped, moved) {
		delete(addressing, key)
	}
	if m.support != nil {
		rest["support"] = fmt.Sprint(m.support)
	}
	return addressing, rest, err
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
	if err := checkDegrees(m.design); err != nil {
		return "", inSection("design", err)
	}
	switch m.kind.reads {
	case dataFile:
		content, err = m.compileReal(env)
	case scriptFile:
		err = m.compileScript(env)
	default:
		content, err = m.compileLaw(env)
	}
	if err != nil {
		return "", inSection("design", err)
	}
	if err := m.compileMarginals(); err != nil {
		return "", inSection("marginals", err)
	}
	if m.design.Has("fixed_covariance") {
		err = m.fixCovariance()
	}
	if err == nil && m.design.Has("sign_columns") {
		m.signs, err = columnSet(m.design, "sign_columns", m.P)
	}
	if m.signs != nil || m.design.Text("rescale") != "none" {
		m.HasCovariance = false
	}
	return content, inSection("design", err)
}

// fixCovariance addresses the law's draw by what the law depends on, so that cells with other n share it.
func (m *Model) fixCovariance() error {
	if m.law.at == nil && m.law.Random == nil || m.kind.reads != noFile {
		return refuse("fixed_covariance", "simbench does not draw the covariance of %s; remove the key", m.kind.Name)
	}
	keys, err := digest.Changed(m.design)
	for _, common := range commonParams {
		delete(keys, common.Name)
	}
	m.covariance = fmt.Sprintf("covariance p=%d %s %s", m.P, m.kind.Name, spell(keys))
	return err
}

func (m *Model) compileLaw(env *Environment) (content string, err error) {
	setup := Setup{Values: m.design}
	if m.kind.reads == matrixFile {
		setup.matrix, err = env.readMatrix(m.design)
		if err != nil {
			return "", err
		}
		content = contentOf(setup.matrix)
		m.P = cmp.Or(m.P, setup.matrix.Cols)
	}
	if err := m.checkSize(env); err != nil {
		return "", err
	}
	setup.P = m.P
	err = m.prepareLaw(setup)
	if _, keyed := errors.AsType[*param.Error](err); err != nil && !keyed {
		return "", refuse("kind", "%s: %v", m.kind.Name, err)
	}
	return content, err
}

func (m *Model) checkSize(env *Environment) error {
	switch {
	case m.N == 0:
		return refuse("data.n", "missing; give the number of training rows")
	case m.P == 0:
		return refuse("data.p", "missing; give the number of covariates")
	}
	subject := fmt.Sprintf("a replicate with n = %d and p = %d", m.N, m.P)
	if err := env.bounds().CheckMemory(subject, m.Memory()); err != nil {
		return refuse("data.p", "%v", err)
	}
	return nil
}

// prepareLaw asks the design for its law, and looks at one realisation to learn what that offers.
func (m *Model) prepareLaw(setup Setup) (err error) {
	defer recoverInto(&err)
	m.law, err = m.kind.New(setup)
	if err != nil {
		return err
	}
	law, err := m.law.realised(random.Root(0))
	if err != nil {
		return err
	}
	if law.sampler == nil && m.design.Text("distribution") == "independent-t" {
		return refuse("distribution", `%s draws its own rows, so it cannot be built from t draws; use "t"`, m.kind.Name)
	}
	m.HasCovariance = law.variance != nil
	return nil
}

// recoverInto, when deferred, turns a panic in a design's own code into an error.
func recoverInto(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("panic: %v", cause)
	}
}

// ownValidation is the number of validation rows that have covariates of their own.
func (m *Model) ownValidation() int {
	if m.revalidates {
		return 0
	}
	return m.Validation
}

// Name returns the name of column j, from 0.
func (m *Model) Name(j int) string {
	if m.Names != nil {
		return m.Names[j]
	}
	return fmt.Sprint("x", j+1)
}
