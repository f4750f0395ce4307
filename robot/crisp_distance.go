package robot

import (
	"math"

	"github.com/golang/geo/r3"

	"github.com/shadowplan/shadowplan/robot/internal/rod"
	"github.com/shadowplan/shadowplan/shadows"
)

// cloudDistance follows the distance from a moving shape to one cloud. A point is measured again only once
// it has moved far enough to matter.
type cloudDistance struct {
	cloud *shadows.Cloud
	last  [2*(rod.Steps+1) + 1]measurement
}

type measurement struct {
	at       r3.Vector
	distance float64 // at least
}

const (
	// bulge allows for a tube curving away from the chords between its points, and for a point
	// curving away from the chord between two stations.
	bulge = 0.3e-3
	// lookAhead is how much further than needed a point is measured, to spare later measurements.
	lookAhead = 3 * maxShift
)

// within reports whether the tubes, here or halfway to the next station, may come within a distance
// of the cloud.
//
// Two points of a tube at two stations span a patch. If the cloud is d from all four corners, it is
// at least √(d² - (spacing² + shift²)/4) from all of the patch.
func (w *cloudDistance) within(s *rod.Shape, distance float64) bool {
	distance += rod.Radius + bulge
	near := func(m *measurement, p r3.Vector, reach float64) bool {
		if m.distance-p.Distance(m.at) > reach {
			return false
		}
		*m = measurement{p, w.cloud.Distance(p, reach+lookAhead)}
		return m.distance <= reach
	}
	for i := range s.Curves {
		curve := &s.Curves[i]
		reach := math.Sqrt(distance*distance + (curve[1].Sub(curve[0]).Norm2()+maxShift*maxShift)/4)
		if i == 0 && near(&w.last[len(w.last)-1], s.Tip, reach) {
			return true
		}
		for k, p := range curve {
			if near(&w.last[i*len(curve)+k], p, reach) {
				return true
			}
		}
	}
	return false
}

type wallDistances []cloudDistance

func (c *CRISP) newWallDistances() wallDistances {
	distances := make(wallDistances, len(c.spec.Walls))
	for i, cloud := range c.spec.Walls {
		distances[i].cloud = cloud
	}
	return distances
}

func (w wallDistances) hit(s *rod.Shape) bool {
	for i := range w {
		if w[i].within(s, wallGap) {
			return true
		}
	}
	return false
}
