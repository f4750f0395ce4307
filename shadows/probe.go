package shadows

import (
	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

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
	if f.elliptical != nil || f.walls != nil {
		p.level = f.Level(at, at, radius)
		return
	}
	var left, right, below, above uint64
	for g := len(f.groups) - 1; g >= 0; g-- {
		box := &f.groups[g]
		left = left<<1 | less(at.X, box.X.Lo-radius)
		right = right<<1 | less(box.X.Hi+radius, at.X)
		below = below<<1 | less(at.Y, box.Y.Lo-radius)
		above = above<<1 | less(box.Y.Hi+radius, at.Y)
	}
	p.left = left
	p.right = right
	p.below = below
	p.above = above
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
	if f.walls != nil {
		return f.walls.level(ends, []r2.Point{a.at, b.at}, a.radius)
	}
	if f.elliptical == nil {
		apart := a.left&b.left | a.right&b.right | a.below&b.below | a.above&b.above
		return f.deepest(^apart, ends, a.at, b.at, a.radius)
	}
	if ends == len(f.risks) || plane.Apart(&f.bounds, a.at, b.at, a.radius) {
		return ends
	}
	return max(ends, f.elliptical.levelAlong(a.at, b.at, a.radius))
}
