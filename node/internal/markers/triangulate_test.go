package markers

import (
	"math"
	"slices"
	"testing"

	"github.com/golang/geo/r2"
)

func TestTrianglesFillThePolygon(t *testing.T) {
	for want, polygon := range map[float64][]r2.Point{
		2:      {{}, {Y: 1}, {X: 2, Y: 1}, {X: 2}},
		7:      {{}, {X: 3}, {X: 3, Y: 3}, {X: 2, Y: 3}, {X: 2, Y: 1}, {X: 1, Y: 1}, {X: 1, Y: 3}, {Y: 3}},
		0.0016: {{X: 5}},
	} {
		area := 0.0
		for c := range slices.Chunk(triangulate(polygon), 3) {
			area += c[1].Sub(c[0]).Cross(c[2].Sub(c[0])) / 2
		}
		if math.Abs(area-want) > 1e-12 {
			t.Errorf("%v: the area is %v, want %v", polygon, area, want)
		}
	}
}
