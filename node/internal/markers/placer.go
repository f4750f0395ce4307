package markers

import (
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// placer puts texts where they cover least of a scene, and not each other.
type placer struct {
	Scene
	placed []r2.Rect
}

// anchor is a place that a text may stand beside.
type anchor struct {
	at, side r2.Point // side is a unit vector
	gap      float64
}

// place returns the centre for a text. Of equally good anchors it takes the first.
func (p *placer) place(size r2.Point, anchors []anchor) r2.Point {
	var best r2.Rect
	least := math.MaxInt
	for _, a := range anchors {
		offset := a.gap + (math.Abs(a.side.X)*size.X+math.Abs(a.side.Y)*size.Y)/2
		box := r2.RectFromCenterSize(a.at.Add(a.side.Mul(offset)), size)
		if clutter := p.clutter(box); clutter < least {
			best, least = box, clutter
		}
		if least == 0 {
			break
		}
	}
	p.placed = append(p.placed, best)
	return best.Center()
}

// clutter weighs what a box covers by how hard it makes a text to read.
func (p *placer) clutter(box r2.Rect) (weight int) {
	const ofText, ofShadow, ofWall, ofPath = 100, 10, 5, 1
	for _, other := range p.placed {
		if other.Intersects(box) {
			weight += ofText
		}
	}
	// A disc that is swept along the middle covers about the same ground.
	radius, middle := box.Y.Length()/2, box.Center().Y
	left, right := r2.Point{X: box.X.Lo + radius/2, Y: middle}, r2.Point{X: box.X.Hi - radius/2, Y: middle}
	for _, o := range p.Obstacles {
		if level := o.Level(left, right, radius); level > 0 && o.Risks()[level-1] > 0.05 {
			weight += ofShadow
		}
	}
	if p.Walls != nil && p.Walls.Contains(left) && p.Walls.Contains(right) && !p.Walls.Clear(left, right, radius) {
		weight += ofWall
	}
	if p.Answer == nil {
		return weight
	}
	for _, path := range p.Answer.Paths {
		for i, to := range path.Waypoints[1:] {
			if plane.Segments2(left, right, path.Waypoints[i].Point, to.Point) < radius*radius {
				weight += ofPath
				break
			}
		}
	}
	return weight
}
