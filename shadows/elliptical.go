package shadows

import (
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/batch"
	"github.com/shadowplan/shadowplan/internal/plane"
)

// elliptical is a footprint whose position has a covariance. It is held in the frame of the covariance's axes,
// about its first point.
type elliptical struct {
	ladder
	origin, axis r2.Point
	major, minor float64 // the variances along x and y of that frame
	footprint    []r2.Point
	margin       float64 // it is added to the radius of each disc that is measured
	sides        []side
	box          r2.Rect // around the footprint
	filled       batch.Polygon
	deviation    float64 // along the major axis

	// A circle round the footprint, in the global frame.
	centre      r2.Point
	outerRadius float64
}

func newElliptical(o Obstacle, m Model) *elliptical {
	footprint := o.Footprint
	g := &elliptical{ladder: m.ladder(), origin: footprint[0], margin: o.Margin}
	g.axis, g.major, g.minor = principalAxes(o.Covariance)
	// Widening a flat ellipse a little keeps the arithmetic finite, and can only enlarge a shadow.
	g.major = max(g.major, 1e-24)
	g.minor = max(g.minor, g.major*1e-12)
	g.major += m.RobotSigma * m.RobotSigma
	g.minor += m.RobotSigma * m.RobotSigma
	g.deviation = math.Sqrt(g.major)
	g.footprint, g.sides = g.appendLocal(make([]r2.Point, 0, len(footprint)), footprint), make([]side, len(footprint))
	for i, p := range g.footprint {
		g.sides[i] = g.sideOf(p, g.footprint[(i+1)%len(footprint)])
	}
	g.box, g.filled = r2.RectFromPoints(g.footprint...), batch.NewPolygon(g.footprint)
	g.centre, g.outerRadius = g.world(g.box.Center()), plane.Norm(g.box.Size())/2
	return g
}

func (g *elliptical) local(p r2.Point) r2.Point { return plane.Unturn(p.Sub(g.origin), g.axis) }
func (g *elliptical) world(p r2.Point) r2.Point { return plane.Turn(p, g.axis).Add(g.origin) }

func (g *elliptical) appendLocal(to, points []r2.Point) []r2.Point {
	for _, p := range points {
		to = append(to, g.local(p))
	}
	return to
}

// reach returns how far the shadows that are deeper than a level reach along the major axis.
func (g *elliptical) reach(level int) float64 { return g.radii[level] * g.deviation }

// variance returns nᵀΣn.
func (g *elliptical) variance(n r2.Point) float64 { return g.major*n.X*n.X + g.minor*n.Y*n.Y }

func (g *elliptical) extent() r2.Rect {
	box := r2.EmptyRect()
	for _, p := range g.footprint {
		box = box.AddPoint(g.world(p))
	}
	reach := func(n r2.Point) float64 { return g.margin + math.Sqrt(g.radii2[0]*g.variance(plane.Unturn(n, g.axis))) }
	return box.Expanded(r2.Point{X: reach(r2.Point{X: 1}), Y: reach(r2.Point{Y: 1})})
}

// level returns the level of a swept disc.
func (g *elliptical) level(a, b r2.Point, radius float64) int {
	a, b, radius = g.local(a), g.local(b), radius+g.margin
	return g.levelAtGap(a, b, radius, math.Sqrt(g.filled.Distance2(a, b))-radius)
}

// span is Field.Span, on one measurement of the distance.
func (g *elliptical) span(a, b r2.Point, radius, slack float64, known int) (least, most int) {
	a, b, radius = g.local(a), g.local(b), radius+g.margin
	if plane.Apart(&g.box, a, b, radius+slack+g.reach(known)) {
		return 0, known
	}
	gap := math.Sqrt(g.filled.Distance2(a, b)) - radius
	if gap-slack > g.reach(known) {
		return 0, known
	}
	return g.levelAtGap(a, b, radius, gap), g.levelAtGap(a, b, radius+slack, gap-slack)
}

// levelAtGap is level, in the local frame, given the distance between the footprint and the swept disc.
func (g *elliptical) levelAtGap(a, b r2.Point, radius, gap float64) int {
	if gap <= 0 {
		return len(g.radii2)
	}
	// The shift is between the gap's length along the major and along the minor axis.
	if level := g.levelAt(gap * gap / g.major); level == 0 || gap*gap/g.minor <= g.radii2[level-1] {
		return level
	}
	return g.levelAt(g.shift2(a, b, radius, gap))
}

// shift2 finds the least shift of the footprint, as a squared Mahalanobis distance, that makes it touch the
// swept disc. The first contact is between an edge and an end disc, a corner and a side, or a corner
// and an end disc. Its arguments are those of levelAtGap.
func (g *elliptical) shift2(a, b r2.Point, radius, gap float64) float64 {
	if gap <= 0 {
		return 0
	}
	least := g.toDisc(a, radius, gap*gap/g.minor)
	if a != b {
		least = g.toDisc(b, radius, least)
		least = g.toSides(a, b, radius, least)
	}
	return least
}

// levelAlong is level where the end discs have been measured already.
func (g *elliptical) levelAlong(a, b r2.Point, radius float64) int {
	a, b, radius = g.local(a), g.local(b), radius+g.margin
	c := g.footprint[len(g.footprint)-1]
	for _, d := range g.footprint {
		if plane.ToSegment2(d, a, b) <= radius*radius || plane.Cross(a, b, c, d) {
			return len(g.radii2)
		}
		c = d
	}
	return g.levelAt(g.toSides(a, b, radius, math.Inf(1)))
}
