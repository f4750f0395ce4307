package robot

import (
	"cmp"
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rung"
	"github.com/shadowplan/shadowplan/shadows"
)

// gap is the safest way between a part of an obstacle and something beside it.
type gap struct {
	level  int      // of the obstacle
	normal r2.Point // from the obstacle across the gap
	risk   float64  // from both sides together
}

// maxGaps is how many of its nearest neighbours a part of an obstacle gets a gap to. It gets twice as
// many to walls.
const maxGaps = 6

// gapsToObstacles also finds the gaps to the obstacle's own other parts.
func (b *bender) gapsToObstacles(own flank) (gaps []gap) {
	type candidate struct {
		flank
		across r2.Point // the shortest way from core to core
	}
	var candidates []candidate
	for _, o := range slices.Concat([]*shadows.Field{b.obstacle}, b.neighbours) {
		for i := range o.Bodies() {
			other := flank{&o.Bodies()[i], o.Risks()}
			if across := plane.Across(own.Core(), other.Core()); plane.Norm(across) > 2*b.reach {
				candidates = append(candidates, candidate{other, across})
			}
		}
	}
	slices.SortFunc(candidates, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(a.across.Dot(a.across), b.across.Dot(b.across)), cmp.Compare(a.across.X, b.across.X))
	})
	for _, c := range candidates[:min(len(candidates), maxGaps)] {
		if g, ok := b.safestGap(own, c.Body, c.risks, c.across.Normalize(), 2*b.reach); ok {
			gaps = append(gaps, g)
		}
	}
	return gaps
}

// convex is one side of a gap: a shadows.Body, or a piece of wall.
type convex interface {
	Levels() int
	Support(level int, n r2.Point) float64
}

// wallPiece is the convex hull of some points of a wall.
type wallPiece []r2.Point

func (wallPiece) Levels() int                         { return 1 }
func (w wallPiece) Support(_ int, n r2.Point) float64 { return plane.Support(w, n) }

// gapsToWalls finds a gap at each place where the walls come nearer than they do just beside it.
func (b *bender) gapsToWalls(own flank) (gaps []gap) {
	if b.walls == nil {
		return nil
	}
	walls := surfaces.Get().(*surface)
	defer surfaces.Put(walls)
	walls.points = b.walls.AppendSurface(walls.points[:0], b.obstacle.Bounds().ExpandedByMargin(3*b.reach).Intersection(b.walls.Bounds()))
	for _, s := range walls.nearestTo(own.Core()) {
		across := plane.Across(own.Core(), []r2.Point{s.point})
		if plane.Norm(across) <= b.reach+b.radius {
			continue
		}
		wall, risks := b.wallOf(walls.pieceAt(s))
		if g, ok := b.safestGap(own, wall, risks, across.Normalize(), b.reach+b.radius); ok {
			gaps = append(gaps, g)
		}
		if len(gaps) == 2*maxGaps {
			break
		}
	}
	return gaps
}

// wallOf returns a piece of wall as one side of a gap. It has levels if the walls are a risk.
func (b *bender) wallOf(piece wallPiece) (wall convex, risks []float64) {
	if i := slices.IndexFunc(b.neighbours, (*shadows.Field).IsWalls); i >= 0 {
		return b.neighbours[i].BodyOf(piece), b.neighbours[i].Risks()
	}
	return piece, nil
}

// safestGap chooses the levels and the direction at which the disc passes between two sides at the least
// risk. It reports false if the disc does not pass, or if there is so much room that the rings do. The disc
// needs a width.
func (b *bender) safestGap(own flank, other convex, otherRisks []float64, normal r2.Point, width float64) (gap, bool) {
	spare := func(level, otherLevel int, n r2.Point) float64 {
		return -other.Support(otherLevel, n.Mul(-1)) - own.Support(level, n) - width - 2e-6
	}
	// A ring's corners stand out by under a tenth of its distance from the core.
	if standOut := (own.Support(0, normal) - plane.Support(own.Core(), normal) + b.reach) / 5; spare(0, 0, normal) > standOut {
		return gap{}, false
	}
	var best gap
	level, otherLevel := own.Levels()-1, other.Levels()-1
	for range 3 {
		// As one side's level rises, the least level that the other needs falls.
		best = gap{normal: normal, risk: math.Inf(1)}
		for i, k := 0, other.Levels(); i < own.Levels() && k > 0; i++ {
			for k > 0 && spare(i, k-1, normal) > 0 {
				k--
			}
			if k < other.Levels() && rung.Risk(own.risks, i)+rung.Risk(otherRisks, k) < best.risk {
				best.level, best.risk = i, rung.Risk(own.risks, i)+rung.Risk(otherRisks, k)
				level, otherLevel = i, k
			}
		}
		normal = widest(normal, func(n r2.Point) float64 { return spare(level, otherLevel, n) })
		if normal == best.normal {
			break
		}
	}
	return best, best.risk < math.Inf(1)
}

// widest turns a unit vector, in ever smaller steps, for as long as that makes a gap wider.
func widest(normal r2.Point, width func(r2.Point) float64) r2.Point {
	most := width(normal)
	for step := 0.4; step > 0.005; step /= 2 {
		for _, sine := range [2]float64{step, -step} {
			turned := plane.Turn(normal, r2.Point{X: math.Sqrt(1 - sine*sine), Y: sine})
			if w := width(turned); w > most {
				normal, most = turned, w
				break
			}
		}
	}
	return normal
}
