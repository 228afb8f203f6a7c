package methods

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"simbench/methods/internal/tuning"
)

// Settings are parameters, spelt as after `simbench fit --set`.
type Settings map[string]string

func spell(number float64) string { return strconv.FormatFloat(number, 'g', -1, 64) }

// settingsOf returns what tuning has decided, as the keys that give the same fit without it.
func (p *Plan) settingsOf(t tuned) Settings {
	settings := Settings{}
	at := func(position float64) { settings["tune"], settings["position"] = string(tuning.At), spell(position) }
	index := t.choice.Index
	switch {
	case p.rule.Kind == tuning.At:
	case index == tuning.Interpolated:
		at(t.choice.Position)
	case p.rule.Sequential() && len(t.choice.Support()) < len(t.choice.Columns):
		at(float64(index) - 0.5) // the refit includes a column that the end of the step brings to zero
	case t.path.Settings != nil:
		maps.Copy(settings, t.path.Settings(index))
	case p.rule.Kind != tuning.None && len(t.path.Candidates) > 1:
		at(float64(index))
	}
	if p.rule.Sequential() {
		settings["refit"] = "true"
	}
	if p.rule.Kind == tuning.Split {
		settings["fit_share"] = spell(p.rule.FitShare)
	}
	maps.DeleteFunc(settings, func(key, value string) bool {
		return declares(p.specs, key) && strings.Trim(p.params.Text(key), "[]") == value // also a list of one
	})
	return settings
}

// Fixing returns all the parameters of a plan that gives one of this plan's fits without tuning, from that fit's
// Tuned.
func (p *Plan) Fixing(tuned Settings) Settings {
	all := Settings(p.params.Changed())
	// What the tuned values leave open, such as a path of one candidate, stays with the rule.
	if slices.ContainsFunc(slices.Collect(maps.Keys(tuned)), func(key string) bool { return key != "fit_share" }) {
		delete(all, "tune")
		for _, spec := range p.rule.Params() {
			delete(all, spec.Name)
		}
		maps.Copy(all, tuned)
	}
	return all
}
