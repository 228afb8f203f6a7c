package metrics

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"simbench/designs"
	"simbench/param"
)

// laterNames are the built-in metrics that came after programs could register their own. Such a program keeps its
// metric of the same name.
var laterNames = []string{
	"tp", "tn", "mcc", "underfit", "overfit", "l1", "beta_1", "min_model_size", "deviance", "auc",
	"model_error", "in_sample_error", "relative_test_error", "pve", "concordance",
}

// otherNames says what to use in place of the names that other authors give to these metrics.
var otherNames = map[string]string{
	"fdr":         "use fdp, whose mean is the false discovery rate",
	"tpr":         "use sens, the true positive rate in percent",
	"power":       "use sens, the percent of the true columns selected",
	"recall":      "use sens, which is the recall in percent",
	"sensitivity": "use sens",
	"precision":   "use fdp, which is 1 less the precision",
	"ppv":         "use fdp, which is 1 less the positive predictive value",
	"tnr":         "use spec, the true negative rate in percent",
	"specificity": "use spec",
	"me":          "use model_error",
	"c_index":     "use concordance",
	"cindex":      "use concordance",
	"mms":         "use min_model_size",
	"beta":        "use beta_1, beta_2 and so on",
	"coefficient": "use beta_1, beta_2 and so on",
}

var coefficientName = regexp.MustCompile(`^beta_(0|[1-9][0-9]{0,8})$`)

// Lookup finds a registered metric, or a single coefficient such as beta_3.
func Lookup(name string) (Metric, error) {
	m, err := registered.Lookup(name)
	advice, isOtherName := otherNames[strings.ToLower(name)]
	switch {
	case err == nil:
	case coefficientName.MatchString(name):
		number, _ := strconv.Atoi(strings.TrimPrefix(name, "beta_")) // the pattern has checked it
		return coefficient(number), nil
	case isOtherName:
		return m, fmt.Errorf("unknown metric %q; %s", name, advice)
	}
	return m, err
}

// isReserved reports whether a script may not take a metric's name.
func isReserved(name string) bool {
	return slices.Contains(Names(), name) && !slices.Contains(laterNames, name)
}

// coefficient is the metric of one fitted coefficient, from 1, or of the intercept, which is 0.
func coefficient(number int) Metric {
	return Metric{
		Name: fmt.Sprint("beta_", number), Revision: 1, Needs: FitOnly | OneResponse,
		Summary: "the fitted coefficient of the column with that number, from 1; beta_0 is the intercept",
		suits: func(model *designs.Model) error {
			if number > model.P {
				return fmt.Errorf("a column %d; raise p", number)
			}
			return nil
		},
		Score: func(fit Fit, _ *Truth, _ param.Values) float64 {
			if number == 0 {
				return fit.Intercepts[0]
			}
			return fit.Coefficient(number-1, 0)
		},
	}
}
