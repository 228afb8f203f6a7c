package methods

import (
	"strings"

	"simbench/methods/internal/frame"
)

// Family is the law of the response.
type Family string

// The families, as the key `family` spells them.
const (
	Gaussian = Family(frame.Gaussian)
	Binomial = Family(frame.Binomial)
	Poisson  = Family(frame.Poisson)
	Cox      = Family(frame.Cox)
)

func (m Method) handles(family Family) bool {
	return map[Family]bool{Gaussian: true, Binomial: m.Binomial, Poisson: m.Poisson, Cox: m.Cox}[family]
}

// checkFamily refuses a family that the method has no form for.
func (p *Plan) checkFamily() error {
	family, name := Family(p.model.Family), p.method.Name
	switch {
	case p.method.handles(family):
		return nil
	case family == Binomial:
		return refuse("family",
			`%s has no logistic form; set family = "gaussian" to fit least squares to the 0/1 response`, name)
	case family == Poisson:
		return refuse("family",
			`%s has no Poisson form; set family = "gaussian" to fit least squares to the counts`, name)
	}
	var able []string
	for _, other := range Names() {
		method, _ := Lookup(other)
		if method.Cox {
			able = append(able, other)
		}
	}
	return refuse("family", "%s has no form for survival times; use one of %s", name, strings.Join(able, ", "))
}

// model allows for a problem that was built by hand, with Binomial in place of Family.
func (p *Problem) model() frame.Model {
	model := frame.Model{Family: frame.Family(p.Family), Intercept: p.Intercept}
	switch {
	case p.Binomial:
		model.Family = frame.Binomial
	case p.Family == "":
		model.Family = frame.Gaussian
	}
	return model
}

// separation words the status Separated.
func separation(family frame.Family) string {
	switch family {
	case frame.Poisson:
		return "some counts of 0 are fitted exactly, so the coefficients have no finite optimum"
	case frame.Cox:
		return "the fit puts events in their exact order, so the coefficients have no finite optimum"
	}
	return usualCauses[Separated]
}
