package outline

import (
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// cell is the Voronoi cell of a site: the convex polygon of the places that are nearer to it than to any
// other site. Its points are relative to the site, and run anticlockwise.
type cell struct {
	site           r2.Point
	corners, spare []corner
}

// corner begins a side of a cell. On the far side of that lies the cell of the rival site.
type corner struct{ at, rival r2.Point }

// set finds the cell of a site. It is right within reach of the site. It gives up, and reports false, once it
// finds that no place in the cell has room for the disc.
func (c *cell) set(d Disc, sites *plane.Index, site r2.Point, reach float64) bool {
	c.site = site
	c.corners = c.corners[:0]
	for _, at := range plane.Square(r2.Point{}, reach+1).Vertices() {
		c.corners = append(c.corners, corner{at: at})
	}
	// The lattice points next to the site come first, if they are on a wall or in one. They cut off most.
	x, y := int(site.X), int(site.Y)
	round := [4]bool{d.Walls.Wall(x, y), d.Walls.Wall(x-1, y), d.Walls.Wall(x-1, y-1), d.Walls.Wall(x, y-1)}
	for i, step := range [4]r2.Point{{X: 1}, {Y: 1}, {X: -1}, {Y: -1}} {
		if round[i] || round[(i+3)%4] {
			c.cut(step)
		}
	}
	// Near rivals come next. They often leave no room, and then the many further ones are not looked at.
	for within := 16.0; ; within *= 2 {
		box := plane.Square(site, 0)
		for _, corner := range c.corners {
			box = box.AddPoint(site.Add(corner.at))
		}
		if !d.mayFit(box, site) {
			return false
		}
		sites.Around(box.ExpandedByMargin(reach).Intersection(plane.Square(site, within)), func(_ int32, other r2.Point) {
			if rival := other.Sub(site); rival.Dot(rival) < 4*reach*reach {
				c.cut(rival)
			}
		})
		if within >= 2*reach {
			return true
		}
	}
}

// mayFit reports whether a box has a place on the map that is further than the radius from a site.
func (d Disc) mayFit(box r2.Rect, site r2.Point) bool {
	corners := box.Intersection(d.Walls.Bounds()).Vertices()
	return slices.ContainsFunc(corners[:], func(p r2.Point) bool { return plane.Norm(p.Sub(site)) > d.Radius })
}

// cut removes the places that are nearer to a rival.
func (c *cell) cut(rival r2.Point) {
	const tolerance = 1e-9 // many sites lie on one circle, and their sides then meet in a point
	halfway := rival.Dot(rival) / 2
	cuts := false
	for i := range c.corners {
		cuts = cuts || c.corners[i].at.Dot(rival) > halfway+tolerance
	}
	if !cuts {
		return
	}
	kept := c.spare[:0]
	for i, from := range c.corners {
		to := c.corners[(i+1)%len(c.corners)]
		before, after := from.at.Dot(rival)-halfway, to.at.Dot(rival)-halfway
		if before <= 0 {
			kept = append(kept, from)
		}
		switch {
		case before <= 0 && after > 0:
			kept = append(kept, corner{plane.Lerp(from.at, to.at, before/(before-after)), rival})
		case before > 0 && after <= 0:
			kept = append(kept, corner{plane.Lerp(from.at, to.at, before/(before-after)), from.rival})
		}
	}
	c.corners, c.spare = kept, c.corners
}

// side is the part of a cell's side that lies within a circle round the site.
type side struct {
	from, to, rival r2.Point
	leaves          bool // it ends on the circle
}

func (c *cell) appendSidesWithin(sides []side, radius float64) []side {
	for i, from := range c.corners {
		to := c.corners[(i+1)%len(c.corners)]
		// The side's line crosses the circle at the middle ± half, in steps of along.
		middle, along := from.rival.Mul(0.5), from.rival.Ortho()
		spare := radius*radius - middle.Dot(middle)
		if spare <= 0 || along == (r2.Point{}) {
			continue
		}
		half := math.Sqrt(spare / along.Dot(along))
		first := from.at.Dot(along) / along.Dot(along)
		last := to.at.Dot(along) / along.Dot(along)
		if first < half && last > -half {
			s := side{middle.Add(along.Mul(max(first, -half))), middle.Add(along.Mul(min(last, half))), from.rival, last > half}
			sides = append(sides, s)
		}
	}
	return sides
}
