// A user's metric, score(fit, truth, data), in R or Python. docs/scripts.md gives its contract.

package metrics

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"

	"simbench/designs"
	"simbench/internal/files/digest"
	"simbench/internal/numeric/random"
	"simbench/internal/system/script"
	"simbench/matrix"
	"simbench/param"
)

// ScriptParams returns the keys of a [[metric]], which defines a metric by a script.
func ScriptParams() []param.Spec {
	return slices.Concat([]param.Spec{
		{Name: "name", Kind: param.Text, Required: true, Help: "under which metrics lists it"},
		{Name: "better", Kind: param.Text, Required: true, Choices: []string{"lower", "higher", "neither"},
			Help: "lower, higher or neither: which way it improves, for rankings and the gate"},
	}, script.Metric.Keys(script.R))
}

var validName = regexp.MustCompile(`^\pL[\pL\pN_.-]*$`)

// PrepareScript checks the keys of a [[metric]]. Its errors are of type *param.Error.
func PrepareScript(given map[string]string) (Measure, error) {
	params, err := param.Parse(ScriptParams(), given)
	if err != nil {
		return Measure{}, err
	}
	name := params.Text("name")
	language, known := script.LanguageOf(params.Text("script"))
	switch {
	case !validName.MatchString(name):
		return Measure{}, &param.Error{Key: "name", Problem: "use a letter, and then letters, digits or underscores"}
	case isReserved(name):
		return Measure{}, &param.Error{Key: "name", Problem: "there is a built-in metric " + name + "; choose another name"}
	case !known:
		return Measure{}, &param.Error{Key: "script", Problem: "the extension gives the language; name a .R or .py file"}
	}
	m := Measure{Name: name, metric: Metric{Needs: FitOnly}, params: params}
	if better := params.Text("better"); better != "neither" {
		m.Better = Direction(better)
	}
	m.program, err = script.NewProgram(script.Metric, language, params)
	if err != nil {
		return Measure{}, err
	}
	keys, err := digest.Changed(params)
	definition := []string{}
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		if key != "name" && key != "better" && !slices.Contains(script.MachineKeys, key) {
			definition = append(definition, key+"="+keys[key])
		}
	}
	m.Source = name + "#" + digest.Short(definition...)
	return m, err
}

// ScriptKeys returns the values of ScriptParams, and reports whether a script defines the measure.
func (m Measure) ScriptKeys() (param.Values, bool) { return m.params, m.program != nil }

// scoreByScript returns the score, and the script's warnings.
func (m Measure) scoreByScript(ctx context.Context, fit Fit, truth *Truth) (float64, []string, error) {
	answer, err := m.program.Call(ctx, script.Call{
		Seed: random.Address(truth.Stream).Named("metric " + m.Name).Seed(), // the same for every method
		Bulk: truth.data(),
		Arguments: func(script.Function) [4]script.Value {
			return [4]script.Value{m.fitValue(fit, truth.Model), m.truthValue(truth), script.Bulk, script.Params}
		},
	})
	switch {
	case err != nil:
		return 0, nil, err
	case !answer.IsNumeric() || len(answer.Numbers) != 1:
		return 0, nil, fmt.Errorf("score returned %s; return one number, or NaN where there is none", answer.Value)
	case math.IsInf(answer.Numbers[0], 0):
		return 0, nil, errors.New("score returned an infinite value; return NaN where there is no number")
	}
	return answer.Numbers[0], answer.Warnings, nil
}

// dense returns a model's p coefficients, and its intercept; with several responses, a column and a value for each.
func dense(l designs.Linear, p int) (beta, intercept script.Value) {
	m := len(l.Intercepts)
	values := matrix.New(p, m)
	for i, b := range l.Coefficients {
		values.Set(l.Columns[i/m], i%m, b)
	}
	if m == 1 {
		return script.PerResponse(values), script.Number(l.Intercepts[0])
	}
	return script.PerResponse(values), script.Vector(l.Intercepts)
}

func (m Measure) fitValue(fit Fit, model *designs.Model) script.Value {
	beta, intercept := dense(fit.Linear, model.P)
	return script.Record(
		script.Field{Name: "beta", Value: beta},
		script.Field{Name: "intercept", Value: intercept},
		script.Field{Name: "selected", Value: m.program.Numbered(fit.Columns)},
		script.Field{Name: "family", Value: script.Text(string(fit.Family))},
	)
}

func (m Measure) truthValue(t *Truth) script.Value {
	var beta, intercept, support script.Value
	if t.Model.Simulated {
		beta, intercept = dense(t.Linear, t.Model.P)
	}
	if t.Model.HasSupport {
		support = m.program.Numbered(t.Columns)
	}
	return script.Record(
		script.Field{Name: "beta", Value: beta},
		script.Field{Name: "intercept", Value: intercept},
		script.Field{Name: "support", Value: support},
	)
}

// data returns the replicate's rows as a script sees them.
func (t *Truth) data() *script.Value {
	if t.rows != nil {
		return t.rows
	}
	var testX, testY script.Value
	if t.Model.Test > 0 {
		testX, testY = script.Gathered(t.Model.Test, t.Model.P, t.Test().Col), script.PerResponse(t.Test().Y)
	}
	t.rows = new(script.Record(
		script.Field{Name: "x", Value: script.Matrix(t.X)},
		script.Field{Name: "y", Value: script.PerResponse(t.Y)},
		script.Field{Name: "x_test", Value: testX},
		script.Field{Name: "y_test", Value: testY},
	))
	return t.rows
}
