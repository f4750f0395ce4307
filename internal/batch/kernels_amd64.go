package batch

import "golang.org/x/sys/cpu"

var hasAVX2 = cpu.X86.HasAVX2

func toSides(groups []group, sides []side, distances []values) {
	if hasAVX2 {
		toSidesAVX2(groups, sides, distances)
	} else {
		toSidesPortable(groups, sides, distances)
	}
}

func within(distances []values, limits []float64, counts []ranks) {
	if hasAVX2 {
		withinAVX2(distances, limits, counts)
	} else {
		withinPortable(distances, limits, counts)
	}
}

//go:noescape
func toSidesAVX2(groups []group, sides []side, distances []values)

//go:noescape
func withinAVX2(distances []values, limits []float64, counts []ranks)
