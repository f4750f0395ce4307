package shadows

import (
	"iter"
	"math"
	"slices"
	"sort"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/shadows/internal/rays"
)

// Walls are the walls of a map. A *roadmap.Grid is one. Values are compared with ==.
type Walls interface {
	// Bounds returns a box around them.
	Bounds() r2.Rect
	// ClearOf reports whether a convex polygon that is grown by a radius touches none. It may be a segment.
	ClearOf(polygon []r2.Point, radius float64) bool
	// Faces yields the ends of segments that cover their surface within a box.
	Faces(box r2.Rect) iter.Seq2[r2.Point, r2.Point]
}

// walls is a Field's view of them: the robot's error gives them shadows.
type walls struct {
	Walls
	ladder
	sigma, inset float64
}

// Walls returns a map's walls as one obstacle, which the robot's own error may bring it into contact with.
// inset is taken off the radius of each disc that is measured against them. None of their levels has risk 1,
// since the walls themselves say where the robot fits.
func (m Model) Walls(id string, w Walls, inset float64) *Field {
	f := &Field{source: Obstacle{ID: id}, model: m, walls: &walls{w, m.ladder(), m.robotSigma(), inset}, later: new(later)}
	f.risks = slices.Clone(m.risksOn(f.walls.ladder, math.Inf(1)))
	last := len(f.risks) - 1
	f.risks[last] = (f.risks[last-1] + 1) / 2
	f.bounds = w.Bounds().ExpandedByMargin(f.walls.reach(0))
	return f
}

// IsWalls reports whether the field is from [Model.Walls].
func (f *Field) IsWalls() bool { return f.walls != nil }

// BodyOf returns a convex piece of the walls, with its shadows. The field must be walls.
func (f *Field) BodyOf(piece []r2.Point) *Body {
	b := &Body{layers: make([]layer, len(f.risks))}
	for level := range b.layers {
		b.layers[level] = layer{polygon: piece, margin: f.walls.reach(level)}
	}
	return b
}

func (w *walls) equal(other *walls) bool {
	return w == other || w != nil && other != nil && w.Walls == other.Walls && w.inset == other.inset
}

// reach returns the gap, in metres, that keeps a disc at a level.
func (w *walls) reach(level int) float64 { return w.sigma * math.Sqrt(w.radii2[level]) }

// level returns the level of a grown convex polygon, given one that it is known to reach.
func (w *walls) level(known int, polygon []r2.Point, radius float64) int {
	keepsTo := func(level int) bool {
		return level == len(w.radii2) || w.ClearOf(polygon, max(0, radius-w.inset)+w.reach(level))
	}
	if keepsTo(known) {
		return known
	}
	return known + 1 + sort.Search(len(w.radii2)-known-1, func(i int) bool { return keepsTo(known + 1 + i) })
}

func (w *walls) risk(m Model, s rigid.Sweep, radius float64) float64 {
	law := m.law()
	radius = max(0, radius-w.inset)
	gap := nearestTo(s, w.sigma, w.sigma*math.Sqrt(law.Radius2(negligible/10)), func(p rigid.Patch, limit float64) float64 {
		return w.gap(p.Polygon, radius+p.Pad, limit)
	})
	nearest := gap / w.sigma
	atMost := law.Beyond(nearest * nearest)
	if !m.Tight || gap == 0 || atMost < negligible {
		return atMost
	}
	set := rays.New(law, r2.Point{X: w.sigma, Y: w.sigma}, nearest, math.Inf(1))
	defer set.Release()
	var faces [][]r2.Point
	s.Cover(func(p rigid.Patch) bool {
		if p.Joins && p.Excess > set.Reach() { // its box would hold many faces that the path is far from
			return true
		}
		faces = faces[:0]
		for a, b := range w.Faces(r2.RectFromPoints(p.Polygon...).ExpandedByMargin(radius + p.Pad + set.Reach())) {
			faces = append(faces, []r2.Point{a, b})
		}
		return !set.Add(p.Polygon, radius+p.Pad, p.Excess, faces...)
	})
	return min(atMost, set.ChanceBehind())
}

// gap returns no more than the distance from a grown convex polygon to the walls, and nearly that, up to a limit.
func (w *walls) gap(polygon []r2.Point, radius, limit float64) float64 {
	if limit == 0 || w.ClearOf(polygon, radius+limit) {
		return limit
	}
	blocked := limit
	for limit = 0; blocked-limit > w.sigma/1000; {
		if middle := (limit + blocked) / 2; w.ClearOf(polygon, radius+middle) {
			limit = middle
		} else {
			blocked = middle
		}
	}
	return limit
}
