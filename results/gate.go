package results

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"simbench/results/internal/gate"
	"simbench/results/store"
)

// Gate says how to hold a run to a baseline. Its tolerances and bounds are the scenario's; docs/gate.md has the rules.
type Gate struct {
	Baseline string // the file's path
	// Update writes the run as the baseline in place of comparing with it, unless a fit failed or a bound is broken.
	// A run of some cells or methods replaces only those.
	Update bool
	Exact  bool // any change beyond rounding fails
}

// Suits says, before a run is computed, whether [Run.Check] would refuse it.
func (g Gate) Suits(m *store.Manifest) error {
	_, err := g.baselineFor(m)
	return err
}

func (g Gate) baselineFor(m *store.Manifest) (*gate.Baseline, error) {
	if err := gate.Enforceable(m); err != nil {
		return nil, err
	}
	if g.Update {
		return gate.Kept(g.Baseline, m)
	}
	base, err := gate.Read(g.Baseline)
	if err != nil {
		return nil, err
	}
	if err := base.Suits(m); err != nil {
		return nil, fmt.Errorf("%s: %w", g.Baseline, err)
	}
	return base, nil
}

// Verdict is the gate's findings.
type Verdict struct{ report gate.Report }

// Check compares the run with a baseline, replicate by replicate. An error means that no comparison could be made.
func (r *Run) Check(g Gate) (Verdict, error) {
	if r.narrow != nil {
		return Verdict{}, errors.New("the gate takes a whole run; select from the scenario, before it is run")
	}
	base, err := g.baselineFor(r.Manifest())
	if err != nil {
		return Verdict{}, err
	}
	if !g.Update {
		return Verdict{gate.Check(base, r.scores, g.Exact)}, nil
	}
	report, err := gate.Update(g.Baseline, r.scores)
	if err != nil {
		return Verdict{}, err
	}
	return Verdict{report}, nil
}

// Passed reports whether there are findings and none of them fails.
func (v Verdict) Passed() bool { return len(v.report.Findings) > 0 && v.report.Failures() == 0 }

// Write writes the findings, also as JUnit XML.
func (v Verdict) Write(w io.Writer, options TableOptions) error {
	if options.Format == JUnit {
		return v.report.WriteJUnit(w)
	}
	return options.output(w).Table(v.report.Document(), v.report.Records())
}

// String returns the findings as text.
func (v Verdict) String() string {
	var text strings.Builder
	_ = v.Write(&text, TableOptions{}) // a builder does not fail
	return text.String()
}

// Test is the part of testing.TB that Guard uses.
type Test interface {
	Helper()
	Fatal(args ...any)
}

// Guard fails a Go test, with the findings, unless the run passes the gate.
func Guard(t Test, run *Run, g Gate) {
	t.Helper()
	verdict, err := run.Check(g)
	switch {
	case err != nil:
		t.Fatal(err)
	case !verdict.Passed():
		t.Fatal(verdict)
	}
}
