package batch

//go:noescape
func toSides(groups []group, sides []side, distances []values)

//go:noescape
func within(distances []values, limits []float64, counts []ranks)
