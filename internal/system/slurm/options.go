package slurm

import (
	"fmt"
	"regexp"
	"strings"
)

// option is one of sbatch's, with its value if it has one.
type option struct {
	name, value string
	hasValue    bool
}

var (
	optionName   = regexp.MustCompile(`^(--[A-Za-z][A-Za-z0-9-]*|-[A-Za-z])`)
	repeatedFlag = regexp.MustCompile(`^-v+$`)
	plainValue   = regexp.MustCompile(`^[^\s"'\\#]+$`)
)

// parseOptions reads words as people type them for sbatch: -A lab, -Alab, --account lab or --account=lab.
func parseOptions(words []string) (options []option, err error) {
	for _, word := range words {
		name := optionName.FindString(word)
		last := len(options) - 1
		switch {
		case name == word && name != "" || repeatedFlag.MatchString(word):
			options = append(options, option{name: word})
		case name != "":
			value := strings.TrimPrefix(strings.TrimLeft(word[len(name):], " "), "=")
			options = append(options, option{name, value, true})
		case last >= 0 && !options[last].hasValue:
			options[last].value, options[last].hasValue = word, true
		default:
			return nil, fmt.Errorf("%q follows no sbatch option; write options such as -A lab or --account=lab", word)
		}
	}
	for _, o := range options {
		if o.name == "-a" || o.name == "--array" || o.name == "--wrap" {
			return nil, fmt.Errorf("simbench makes the job array and its script itself; remove %s, and use --shards", o.name)
		}
	}
	return options, nil
}

// directive spells the option as an #SBATCH line, which sbatch splits at spaces outside double quotes.
func (o option) directive() (string, error) {
	separator := " "
	if strings.HasPrefix(o.name, "--") {
		separator = "="
	}
	switch {
	case !o.hasValue:
		return "#SBATCH " + o.name, nil
	case strings.ContainsAny(o.value, "\"\\\r\n"):
		return "", fmt.Errorf("the value %q of %s cannot go into a job script; "+
			"write it without double quotes, backslashes or line breaks", o.value, o.name)
	case plainValue.MatchString(o.value):
		return "#SBATCH " + o.name + separator + o.value, nil
	}
	return "#SBATCH " + o.name + separator + `"` + o.value + `"`, nil
}
