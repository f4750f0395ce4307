package shadows

import (
	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// Field is a compiled [Obstacle]. It is immutable.
type Field struct {
	source   Obstacle
	risks    []float64
	bounds   r2.Rect
	regions  []region  // explicit shadows, riskiest first
	groups   []r2.Rect // boxes around at most 64 runs of perGroup regions
	perGroup int
	gaussian *gaussian
}

func newField(o Obstacle) (f *Field, err error) {
	f = &Field{source: o}
	if len(o.Footprint) == 0 {
		f.setRegions()
		return f, nil
	}
	if f.gaussian, err = newGaussian(o.Footprint, o.Covariance); err != nil {
		return nil, err
	}
	f.risks, f.bounds = gaussianRisks, f.gaussian.bounds()
	return f, nil
}

// ID returns the obstacle's id.
func (f *Field) ID() string { return f.source.ID }

// Obstacle returns what f was compiled from.
func (f *Field) Obstacle() Obstacle { return f.source }

// Risks returns the risk of each level from 1 up. Callers must not change it.
func (f *Field) Risks() []float64 { return f.risks }

// Equal reports whether the two were compiled from equal obstacles.
func (f *Field) Equal(g *Field) bool { return f == g || f.source.equal(&g.source) }

// Bounds returns a box around all shadows of a risk above 0. It is empty if there are none.
func (f *Field) Bounds() r2.Rect { return f.bounds }

// Level returns the level of a disc that is swept from a to b. It is exact: nothing is sampled.
func (f *Field) Level(a, b r2.Point, radius float64) int {
	switch {
	case len(f.risks) == 0 || plane.Apart(&f.bounds, a, b, radius):
		return 0
	case f.gaussian != nil:
		return f.gaussian.level(a, b, radius)
	}
	return f.deepest(^uint64(0), 0, a, b, radius)
}

// Span brackets a swept disc whose place is known to within slack: least is no more than the level at
// the radius, and most no less than the level at radius+slack. They meet as slack shrinks. Once most
// is known not to pass floor, it stops refining them.
func (f *Field) Span(a, b r2.Point, radius, slack float64, floor int) (least, most int) {
	if floor >= len(f.risks) {
		return 0, floor
	}
	if f.gaussian != nil {
		return f.gaussian.span(a, b, radius, slack, floor)
	}
	if plane.Apart(&f.bounds, a, b, radius+slack) {
		return 0, 0
	}
	if most = f.deepest(^uint64(0), floor, a, b, radius+slack); most > floor {
		least = f.deepest(^uint64(0), 0, a, b, radius)
	}
	return least, most
}

// Probe is a disc at rest, measured against one Field. Where many sweeps share their ends, as a
// roadmap's edges do, probes save most of the work.
type Probe struct {
	at     r2.Point
	radius float64
	level  int
	// Bit g is set if the disc is wholly to that side of group g's box.
	left, right, below, above uint64
}

// Probe measures a disc at rest into p.
func (f *Field) Probe(p *Probe, at r2.Point, radius float64) {
	*p = Probe{at: at, radius: radius}
	if f.gaussian != nil {
		p.level = f.Level(at, at, radius)
		return
	}
	var left, right, below, above uint64
	for g := len(f.groups) - 1; g >= 0; g-- {
		box := &f.groups[g]
		left, right = left<<1|less(at.X, box.X.Lo-radius), right<<1|less(box.X.Hi+radius, at.X)
		below, above = below<<1|less(at.Y, box.Y.Lo-radius), above<<1|less(box.Y.Hi+radius, at.Y)
	}
	p.left, p.right, p.below, p.above = left, right, below, above
	p.level = f.deepest(^(left | right | below | above), 0, at, at, radius)
}

func less(a, b float64) (bit uint64) {
	if a < b {
		bit = 1
	}
	return bit
}

// Between is [Field.Level] from one probe to another. Both must be f's, and of one radius.
func (f *Field) Between(a, b *Probe) int {
	ends := max(a.level, b.level)
	if f.gaussian == nil {
		apart := a.left&b.left | a.right&b.right | a.below&b.below | a.above&b.above
		return f.deepest(^apart, ends, a.at, b.at, a.radius)
	}
	if ends == len(f.risks) || plane.Apart(&f.bounds, a.at, b.at, a.radius) {
		return ends
	}
	return max(ends, f.gaussian.levelAlong(a.at, b.at, a.radius))
}
