package runner

import (
	"fmt"

	"simbench/internal/system/limits"
	"simbench/scenarios"
)

// mostWorkers is far above any machine's processors.
const mostWorkers = 4096

// Size is how much work a run is.
type Size struct {
	Cells, Replicates int
	Fits              float64 // with Options.TargetSE, the most that it could come to
	WorkerMemory      float64 // an estimate of the most, in bytes

	workers int // that there is memory for
}

// Measure counts the work of a run, and refuses one beyond the limits. It starts nothing; Options.Notify is told of
// any program that the run would need permission for, and of any method that is slow on its data or may outgrow
// the memory.
func Measure(s *scenarios.Scenario, options Options) (Size, error) {
	j, err := newJob(s, options)
	if err != nil {
		return Size{}, err
	}
	size, err := j.size()
	if refusal := j.checkPermission(); refusal != nil && err == nil {
		j.Notify(refusal.Error())
	}
	j.warnOfSlowRows(err == nil)
	if err == nil && size.WorkerMemory > float64(j.limits.Memory) {
		j.Notify(fmt.Sprintf("on some data a fit could need up to %s of memory, and the limit is %s",
			limits.Bytes(size.WorkerMemory), j.limits.Memory))
	}
	return size, err
}

func (j *job) size() (Size, error) {
	size := Size{Cells: len(j.spans(j.Replicates)), Replicates: j.Replicates}
	perRow, remedy := float64(j.Replicates), "ask for fewer"
	if len(j.TargetSE) > 0 {
		perRow, remedy = float64(j.MaxReplicates), "lower --max-reps"
	}
	var subject string // the most demanding row
	var needed float64 // by that, whatever its data
	for cell, row := range j.scenario.Selected() {
		size.Fits += perRow
		need := cell.Model.Memory() + row.Plan.Memory(cell.Shape())
		size.WorkerMemory = max(size.WorkerMemory, need+row.Plan.Headroom(cell.Shape()))
		if need > needed {
			needed = need
			subject = fmt.Sprintf("%s with n = %d and p = %d", row.Label, cell.Model.N, cell.Model.P)
		}
	}
	switch {
	case size.Fits == 0:
		return size, fmt.Errorf("no row of %s is selected", j.scenario.Name)
	case size.Fits > float64(j.limits.Fits):
		return size, fmt.Errorf("%s asks for %.0f fits, and the limit is %d; %s, or raise --max-fits",
			j.scenario.Name, size.Fits, j.limits.Fits, remedy)
	}
	// A fit's status and each of its scores, with room for their slices to grow.
	scores := size.Fits * float64(1+12*len(j.scenario.Metrics))
	if scores > needed {
		subject = fmt.Sprintf("keeping the scores of %.0f fits", size.Fits)
	}
	size.workers = int(max(1, min((float64(j.limits.Memory)-scores)/(limits.WithGarbage*size.WorkerMemory), mostWorkers)))
	return size, j.limits.CheckMemory(subject, needed+scores)
}
