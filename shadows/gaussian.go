package shadows

import (
	"errors"
	"fmt"
	"math"

	"github.com/golang/geo/r2"
	"gonum.org/v1/gonum/mat"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/plane"
)

// GaussianRest is the chance that a Gaussian obstacle leaves its outermost shadow. A path that
// misses that shadow is charged nothing, so this much per obstacle is not in any reported risk.
const GaussianRest = 1e-9

// gaussianRisks are the levels of every Gaussian obstacle: round figures, closest together where
// users set their limits.
var gaussianRisks = []float64{
	1e-7, 1e-6, 1e-5, 1e-4, 3e-4, 0.001, 0.002, 0.003, 0.005, 0.007, 0.01, 0.015, 0.02, 0.03, 0.04,
	0.05, 0.07, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.99, 1,
}

// gaussianRadii2 holds the squared Mahalanobis radius of each level's shadow. The obstacle leaves
// the shadow of radius δ with probability exp(-δ²/2), and a path that touches one shadow is charged
// that chance for the next smaller one, the largest that it misses.
var gaussianRadii2 = func() []float64 {
	radii2 := []float64{-2 * math.Log(GaussianRest)}
	for _, risk := range gaussianRisks[:len(gaussianRisks)-1] {
		radii2 = append(radii2, -2*math.Log(risk))
	}
	return radii2
}()

// gaussian is a footprint in the frame of its covariance's axes, about its first point.
type gaussian struct {
	origin, axis r2.Point
	major, minor float64 // the variances along x and y of that frame
	footprint    []r2.Point
	sides        []side
	box          r2.Rect   // around the footprint
	reach        []float64 // per level, how far its shadow reaches along the major axis
}

func newGaussian(footprint []r2.Point, c [4]float64) (*gaussian, error) {
	if err := limits.Position("covariance", c[:]...); err != nil {
		return nil, err
	}
	const tolerance = 1e-6 // a covariance may have been through float32
	if c == [4]float64{} {
		return nil, errors.New("covariance is zero, which means not given; a certain obstacle is a shadow of risk 1")
	}
	if math.Abs(c[1]-c[2]) > tolerance*math.Abs(c[0]+c[3]) {
		return nil, fmt.Errorf("covariance %v is not symmetric", c)
	}
	var eigen mat.EigenSym
	var axes mat.Dense
	factorised := eigen.Factorize(mat.NewSymDense(2, c[:]), true)
	if !factorised || eigen.RawValues()[0] < -tolerance*eigen.RawValues()[1] {
		return nil, fmt.Errorf("covariance %v is not positive semi-definite", c)
	}
	eigen.VectorsTo(&axes)
	g := &gaussian{origin: footprint[0], axis: r2.Point{X: axes.At(0, 1), Y: axes.At(1, 1)}}
	// Widening a flat ellipse a little keeps the arithmetic finite, and can only raise a risk.
	g.major = max(eigen.RawValues()[1], 1e-24)
	g.minor = max(eigen.RawValues()[0], g.major*1e-12)
	for _, p := range footprint {
		g.footprint = append(g.footprint, g.local(p))
	}
	for i, p := range g.footprint {
		g.sides = append(g.sides, g.sideOf(p, g.footprint[(i+1)%len(footprint)]))
	}
	g.box = r2.RectFromPoints(g.footprint...)
	for _, radius2 := range gaussianRadii2 {
		g.reach = append(g.reach, math.Sqrt(radius2*g.major))
	}
	return g, nil
}

func (g *gaussian) local(p r2.Point) r2.Point { return plane.Unturn(p.Sub(g.origin), g.axis) }
func (g *gaussian) world(p r2.Point) r2.Point { return plane.Turn(p, g.axis).Add(g.origin) }

// variance returns nᵀΣn.
func (g *gaussian) variance(n r2.Point) float64 { return g.major*n.X*n.X + g.minor*n.Y*n.Y }

func (g *gaussian) bounds() r2.Rect {
	box := r2.EmptyRect()
	for _, p := range g.footprint {
		box = box.AddPoint(g.world(p))
	}
	reach := func(n r2.Point) float64 { return math.Sqrt(gaussianRadii2[0] * g.variance(plane.Unturn(n, g.axis))) }
	return box.Expanded(r2.Point{X: reach(r2.Point{X: 1}), Y: reach(r2.Point{Y: 1})})
}

// levelAt returns the level of the deepest shadow at a squared Mahalanobis distance, by binary search.
func levelAt(mahalanobis2 float64) (level int) {
	for step := 16; step > 0; step /= 2 {
		if next := level + step; next <= len(gaussianRadii2) && mahalanobis2 <= gaussianRadii2[next-1] {
			level = next
		}
	}
	return level
}

// level finds the least shift of the footprint, in Mahalanobis distance, that makes it touch the
// swept disc. The first contact is between an edge and an end disc, a corner and a side, or a corner
// and an end disc.
func (g *gaussian) level(a, b r2.Point, radius float64) int {
	a, b = g.local(a), g.local(b)
	return g.levelAtGap(a, b, radius, math.Sqrt(plane.ToPolygon2(a, b, g.footprint))-radius)
}

// span is Field.Span, on one measurement of the distance.
func (g *gaussian) span(a, b r2.Point, radius, slack float64, known int) (least, most int) {
	a, b = g.local(a), g.local(b)
	if plane.Apart(&g.box, a, b, radius+slack+g.reach[known]) {
		return 0, known
	}
	gap := math.Sqrt(plane.ToPolygon2(a, b, g.footprint)) - radius
	if gap-slack > g.reach[known] {
		return 0, known
	}
	return g.levelAtGap(a, b, radius, gap), g.levelAtGap(a, b, radius+slack, gap-slack)
}

// levelAtGap is level, in the local frame, given the distance between the footprint and the swept disc.
func (g *gaussian) levelAtGap(a, b r2.Point, radius, gap float64) int {
	if gap <= 0 {
		return len(gaussianRisks)
	}
	// The shift is between the gap's length along the major and along the minor axis.
	least := gap * gap / g.minor
	if level := levelAt(gap * gap / g.major); level == 0 || least <= gaussianRadii2[level-1] {
		return level
	}
	least = g.toDisc(a, radius, least)
	if a != b {
		least = g.toDisc(b, radius, least)
		least = g.toSides(a, b, radius, least)
	}
	return levelAt(least)
}

// levelAlong is level where the end discs have been measured already.
func (g *gaussian) levelAlong(a, b r2.Point, radius float64) int {
	a, b = g.local(a), g.local(b)
	c := g.footprint[len(g.footprint)-1]
	for _, d := range g.footprint {
		if plane.ToSegment2(d, a, b) <= radius*radius || plane.Cross(a, b, c, d) {
			return len(gaussianRisks)
		}
		c = d
	}
	return levelAt(g.toSides(a, b, radius, math.Inf(1)))
}
