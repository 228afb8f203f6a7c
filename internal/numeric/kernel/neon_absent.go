//go:build !arm64 || purego

package kernel

// The NEON forms are never selected here; these let the dispatching code compile. Were they variables, whatever
// is handed to a kernel would have to live on the heap.

func sumNEON(*[sumLanes]float64, *float64, int) { panic(absent) }

func dotNEON(*[sumLanes]float64, *float64, *float64, int) { panic(absent) }

func dotsNEON(*[4][sumLanes]float64, *float64, int, *int, *float64, int) { panic(absent) }

func axpyNEON(float64, *float64, *float64, int) { panic(absent) }

func affineNEON(*float64, *float64, int, float64, float64) { panic(absent) }

func deflateNEON(*float64, *float64, *float64, int, float64, float64) { panic(absent) }

func rotateNEON(*float64, *float64, int, float64, float64) { panic(absent) }

func combineNEON(*float64, int, *float64, int, *int, *float64, int) { panic(absent) }

func belowNEON(*float64, int, float64) int { panic(absent) }

func tileNEON(*float64, int, *float64, *float64, int, *int, int) { panic(absent) }

func sketchNEON(*[sketchPanel]int32, *uint32, *uint32, int) { panic(absent) }
