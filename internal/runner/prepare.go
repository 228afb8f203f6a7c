package runner

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"simbench/internal/scenario"
	"simbench/internal/system/limits"
	"simbench/internal/system/script"
)

// WorkerMemory estimates the bytes that one worker needs for the selected rows, and names the most demanding.
func WorkerMemory(s *scenario.Scenario) (bytes float64, subject string) {
	for _, c := range s.Selected() {
		if need := c.Cell.Model.Memory() + c.Row.Plan.Memory(c.Cell.Shape()); need > bytes {
			bytes, subject = need, fmt.Sprintf("%s with n = %d and p = %d", c.Row.Label, c.Cell.Model.N, c.Cell.Model.P)
		}
	}
	return bytes, subject
}

// CheckSize refuses a scenario beyond the limits, and returns the number of workers for which there is memory.
func CheckSize(s *scenario.Scenario, bounds limits.Limits) (workers int, err error) {
	if fits := s.Fits(); fits > float64(bounds.Fits) {
		return 0, fmt.Errorf("%s asks for %.0f fits, and the limit is %d; ask for fewer, or raise --max-fits", s.Name(), fits, bounds.Fits)
	}
	each, subject := WorkerMemory(s)
	scores := s.Fits() * float64(1+12*len(s.Metrics))
	if err := bounds.CheckMemory(subject, each+scores); err != nil {
		return 0, err
	}
	// The garbage collector needs room too.
	return int(max(1, min((float64(bounds.Memory)-scores)/(1.5*each), 4096))), nil
}

// Prepare refuses what cannot run: too much work or memory, programs without permission, a missing interpreter.
func (j *Job) Prepare(ctx context.Context) error {
	most, err := CheckSize(j.Scenario, j.Limits)
	if err != nil {
		return err
	}
	if most < j.Workers {
		j.Notify(fmt.Sprintf("memory is short, so using %d workers in place of %d; --max-memory lifts this", most, j.Workers))
		j.Workers = most
	}
	if err := j.CheckPermission(); err != nil {
		return err
	}
	programs := &script.Pool{}
	defer programs.Close()
	j.interpreters = map[string]string{}
	for _, c := range j.Scenario.Selected() {
		if c.Row.Program != nil {
			if j.interpreters[c.Row.Label], err = programs.Ready(ctx, c.Row.Program); err != nil {
				return fmt.Errorf("%s: %w", c.Row.Label, err)
			}
		}
	}
	return nil
}

// CheckPermission refuses to start programs unless that is allowed, and says which they would be.
func (j *Job) CheckPermission() error {
	var wanted []string
	for _, c := range j.Scenario.Selected() {
		if c.Row.Program != nil && !slices.Contains(wanted, c.Row.Program.String()) {
			wanted = append(wanted, c.Row.Program.String())
		}
	}
	if wanted != nil && !j.AllowScripts {
		return fmt.Errorf("%s would start these programs; add --allow-scripts if you trust them:\n  %s", j.Scenario.Name(), strings.Join(wanted, "\n  "))
	}
	return nil
}
