package shadows

import (
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// spreading is a footprint whose covariance grows with its age, together with the disc that passes it.
//
// Its error is held along the two axes on which the errors of its position and of its velocity are both
// uncorrelated. At the age t, an error e has the whitened coordinates axes[i]·e / √(1 + growth[i]·t²).
type spreading struct {
	centre r2.Point   // a point inside the footprint
	hull   []r2.Point // of the footprint, about its centre
	radius float64    // the disc's and the margin
	// outerRadius is the distance between the centre and the disc's, from which they do not touch.
	outerRadius float64

	axes   [2]r2.Point
	growth [2]float64
	duals  [2]r2.Point // the error at the age 0 whose whitened coordinates are (1, 0), and (0, 1)

	major, velocityMajor float64 // the greatest variances
	round                bool    // the footprint is a point, and both covariances are round
	knownVelocity        bool    // the covariance does not grow
}

// passage is an even motion of the disc about the footprint's centre, with the age of the covariance at each end.
type passage struct {
	ends [2]r2.Point
	ages [2]float64

	// In a stroke, a convex body about the ends is added to the disc, and is grown by a pad. Both lie within reach.
	body       []r2.Point
	pad, reach float64
}

func (p passage) halves() [2]passage {
	first, second := p, p
	first.ends[1], first.ages[1] = plane.Lerp(p.ends[0], p.ends[1], 0.5), (p.ages[0]+p.ages[1])/2
	second.ends[0], second.ages[0] = first.ends[1], first.ages[1]
	return [2]passage{first, second}
}

func newSpreading(g *elliptical, o Obstacle, radius float64) *spreading {
	s := &spreading{hull: plane.ConvexHull(slices.Clone(o.Footprint)), radius: radius + o.Margin, major: g.major}
	s.centre = plane.Centroid(s.hull)
	for i, p := range s.hull {
		s.hull[i] = p.Sub(s.centre)
		s.outerRadius = max(s.outerRadius, s.radius+plane.Norm(s.hull[i]))
	}

	// Whiten the position's error, and then turn to the axes of the velocity's.
	q := o.VelocityCovariance
	along, across := math.Sqrt(g.major), math.Sqrt(g.minor)
	x, y := g.axis.Mul(1/along), g.axis.Ortho().Mul(1/across)
	turn, faster, slower := principalAxes([4]float64{covariance(q, x, x), covariance(q, x, y), covariance(q, x, y), covariance(q, y, y)})
	s.growth = [2]float64{max(faster, 0), max(slower, 0)}
	for i, u := range [2]r2.Point{turn, turn.Ortho()} {
		s.axes[i] = x.Mul(u.X).Add(y.Mul(u.Y))
		s.duals[i] = g.axis.Mul(along * u.X).Add(g.axis.Ortho().Mul(across * u.Y))
	}
	_, s.velocityMajor, _ = principalAxes(q)
	const nearly = 0.999 // as after a change of frame
	s.round = len(s.hull) == 1 && g.minor >= nearly*g.major && s.growth[1] >= nearly*s.growth[0]
	s.knownVelocity = q == [4]float64{}
	return s
}

// greatestDeviation is no less than the standard deviation in any direction.
func (s *spreading) greatestDeviation(age float64) float64 {
	return math.Sqrt(s.major + age*age*s.velocityMajor)
}

// stretch returns by how much the error has grown along each axis.
func (s *spreading) stretch(age float64) r2.Point {
	return r2.Point{X: math.Sqrt(1 + s.growth[0]*age*age), Y: math.Sqrt(1 + s.growth[1]*age*age)}
}

// deviation returns the standard deviation of the error's product with n.
func (s *spreading) deviation(n r2.Point, age float64) float64 {
	x, y := s.duals[0].Dot(n), s.duals[1].Dot(n)
	return math.Sqrt(x*x*(1+s.growth[0]*age*age) + y*y*(1+s.growth[1]*age*age))
}

// width returns about the least width of the footprint, the disc and a robot together, in standard deviations.
func (s *spreading) width(age, halfWidth float64) float64 {
	return leastWidth(s.hull, s.radius+halfWidth, func(n r2.Point) float64 { return s.deviation(n, age) })
}

// whitening maps an error at one age to its whitened coordinates. It holds the matrix's rows.
type whitening [2]r2.Point

func (s *spreading) whitening(age float64) whitening {
	stretch := s.stretch(age)
	return whitening{s.axes[0].Mul(1 / stretch.X), s.axes[1].Mul(1 / stretch.Y)}
}

func (w *whitening) apply(e r2.Point) r2.Point { return r2.Point{X: w[0].Dot(e), Y: w[1].Dot(e)} }

// normal returns the direction, in metres, that stands for one in whitened coordinates.
func (w *whitening) normal(n r2.Point) r2.Point { return w[0].Mul(n.X).Add(w[1].Mul(n.Y)) }

// furthest returns, of the errors that make the footprint touch a passage's disc or body at its centre, the one that is
// furthest along n.
func (s *spreading) furthest(p *passage, n r2.Point) r2.Point {
	shift := n.Mul((s.radius + p.pad) / plane.Norm(n)).Sub(plane.Furthest(s.hull, n.Mul(-1)))
	if p.body != nil {
		return shift.Add(plane.Furthest(p.body, n))
	}
	return shift
}
