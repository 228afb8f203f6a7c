package scenarios

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"simbench/designs"
	"simbench/methods"
	"simbench/metrics"
	"simbench/param"
	"simbench/scenarios/internal/document"
)

// variant is a [[method]] at one point of its sweep.
type variant struct {
	table       methodTable
	name, label string
	ratio       []string
	params      *document.Node
}

func variantsOf(table methodTable, point *document.Node) (variants []variant, err error) {
	own, err := table.Only(namesOf(rowParams)...).Parse(rowParams)
	if err != nil {
		return nil, err
	}
	if own.Has("ratio") && len(own.Texts("ratio")) != 2 {
		return nil, table.At("ratio").Errorf("ratio: give two labels, the numerator's and the denominator's")
	}
	axes, err := sweepOf(table, point)
	if err != nil {
		return nil, err
	}
	for _, swept := range cross(table.Node, axes) {
		v, err := newVariant(table, own, point, swept)
		if err != nil {
			return nil, err
		}
		variants = append(variants, v)
	}
	return variants, nil
}

// newVariant adds the swept values to the method's parameters, and to its label unless that names them.
func newVariant(table methodTable, own param.Values, point, swept *document.Node) (variant, error) {
	params, err := resolved(table.Without(namesOf(rowParams)...).MovedTo(table.At("name")), point)
	if err != nil {
		return variant{}, err
	}
	for _, key := range swept.Keys {
		params = withSwept(params, key, swept.Get(key))
		if params == nil {
			return variant{}, table.At("sweep").Errorf("%s is both set and swept; keep one", key)
		}
	}
	name := interpolated(own.Text("name"), point)
	label := labelled(cmp.Or(own.Text("label"), name), swept, point)
	return variant{table: table, name: name, label: label, ratio: own.Texts("ratio"), params: params}, nil
}

// row checks the variant against a cell's data.
func (l *loader) row(v variant, cell *Cell) (Row, error) {
	method, err := methods.Lookup(v.name)
	if err != nil {
		return Row{}, v.params.Errorf("name: %w", err)
	}
	if err := v.params.CheckTypes(method.Params); err != nil {
		return Row{}, err
	}
	given := v.params.Texts(method.Params)
	if cell.Model.Family != designs.Gaussian {
		given["family"] = cmp.Or(given["family"], string(cell.Model.Family))
	}
	if err := suitsFamily(method, designs.Family(given["family"]), cell.Model.Family); err != nil {
		return Row{}, v.params.At("family").Errorf("family: %w", err)
	}
	files, err := l.locateFiles(v.table, method.Params, given)
	if err != nil {
		return Row{}, v.params.Locate(err)
	}
	plan, err := methods.NewPlan(method, given)
	if err != nil {
		return Row{}, v.params.Locate(err)
	}
	if err := v.params.CheckTypes(plan.Params().Specs()); err != nil {
		return Row{}, err
	}
	if err := plan.Suits(cell.Shape()); err != nil {
		return Row{}, v.params.Locate(err)
	}
	if err := suitsOracle(plan, cell.Model); err != nil {
		return Row{}, v.params.At("tune").Errorf("tune: %w", err)
	}
	return Row{
		Label: v.label, Plan: plan, Identity: files.identity(plan), Program: files.program(),
		Ratio: v.ratio, With: v.table.with, Selected: true,
	}, nil
}

// suitsFamily refuses a row's family unless it is the data's, or is least squares on classes or counts.
func suitsFamily(method methods.Method, row, data designs.Family) error {
	switch {
	case row == data:
	case row == designs.Binomial:
		return errors.New(`the response is not 0/1; set family = "binomial" under [data]`)
	case data == designs.Cox:
		return errors.New("survival times are fitted by cox alone; remove the key")
	case row == designs.Poisson && method.Poisson || row == designs.Cox && method.Cox:
		return fmt.Errorf("the response is %s; set family = %q under [data]", data, row)
	}
	return nil
}

// suitsOracle refuses a model on which the metric that a plan tunes by cannot be computed.
func suitsOracle(plan *methods.Plan, model *designs.Model) error {
	if plan.OracleMetric() == "" {
		return nil
	}
	measure, err := metrics.Prepare(plan.OracleMetric(), nil)
	if err == nil {
		err = measure.Suits(model)
	}
	if err != nil {
		return errors.New(strings.Replace(err.Error(), "remove the metric", "choose another oracle_error", 1))
	}
	return nil
}
