package tiles

import (
	"image"
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/roadmap/internal/outline"
)

// layout is the size of the tiles, and the density of the samples. It changes in steps, so that it seldom
// does as a map grows.
type layout struct {
	side   int // of a tile; a power of two
	strata int // samples along each side of a tile
}

func layoutFor(s Spec) layout {
	extent := s.extent().Size()
	samples := float64(s.Samples)
	spacing := max(math.Sqrt(extent.X*extent.Y/samples), max(extent.X, extent.Y)/samples, 0.25)
	l := layout{side: 64}
	// What a tile's vertices depend on must lie within the next tile.
	for float64(l.side) < max(2*spacing, 2*outline.Offset(s.Radius, s.Berth)+2) {
		l.side *= 2
	}
	// Each step about doubles the number of samples.
	steps := math.Round(2 * math.Log2(float64(l.side)/spacing))
	l.strata = int(math.Round(math.Exp2(steps / 2)))
	return l
}

// spacing returns the mean distance between samples.
func (l layout) spacing() float64 { return float64(l.side) / float64(l.strata) }

// cells returns the cells of the tile with an index.
func (l layout) cells(at image.Point) image.Rectangle { return square(at, l.side) }

// square returns the square with an index, in a grid of squares.
func square(at image.Point, side int) image.Rectangle {
	return image.Rectangle{at.Mul(side), at.Add(image.Pt(1, 1)).Mul(side)}
}

// cover returns the indices of the squares, in a grid of them, that cover a box.
func cover(box r2.Rect, side float64) image.Rectangle {
	index := func(at float64) int { return int(math.Floor(at / side)) }
	return image.Rect(index(box.X.Lo), index(box.Y.Lo), index(box.X.Hi)+1, index(box.Y.Hi)+1)
}

// Bounds is a rectangle that may be turned against the cells.
type Bounds struct {
	Corner, Axis r2.Point // Axis is a unit vector
	Size         r2.Point
}

// inset keeps vertices so far inside the map and the bounds that rounding cannot put them outside.
const inset = 1e-4

// place returns a point, given from the corner along the bounds' own axes, in cells.
func (b *Bounds) place(p r2.Point) r2.Point { return plane.Turn(p, b.Axis).Add(b.Corner) }

// clamp returns the nearest place within the bounds.
func (b *Bounds) clamp(p r2.Point) r2.Point {
	local := plane.Unturn(p.Sub(b.Corner), b.Axis)
	box := r2.RectFromPoints(r2.Point{}, b.Size)
	margin := r2.Point{X: min(inset, b.Size.X/2), Y: min(inset, b.Size.Y/2)}
	if box.Expanded(margin.Mul(-0.5)).ContainsPoint(local) {
		return p
	}
	return b.place(box.Expanded(margin.Mul(-1)).ClampPoint(local))
}

// holds reports whether a box lies wholly within the bounds, which may be nil.
func (b *Bounds) holds(box r2.Rect) bool {
	for _, p := range box.Vertices() {
		if b != nil && b.clamp(p) != p {
			return false
		}
	}
	return true
}

// extent returns a box around where the disc's centre may be.
func (s *Spec) extent() r2.Rect {
	box := s.Walls.Bounds()
	if b := s.Bounds; b != nil {
		within := plane.MoveBox(r2.RectFromPoints(r2.Point{}, b.Size), b.place)
		return r2.RectFromPoints(box.ClampPoint(within.Lo()), box.ClampPoint(within.Hi()))
	}
	return box
}

// nowhere is far from every map.
var nowhere = r2.Point{X: 1e18, Y: 1e18}

// confine returns a place near p that is on the map and within the bounds, or nowhere.
func (s *Spec) confine(p r2.Point) r2.Point {
	onMap := s.Walls.Bounds().ExpandedByMargin(-inset)
	if s.Bounds == nil {
		return onMap.ClampPoint(p)
	}
	if p = onMap.ClampPoint(s.Bounds.clamp(p)); s.Bounds.clamp(p) != p {
		return nowhere
	}
	return p
}
