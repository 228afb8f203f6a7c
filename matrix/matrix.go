// Package matrix holds the column-major matrix in which methods receive their data.
package matrix

// Dense is a column-major matrix: entry (i, j) is Data[j*Rows+i].
type Dense struct {
	Rows, Cols int
	Data       []float64
}

// New returns a matrix of zeros.
func New(rows, cols int) Dense {
	return Dense{Rows: rows, Cols: cols, Data: make([]float64, rows*cols)}
}

// Col returns column j. It shares the matrix's memory.
func (m Dense) Col(j int) []float64 {
	return m.Data[j*m.Rows : (j+1)*m.Rows : (j+1)*m.Rows]
}

// At returns entry (i, j).
func (m Dense) At(i, j int) float64 { return m.Data[j*m.Rows+i] }

// Set stores entry (i, j).
func (m Dense) Set(i, j int, value float64) { m.Data[j*m.Rows+i] = value }
