package plots

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"simbench/internal/text/setting"
	"simbench/internal/text/suggest"
)

// levelOf returns the function that spells a datum's values of some keys.
func levelOf(keys ...string) func(datum) string {
	return func(d datum) string { return d.keys.Only(keys...).String() }
}

// levels groups data by their values of some keys: by size if that is one number, and else in order of first mention.
func levels(data []datum, keys ...string) [][]datum {
	groups := grouped(data, levelOf(keys...))
	if len(keys) == 1 && allNumbers(data, keys[0]) {
		size := func(group []datum) float64 { return group[0].number(keys[0]) }
		slices.SortStableFunc(groups, func(a, b []datum) int { return cmp.Compare(size(a), size(b)) })
	}
	return groups
}

func countLevels(data []datum, keys ...string) int { return len(grouped(data, levelOf(keys...))) }

// determines reports whether the values of some keys decide that of another.
func determines(data []datum, keys []string, other string) bool {
	return countLevels(data, slices.Concat(keys, []string{other})...) == countLevels(data, keys...)
}

func keysOf(data []datum) []string {
	var settings []setting.Setting
	for _, d := range data {
		settings = append(settings, d.keys)
	}
	return setting.Keys(settings)
}

// onePerPoint keeps one of the data that have the same keys.
func onePerPoint(data []datum) (kept []datum) {
	for _, group := range grouped(data, func(d datum) string { return d.keys.String() }) {
		kept = append(kept, group[0])
	}
	return kept
}

func varyingKeys(data []datum) []string {
	return filtered(keysOf(data), func(key string) bool { return countLevels(data, key) > 1 })
}

func (d datum) has(key string) bool {
	_, present := d.keys.Value(key)
	return present
}

// number is NaN for a value that is no finite number.
func (d datum) number(key string) float64 {
	value, _ := d.keys.Value(key)
	number, isNumber := setting.Number(value)
	if !isNumber || math.IsInf(number, 0) {
		return math.NaN()
	}
	return number
}

func allNumbers(data []datum, key string) bool {
	return !slices.ContainsFunc(data, func(d datum) bool { return math.IsNaN(d.number(key)) })
}

// parameters returns the keys of a datum's data model, as in data.n, with their values.
func (d datum) parameters() map[string]string {
	all := map[string]string{}
	for section, keys := range d.Cell.Spec {
		for key, value := range keys {
			all[section+"."+key] = value
		}
	}
	return all
}

// withKey returns the data with a key among their own. One that no setting has is taken from the data model, where
// n is short for data.n.
func withKey(data []datum, key string) ([]datum, error) {
	if slices.Contains(keysOf(data), key) {
		return data, nil
	}
	offered := map[string]bool{}
	for _, d := range data {
		for name := range d.parameters() {
			offered[name] = true
		}
	}
	names := slices.Sorted(maps.Keys(offered))
	matches := filtered(names, func(name string) bool { return name == key || strings.HasSuffix(name, "."+key) })
	switch {
	case matches == nil && key == "method":
		return nil, errors.New("every figure tells the methods apart already; name a key of the settings, or none")
	case matches == nil:
		return nil, fmt.Errorf("no cell has the key %q; %s", key, suggest.Among(key, slices.Concat(keysOf(data), names)))
	case len(matches) > 1:
		return nil, fmt.Errorf("%q could be %s; write one of those", key, strings.Join(matches, " or "))
	}
	data = slices.Clone(data)
	for i, d := range data {
		if value, present := d.parameters()[matches[0]]; present {
			data[i].keys = append(slices.Clip(d.keys), setting.Pair{Key: key, Value: value})
		}
	}
	return data, nil
}

// isQuantity reports whether it means something to go between a key's values. It does not for words, for the numbers
// of random draws, nor for small whole numbers that the scenario does not use, as in example = 2.
func (p *Plotter) isQuantity(data []datum, key string) bool {
	const largestLabel = 9
	if !allNumbers(data, key) {
		return false
	}
	equals := func(parameter string) bool {
		return !slices.ContainsFunc(data, func(d datum) bool {
			own, _ := d.keys.Value(key)
			return d.parameters()[parameter] != own
		})
	}
	isMeasured := func(d datum) bool {
		number := d.number(key)
		return number != math.Trunc(number) || math.Abs(number) > largestLabel
	}
	_, isIndex := setting.Parse(data[0].Index).Value(key)
	isSubstituted := regexp.MustCompile(`\$` + regexp.QuoteMeta(key) + `\b`).MatchString(p.run.Source)
	isParameter := slices.ContainsFunc(slices.Collect(maps.Keys(data[0].parameters())), equals)
	isUsed := isIndex || isSubstituted || isParameter
	return !equals("design.fixed_covariance") && (isUsed || slices.ContainsFunc(data, isMeasured))
}

// isLogSpaced reports whether some ascending values are much more evenly spaced in their logarithms.
func isLogSpaced(values []float64) bool {
	const wideRange, exact = 4, 0.01
	if len(values) < 3 || values[0] <= 0 {
		return false
	}
	unevenness := func(scale func(float64) float64) float64 {
		var gaps []float64
		for i := 1; i < len(values); i++ {
			gaps = append(gaps, scale(values[i])-scale(values[i-1]))
		}
		mean, deviation := stat.MeanStdDev(gaps, nil)
		return deviation / mean
	}
	plain, logarithmic := unevenness(func(v float64) float64 { return v }), unevenness(math.Log)
	return logarithmic < 0.6*plain && (values[len(values)-1] >= wideRange*values[0] || logarithmic < exact)
}

// bestAxis returns the keys along which a figure has the longest curves, a quantity if there is one. If no key gives
// curves, the whole setting is the axis.
func (p *Plotter) bestAxis(data []datum, facets []string) []string {
	data = onePerPoint(data)
	free := filtered(varyingKeys(data), func(key string) bool { return !slices.Contains(facets, key) })
	best, record := free, 1.0
	for _, key := range free {
		if slices.ContainsFunc(data, func(d datum) bool { return !d.has(key) }) {
			continue
		}
		panels := countLevels(data, splittingKeys(data, []string{key}, facets)...)
		merit := float64(len(data)) / float64(panels)
		if merit > 1 && p.isQuantity(data, key) {
			merit *= 1.75 // so that three values of a quantity go before five categories, and two after four
		}
		if merit > 1 && merit >= record {
			best, record = []string{key}, merit
		}
	}
	return best
}
