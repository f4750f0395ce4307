// Package rung reads an obstacle's ladder, which holds the risks of its levels from 1 up.
package rung

// Risk returns the risk of a level. Level 0 touches no shadow, and has none.
func Risk(risks []float64, level int) float64 {
	if level == 0 {
		return 0
	}
	return risks[level-1]
}
