package robot

import (
	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rung"
	"github.com/shadowplan/shadowplan/shadows"
)

// maxOverlap is how far into a wall localisation may put a robot that can still drive away.
const maxOverlap = 0.1

// Escapes implements roadmap.Escaper. The cells that the disc stands on are free, as [roadmap.Grid.StoodOn]
// says, and it may overlap another wall by at most 10 cm and half its radius. The motion never comes nearer
// to that wall, and is clear of all within three times the overlap.
func (d *Disc) Escapes(from, to []float64) bool {
	if d.walls == nil {
		return false
	}
	a, b := plane.Point(from), plane.Point(to)
	walls := d.walls.StoodOn([]r2.Point{a}, d.radius)
	least := d.radius - min(maxOverlap, d.radius/2)
	if !walls.Clear(a, b, least) {
		return false
	}
	fits := largestRadius(least, d.radius, func(r float64) bool { return walls.Clear(a, a, r) })
	overlap := d.radius - fits
	out := plane.Lerp(a, b, min(1, (3*overlap+0.01)/d.Distance(from, to)))
	return walls.Clear(a, out, fits) && walls.Clear(out, b, d.radius)
}

// Recedes implements planner.Leaver. Levels are steps, so it also keeps the disc's distance to the first
// shadow that does not hold its centre. That tells the way out even where the disc's rim is at the last level.
func (d *Disc) Recedes(from []float64, o *shadows.Field) func(to []float64) bool {
	a := plane.Point(from)
	ofCentre, ofDisc := o.Level(a, a, 0), o.Level(a, a, d.reach)
	if rung.Risk(o.Risks(), ofCentre) == 1 {
		return func([]float64) bool { return false }
	}
	fits := largestRadius(0, d.reach, func(r float64) bool { return o.Level(a, a, r) == ofCentre })
	return func(to []float64) bool {
		b := plane.Point(to)
		return o.Level(a, b, fits) <= ofCentre && o.Level(a, b, d.reach) <= ofDisc
	}
}

// largestRadius bisects for the largest disc that fits. The least one does.
func largestRadius(least, most float64, fits func(radius float64) bool) float64 {
	for range 12 {
		if middle := (least + most) / 2; fits(middle) {
			least = middle
		} else {
			most = middle
		}
	}
	return least
}
