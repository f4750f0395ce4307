//go:build !amd64 && !arm64

package batch

func toSides(groups []group, sides []side, distances []values) {
	toSidesPortable(groups, sides, distances)
}

func within(distances []values, limits []float64, counts []ranks) {
	withinPortable(distances, limits, counts)
}
