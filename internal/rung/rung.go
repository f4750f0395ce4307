// Package rung reads an obstacle's ladder, which holds the risks of its levels from 1 up.
package rung

// Risk returns the risk of a level. Level 0 touches no shadow, and has none.
func Risk(risks []float64, level int) float64 {
	if level == 0 {
		return 0
	}
	return risks[level-1]
}

// Open returns the deepest level that is no wall.
func Open(risks []float64) int {
	if n := len(risks); n > 0 && risks[n-1] == 1 {
		return n - 1
	}
	return len(risks)
}
