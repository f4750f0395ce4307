package robot

import (
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rung"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/shadows"
)

// Extent implements planner.Planar.
func (d *Disc) Extent(o *shadows.Field) r2.Rect { return o.Bounds().ExpandedByMargin(d.reach) }

// Bends implements planner.Planar. It rings each convex part of an obstacle at a few levels. Where a
// neighbour or a wall is near, it adds an arc at the level that takes the least risk through the gap.
func (d *Disc) Bends(o *shadows.Field, neighbours []*shadows.Field) []roadmap.Bend {
	b := bender{Disc: d, obstacle: o, neighbours: neighbours, bends: make([]roadmap.Bend, 0, 64)}
	for i := range o.Bodies() {
		own := flank{&o.Bodies()[i], o.Risks()}
		b.addRings(own)
		for _, g := range slices.Concat(b.gapsToObstacles(own), b.gapsToWalls(own)) {
			b.addArc(own, g)
		}
	}
	return b.bends
}

// bender collects the bends of one obstacle.
type bender struct {
	*Disc
	obstacle   *shadows.Field
	neighbours []*shadows.Field
	bends      []roadmap.Bend
}

// flank is a convex part of an obstacle, with the risks of its levels.
type flank struct {
	*shadows.Body
	risks []float64
}

// ringRisks are the greatest risks of the rings. Pulling a path taut reaches the levels between them.
var ringRisks = []float64{0, 0.001, 0.02, 0.2, 1}

// ringLevels returns the levels to ring: all of them, if there are few.
func (f flank) ringLevels() (levels []int) {
	for i, risk := range ringRisks {
		level := i
		if f.Levels() > len(ringRisks) {
			level, _ = slices.BinarySearch(f.risks, math.Nextafter(risk, 2))
		}
		levels = append(levels, min(level, f.Levels()-1))
	}
	return slices.Compact(levels)
}

// sideTurn is the angle between two sides of a ring or of an arc.
const sideTurn = math.Pi / 4

// addRings adds an octagon round each level. One side of it is parallel to the core's longest.
func (b *bender) addRings(f flank) {
	longest := r2.Point{X: 1e-12}
	core := f.Core()
	for i, p := range core {
		if side := core[(i+1)%len(core)].Sub(p); side.Dot(side) > longest.Dot(longest) {
			longest = side
		}
	}
	levels := f.ringLevels()
	for i, level := range levels {
		avoided := f.Levels()
		if i+1 < len(levels) {
			avoided = levels[i+1]
		}
		first := b.addCorners(f, level, longest.Normalize(), 8, rung.Risk(f.risks, avoided))
		if first >= 0 && b.bends[len(b.bends)-1].Next == len(b.bends) {
			b.bends[len(b.bends)-1].Next = first
		}
		b.endChain()
	}
}

// addArc adds three sides round a level, the middle one of which runs straight through a gap.
func (b *bender) addArc(f flank, g gap) {
	b.addCorners(f, g.level, plane.Turn(g.normal, plane.Heading(-2*sideTurn)), 4, g.risk)
	b.endChain()
}

// addCorners adds corners of a polygon round a level, anticlockwise from the side with a given normal. It
// leaves out those at which a neighbour's risk dwarfs the one at stake. It returns the index of the first
// corner, or -1 if that is left out.
func (b *bender) addCorners(f flank, level int, normal r2.Point, corners int, atStake float64) (first int) {
	const dwarfs = 3
	const beyond = 1e-6 // shadows are closed, so the sides must lie just outside
	// Distances are taken from a point of the body, which keeps their precision far from the origin.
	origin := f.Core()[0]
	distance := func(n r2.Point) float64 { return f.Support(level, n) - origin.Dot(n) + b.reach + beyond }
	turn := plane.Heading(sideTurn)
	first = -1
	for i := range corners {
		next := plane.Turn(normal, turn)
		along := (distance(next) - distance(normal)*turn.X) / turn.Y
		at := origin.Add(plane.Turn(r2.Point{X: distance(normal), Y: along}, normal))
		if b.allows(at, dwarfs*atStake) {
			if i == 0 {
				first = len(b.bends)
			}
			b.bends = append(b.bends, roadmap.Bend{At: at, Outward: normal.Add(next).Normalize(), Next: len(b.bends) + 1})
		} else {
			b.endChain()
		}
		normal = next
	}
	return first
}

// endChain says that nothing follows the last bend.
func (b *bender) endChain() {
	if n := len(b.bends); n > 0 && b.bends[n-1].Next == n {
		b.bends[n-1].Next = -1
	}
}

// allows reports whether the disc may stand at a place, with no more than a risk from any neighbour.
func (b *bender) allows(at r2.Point, risk float64) bool {
	exceeds := func(o *shadows.Field, risk float64) bool {
		deepest, _ := slices.BinarySearch(o.Risks(), min(math.Nextafter(risk, 2), 1))
		return o.Within(at, at, b.reach, deepest) && o.Level(at, at, b.reach) > deepest
	}
	tooRisky := func(o *shadows.Field) bool { return exceeds(o, risk) }
	return b.Check(plane.Config(at)) == nil && !exceeds(b.obstacle, 1) && !slices.ContainsFunc(b.neighbours, tooRisky)
}
