package cli

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
)

// nameList is a flag that gathers words from lists with commas.
type nameList struct{ all *[]string }

func (n *nameList) String() string { return strings.Join(*n.all, ",") }
func (n *nameList) Type() string   { return "names" }

func (n *nameList) Set(list string) error {
	for name := range strings.SplitSeq(list, ",") {
		name = strings.TrimSpace(name)
		if name == "" {
			return errors.New("a name is empty")
		}
		*n.all = append(*n.all, name)
	}
	return nil
}

// length is a flag such as 85mm, kept in points.
type length struct{ points *float64 }

func (l length) Type() string { return "length" }

func (l length) String() string {
	if *l.points == 0 {
		return ""
	}
	return fmt.Sprint(*l.points, "pt")
}

func (l length) Set(text string) error {
	const longest = 200 * vg.Inch // that a PDF's page may be
	parsed, err := vg.ParseLength(strings.ReplaceAll(text, " ", ""))
	_, bareErr := strconv.ParseFloat(text, 64)
	if err != nil || bareErr == nil || math.IsNaN(parsed.Points()) || parsed <= 0 || parsed > longest {
		return errors.New("write a length of up to 200in with its unit, such as 85mm, 12cm, 6.5in or 345pt")
	}
	*l.points = parsed.Points()
	return nil
}

// digits is a flag such as 2, or mse=3,fp=1.
type digits struct{ byMetric *map[string]int }

func (d digits) String() string { return "" }
func (d digits) Type() string   { return "places" }

func (d digits) Set(list string) error {
	if *d.byMetric == nil {
		*d.byMetric = map[string]int{}
	}
	for item := range strings.SplitSeq(list, ",") {
		metric, count, isPair := strings.Cut(item, "=")
		if !isPair {
			metric, count = "", item
		}
		places, err := strconv.Atoi(strings.TrimSpace(count))
		if err != nil {
			return errors.New("write a number of decimal places, such as 2, or one for each metric, such as mse=3,fp=1")
		}
		(*d.byMetric)[strings.TrimSpace(metric)] = places
	}
	return nil
}
