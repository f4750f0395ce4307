// Package cadence learns how often a sensor sends.
package cadence

import (
	"cmp"
	"slices"
)

// Gaps holds the times between a sensor's latest messages.
type Gaps[T cmp.Ordered] []T

// Add takes the newest gap.
func (g *Gaps[T]) Add(gap T) {
	const kept = 5
	*g = append((*g)[max(len(*g)+1-kept, 0):], gap)
}

// Usual returns the median gap, which one late message does not change, or unknown if there is none yet.
func (g Gaps[T]) Usual(unknown T) T {
	if len(g) == 0 {
		return unknown
	}
	return slices.Sorted(slices.Values(g))[len(g)/2]
}
