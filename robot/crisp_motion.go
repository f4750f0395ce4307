package robot

import (
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/robot/internal/rod"
	"github.com/shadowplan/shadowplan/shadows"
)

// station is a solved shape on a motion. The fields are exported for encoding/binary.
type station struct {
	Share  float64
	Wrench rod.Wrench
}

// Between two stations no point of a tube moves more than maxShift. A motion that needs a smaller
// share than minShare for that, or for converging, is at the end of its branch.
const (
	maxShift = 4e-3
	minShare = 1e-3
)

// shift returns the furthest that a point lies from its place in another shape.
func shift(a, b *rod.Shape) float64 {
	most := 0.0
	for i := range a.Curves {
		for k, p := range &a.Curves[i] {
			most = max(most, p.Sub(b.Curves[i][k]).Norm2())
		}
	}
	return math.Sqrt(most)
}

// follow moves the controls from a's to b's by continuation: each shape is solved from a prediction
// off the last two, and must lie next to the last and on the same side of any fold.
func (c *CRISP) follow(a, b []float64) (stations []station, arrived bool) {
	var solver rod.Solver
	var shape, next rod.Shape
	tubes := c.tubesAt(a, b, 0)
	at := station{0, wrenchOf(a)}
	walls := c.newWallDistances()
	if !solver.Solve(&tubes, &at.Wrench, &shape, 2) || walls.hit(&shape) {
		return nil, false
	}
	sign := solver.Sign
	stations = []station{at}
	for step := 1.0 / 32; at.Share < 1; {
		if step < minShare {
			return stations, false
		}
		ahead := station{min(1, at.Share+step), at.Wrench}
		if n := len(stations); n > 1 {
			before := stations[n-2]
			for i, w := range at.Wrench {
				ahead.Wrench[i] += (w - before.Wrench[i]) * (ahead.Share - at.Share) / (at.Share - before.Share)
			}
		}
		tubes = c.tubesAt(a, b, ahead.Share)
		solved := solver.Solve(&tubes, &ahead.Wrench, &next, 2)
		if !solved || solver.Sign != sign || shift(&shape, &next) > maxShift {
			step /= 2
			continue
		}
		if overloaded(ahead.Wrench, &next) || walls.hit(&next) {
			return stations, false
		}
		step *= min(2, 0.85*maxShift/shift(&shape, &next))
		at = ahead
		shape = next
		stations = append(stations, ahead)
	}
	return stations, true
}

// motion returns the stations between two configurations, taken in a fixed order so that both
// directions agree. It returns none unless a's branch leads to b's very shape.
func (c *CRISP) motion(a, b []float64) (from, to []float64, stations []station) {
	if slices.Compare(a, b) > 0 {
		a, b = b, a
	}
	key := keyOf(a, b)
	if stations, ok := c.motions.get(key); ok {
		return a, b, stations
	}
	const sameShape = 1e-5
	stations, arrived := c.follow(a, b)
	if arrived {
		var reached, wanted rod.Shape
		tubes := c.tubesAt(a, b, 1)
		tubes.Shoot(stations[len(stations)-1].Wrench, &reached)
		tubes.Shoot(wrenchOf(b), &wanted)
		arrived = shift(&reached, &wanted) < sameShape
	}
	if !arrived {
		return a, b, nil
	}
	c.motions.put(key, slices.Clone(stations))
	return a, b, stations
}

// Connects reports whether the motion stays on one branch of shapes, within the tubes' limits and
// off the walls.
func (c *CRISP) Connects(a, b []float64) bool {
	_, _, stations := c.motion(a, b)
	return stations != nil
}

// Levels follows the solved shapes of the motion, and allows for what lies between them. A motion
// that cannot be solved has the deepest level of every obstacle.
func (c *CRISP) Levels(a, b []float64, obstacles []*shadows.Cloud, levels []int) {
	a, b, stations := c.motion(a, b)
	distances := make([]cloudDistance, len(obstacles))
	for i, o := range obstacles {
		distances[i].cloud = o
		levels[i] = 0
		if stations == nil {
			levels[i] = len(o.Risks())
		}
	}
	var shape rod.Shape
	for _, s := range stations {
		tubes := c.tubesAt(a, b, s.Share)
		tubes.Shoot(s.Wrench, &shape)
		for i, o := range obstacles {
			for reach := o.Distances(); levels[i] < len(reach) && distances[i].within(&shape, reach[levels[i]]); {
				levels[i]++
			}
		}
	}
}
