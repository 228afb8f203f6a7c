package designs

// columnUse says how many columns a design holds while it draws some rows.
type columnUse int

const (
	wholeRows     columnUse = iota // it is drawn by rows, so all of them
	allColumns                     // a column depends on many others
	factorColumns                  // the common factors
	bandOfColumns                  // a ring of innovations
	onDemand                       // next to none
)

// keptColumns bounds the columns that a replicate keeps of so many held-out rows: enough for sparse fits, or 16 MB.
// A dense fit would otherwise make it hold them all.
func (m *Model) keptColumns(rows int) int {
	const values = 2 << 20
	return min(m.P, max(4*min(m.N, m.P), values/max(rows, 1)))
}

// Memory estimates the bytes of one replicate, with its standardised copy and the methods' vectors.
func (m *Model) Memory() float64 {
	n, p := float64(m.N), float64(m.P)
	held := float64(m.Validation) + float64(m.Test)
	kept := 0.0
	for _, rows := range []int{m.Validation, m.Test} {
		kept += float64(rows) * float64(m.keptColumns(rows))
	}
	working := 0.0
	switch m.kind.columns {
	case wholeRows, allColumns:
		working = (n + held) * p
	case factorColumns:
		working = m.design.Float("factors") * (n + held)
	case bandOfColumns:
		working = float64(len(m.design.Floats("first_row"))) * p
	}
	return 8 * ((3*n+20)*p + 4*held + kept + working)
}
