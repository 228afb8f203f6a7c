package limits

import "cmp"

// OrDefault returns the limits with the default in place of each that is zero.
func (l Limits) OrDefault() Limits {
	usual := Default()
	return Limits{
		Cells:    cmp.Or(l.Cells, usual.Cells),
		Fits:     cmp.Or(l.Fits, usual.Fits),
		Memory:   cmp.Or(l.Memory, usual.Memory),
		FileSize: cmp.Or(l.FileSize, usual.FileSize),
	}
}
