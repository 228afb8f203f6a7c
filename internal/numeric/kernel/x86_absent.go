//go:build !amd64 || purego

package kernel

// The x86 forms are never selected here; these let the dispatching code compile. Were they variables, whatever
// is handed to a kernel would have to live on the heap.

func prefetch(*float64, int) { panic(absent) }

func prefetchAt(*float64, *int, int) { panic(absent) }

func sumAVX2(*float64, int) float64   { panic(absent) }
func sumAVX512(*float64, int) float64 { panic(absent) }

func dotAVX2(*float64, *float64, int) float64   { panic(absent) }
func dotAVX512(*float64, *float64, int) float64 { panic(absent) }

func dotsAVX2(*float64, *float64, int, *int, int, *float64, int)   { panic(absent) }
func dotsAVX512(*float64, *float64, int, *int, int, *float64, int) { panic(absent) }

func axpyAVX2(float64, *float64, *float64, int)   { panic(absent) }
func axpyAVX512(float64, *float64, *float64, int) { panic(absent) }

func affineAVX2(*float64, *float64, int, float64, float64)   { panic(absent) }
func affineAVX512(*float64, *float64, int, float64, float64) { panic(absent) }

func deflateAVX2(*float64, *float64, *float64, int, float64, float64)   { panic(absent) }
func deflateAVX512(*float64, *float64, *float64, int, float64, float64) { panic(absent) }

func rotateAVX2(*float64, *float64, int, float64, float64)   { panic(absent) }
func rotateAVX512(*float64, *float64, int, float64, float64) { panic(absent) }

func combineAVX2(*float64, int, *float64, int, *int, *float64, int)   { panic(absent) }
func combineAVX512(*float64, int, *float64, int, *int, *float64, int) { panic(absent) }

func factorAVX2(*float64, int, int, int, *float64)   { panic(absent) }
func factorAVX512(*float64, int, int, int, *float64) { panic(absent) }

func aboveAVX2(*int, *float64, int, float64) int   { panic(absent) }
func aboveAVX512(*int, *float64, int, float64) int { panic(absent) }

func aboveSumAVX2(*int, *float64, float64, *float64, int, float64) int   { panic(absent) }
func aboveSumAVX512(*int, *float64, float64, *float64, int, float64) int { panic(absent) }

func betweenAVX2(*float64, *float64, int, float64, float64) (int, int)   { panic(absent) }
func betweenAVX512(*float64, *float64, int, float64, float64) (int, int) { panic(absent) }

func tileAVX2(*float64, int, *float64, *float64, int, *int, int, int)   { panic(absent) }
func tileAVX512(*float64, int, *float64, *float64, int, *int, int, int) { panic(absent) }

func expAVX2(*float64, *float64, int, *float64)   { panic(absent) }
func expAVX512(*float64, *float64, int, *float64) { panic(absent) }

func sketchAVX2(*float64, *float64, int, *uint32, *uint32, int, int)   { panic(absent) }
func sketchAVX512(*float64, *float64, int, *uint32, *uint32, int, int) { panic(absent) }
