package main

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"simbench/designs"
	"simbench/methods"
)

// A rival is a call of another package, and the row of ours that does its work at n = 100.
type rival struct {
	row, call string
	wholePath bool
	columns   int // 1000 if it is 0

	// task names the call in peers.R. A package that Debian lacks has instead its seconds on a machine on which
	// glmnet's path took quotedPath, and is scaled by glmnet's time here.
	task   string
	quoted float64
}

const quotedPath = 0.015

var rivals = []rival{
	{row: "relaxed-lasso", wholePath: true, call: "glmnet(relax = TRUE)", task: "relaxed"},
	{row: "relaxed-lasso", call: "cv.glmnet(relax = TRUE)", task: "relaxed-cv"},
	{row: "best-subset largest_size=9", call: "abess 0.4.10", quoted: 0.008},
	{row: "best-subset largest_size=50", call: "abess 0.4.10", quoted: 0.019},
	{row: "best-subset largest_size=30", columns: 30, call: "leaps", task: "leaps"},
	{row: "sqrt-lasso", call: "scalreg 1.0.1", quoted: 0.20},
	{row: "sqrt-lasso lambda=universal", call: "flare 1.8", quoted: 0.045},
	{row: "dantzig lambda=0.37", call: "Rglpk", task: "dantzig"},
	{row: "slope lambda=0.1", call: "SLOPE 0.1.3", quoted: 0.45},
	{row: "holp screen=21", call: "Wang's screening", quoted: 0.016},
	{row: "group-lasso group_size=5", wholePath: true, call: "grpreg 3.6.0", quoted: 0.076},
	{row: "group-lasso group_size=5 orthonormalize=false", wholePath: true, call: "gglasso 1.6", quoted: 0.10},
	{row: "susie", call: "susieR", task: "susie"},
	{row: "stability q=28", call: "stabs 0.6-4 with glmnet", quoted: 0.86},
	{row: "knockoff", call: "knockoff 0.3.6, given s", quoted: 2.4 + 0.82},
	{row: "lasso family=poisson", wholePath: true, call: "glmnet", task: "poisson"},
	{row: "lasso family=poisson", call: "cv.glmnet", task: "poisson-cv"},
	{row: "lasso family=cox", wholePath: true, call: "glmnet", task: "cox"},
	{row: "lasso family=cox", call: "cv.glmnet", task: "cox-cv"},
}

func (r rival) work() work {
	return work{row: r.row, wholePath: r.wholePath, n: 100, p: cmp.Or(r.columns, 1000)}
}

// draw gives AR(0.5) columns with ten effects, evenly spaced.
func (r rival) draw(replicate int) methods.Data {
	spec := designs.Spec{
		"data":         {"n": "100", "p": fmt.Sprint(r.work().p)},
		"design":       {"kind": "ar", "rho": "0.5"},
		"coefficients": {"values": "1", "repeat": "10", "positions": "spaced", "signs": "alternating"},
		"noise":        {"sigma": "1"},
	}
	if strings.Contains(r.row, "family") {
		spec["coefficients"]["scale"] = "0.4"
	}
	if strings.Contains(r.row, "cox") {
		spec["data"]["censoring"] = "0.3"
	}
	return r.work().drawFrom(spec, replicate)
}

func (r rival) String() string {
	name := r.row
	if r.wholePath {
		name += ", path"
	}
	if r.columns != 0 {
		name += fmt.Sprint(", p = ", r.columns)
	}
	if r.task == "" {
		return fmt.Sprintf("%s, against %s (scaled)", name, r.call)
	}
	return fmt.Sprintf("%s, against %s", name, r.call)
}

// medianOver returns that of a measure over three data sets.
func (r rival) medianOver(measure func(methods.Data) float64) float64 {
	values := []float64{measure(r.draw(1)), measure(r.draw(2)), measure(r.draw(3))}
	slices.Sort(values)
	return values[1]
}

func (s *session) competitors(wanted *regexp.Regexp) {
	inR := func(task string) func(methods.Data) float64 {
		return func(data methods.Data) float64 { return 1000 * s.inR(task, data)[0] }
	}
	scale := sync.OnceValue(func() float64 { return rival{row: "lasso"}.medianOver(inR("path")) / quotedPath })
	for _, r := range rivals {
		if !wanted.MatchString("competitors " + r.String()) {
			continue
		}
		ours := r.medianOver(func(data methods.Data) float64 { return milliseconds(r.work().on(data)) })
		if r.task == "" {
			s.compare(r.String(), " ms", ours, scale()*r.quoted)
		} else {
			s.compare(r.String(), " ms", ours, r.medianOver(inR(r.task)))
		}
	}
}
