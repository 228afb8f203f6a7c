// The responses that are not Gaussian, each drawn from its linear predictor η.

package designs

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"simbench/internal/numeric/likelihood"
	"simbench/internal/numeric/random"
	"simbench/matrix"
)

// Family is the law of the response.
type Family string

// The families, as the key `family` spells them.
const (
	Gaussian = Family(likelihood.Gaussian)
	Binomial = Family(likelihood.Binomial)
	Poisson  = Family(likelihood.Poisson)
	// Cox has one response of two columns: the time, and 1 for an event or 0 if it is censored.
	Cox = Family(likelihood.Cox)
)

func (f Family) check(y matrix.Dense) error { return likelihood.Family(f).Check(y) }

// compileSurvival names the columns of a Cox response, and refuses the keys that do not go with the family.
func (m *Model) compileSurvival() error {
	switch {
	case m.data.Float("censoring") > 0 && (m.Family != Cox || !m.makesResponse):
		return refuse("data.censoring", `only times that [coefficients] makes can be censored; `+
			`set family = "cox" and give coefficients, or remove the key`)
	case m.Family != Cox:
	case m.Responses > 1:
		return refuse("coefficients.matrix", "survival times are a single response; give values")
	case m.makesResponse || m.Provisional():
		m.ResponseNames = []string{"time", "status"}
	}
	return nil
}

// drawClasses replaces each linear predictor by 1 with probability 1/(1 + exp(-eta)), and otherwise by 0.
func drawClasses(y matrix.Dense, at random.Address) {
	for k := range y.Cols {
		stream := at.Numbered(k).Stream()
		for i, eta := range y.Col(k) {
			class := 0.0
			if stream.Float64() < likelihood.Binomial.Mean(eta) {
				class = 1
			}
			y.Set(i, k, class)
		}
	}
}

// drawCounts replaces each linear predictor by a Poisson count with the mean exp(eta).
func drawCounts(y matrix.Dense, at random.Address) {
	for k := range y.Cols {
		stream := at.Numbered(k).Stream()
		for i, eta := range y.Col(k) {
			y.Set(i, k, distuv.Poisson{Lambda: math.Exp(eta), Src: stream}.Rand())
		}
	}
}

// drawTimes returns exponential times with the rate exp(eta), cut short by independent exponential times with the
// given rate, and their status.
func drawTimes(etas []float64, censoringRate float64, at random.Address) matrix.Dense {
	y := matrix.New(len(etas), 2)
	events, losses := at.Numbered(0).Stream(), at.Named("censoring").Stream()
	for i, eta := range etas {
		event, loss := events.ExpFloat64()/math.Exp(eta), losses.ExpFloat64()/censoringRate
		y.Set(i, 0, min(event, loss))
		if event <= loss {
			y.Set(i, 1, 1)
		}
	}
	return y
}

// widestPredictor bounds η, so that the counts and the times are numbers that can be drawn and stored.
var widestPredictor = map[Family]float64{Poisson: 30, Cox: 100}

// setRates checks the true rates of the training rows, and finds the rate of censoring.
func (r *Replicate) setRates() error {
	widest, bounded := widestPredictor[r.Model.Family]
	if !bounded {
		return nil
	}
	etas := r.Predict(r.X.Col, r.X.Rows).Data
	extreme := slices.Max(etas)
	if r.Model.Family == Cox {
		extreme = max(extreme, -slices.Min(etas))
	}
	if extreme > widest {
		return fmt.Errorf("the linear predictor reaches %.3g in size, and its exponential is too extreme beyond %g; "+
			"make the coefficients smaller", extreme, widest)
	}
	share := r.Model.data.Float("censoring")
	if share > 0 {
		r.censoringRate = censoringRate(etas, share)
	}
	return nil
}

// censoringRate finds by bisection the rate c at which the expected share censored, the mean of c/(c + e^η), is given.
func censoringRate(etas []float64, share float64) float64 {
	const halvings = 60
	odds := math.Log(share / (1 - share))
	low, high := slices.Min(etas)+odds, slices.Max(etas)+odds // of log c
	for range halvings {
		middle, censored := (low+high)/2, 0.0
		for _, eta := range etas {
			censored += 1 / (1 + math.Exp(eta-middle))
		}
		if censored < share*float64(len(etas)) {
			low = middle
		} else {
			high = middle
		}
	}
	return math.Exp(low)
}
