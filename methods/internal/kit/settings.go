package kit

import (
	"maps"
	"strconv"
	"strings"

	"simbench/methods"
)

// Spell writes a number so that it reads back exactly.
func Spell(number float64) string { return strconv.FormatFloat(number, 'g', -1, 64) }

// Describe adds to the settings of each of a path's candidates.
func Describe(path *methods.Path, more func(c methods.Candidate) methods.Settings) {
	earlier, candidates := path.Settings, path.Candidates
	path.Settings = func(i int) methods.Settings {
		settings := methods.Settings{}
		if earlier != nil {
			settings = earlier(i)
		}
		maps.Copy(settings, more(candidates[i]))
		return settings
	}
}

// ByLevel describes a candidate by its level.
func ByLevel(c methods.Candidate) methods.Settings { return methods.Settings{"lambda": Spell(c.Level)} }

// ByStep is the Settings function of a path whose candidate i is the fit after i steps.
func ByStep(i int) methods.Settings { return methods.Settings{"steps": strconv.Itoa(i)} }

// Within returns the limits of an inner fit as those of the method that builds on it. remedies replaces words in
// their remedies, in pairs of the old and the new.
func Within(inner string, fit methods.Candidate, remedies ...string) (limits []methods.Limit) {
	prefix := "in " + inner + ", "
	for _, l := range fit.AllLimits() {
		if !strings.HasPrefix(l.Cause, prefix) { // as it has, if the inner fit has one of its own
			l.Cause = prefix + l.Cause
			l.Remedy = strings.NewReplacer(remedies...).Replace(l.Remedy)
		}
		limits = append(limits, l)
	}
	return limits
}
