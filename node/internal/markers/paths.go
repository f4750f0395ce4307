package markers

import (
	"fmt"
	"image/color"
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/shade"
	"github.com/shadowplan/shadowplan/node/internal/planning"
)

var (
	navy  = color.NRGBA{10, 35, 110, 255}
	white = color.NRGBA{255, 255, 255, 255}
)

// paths draws the set in thin lines, and the selected path in a bold one. It labels that and the set's two ends.
func paths(a *planning.Answer) (all []Marker) {
	var labels labeller
	if a.Selected >= 0 && a.Paths[a.Selected].Length > 0 {
		p := &a.Paths[a.Selected]
		all = append(all,
			line("selected", 0, p.Line(), selectedLevel+0.01, 0.11, navy),
			line("selected", 1, p.Line(), selectedLevel, 0.2, white),
			labels.beside(a, a.Selected, 0.5, navy),
		)
	}
	for i := range a.Paths {
		p := &a.Paths[i]
		if p.Length == 0 {
			continue
		}
		colour := shade.Path(i, len(a.Paths))
		all = append(all, line("paths", i, p.Line(), pathLevel, 0.035, colour))
		if i != a.Selected && (i == 0 || i == a.Safest()) {
			all = append(all, labels.beside(a, i, 0.32, colour))
		}
	}
	return all
}

func line(namespace string, id int, points []r2.Point, level, width float64, colour color.NRGBA) Marker {
	m := Marker{Namespace: namespace, ID: id, Kind: LineStrip, Scale: width, Colour: colour}
	m.add(level, points...)
	return m
}

// labeller keeps labels off the paths and off each other.
type labeller struct{ placed []r2.Rect }

// beside returns the length and risk of a path, at the place next to it that has the most room.
func (l *labeller) beside(a *planning.Answer, index int, height float64, colour color.NRGBA) Marker {
	p := &a.Paths[index]
	rows := []string{fmt.Sprintf("%.1f m", p.Length), fmt.Sprintf("risk %.2g", p.Risk)}
	size := textSize(rows, height)
	var best r2.Rect
	bestScore := math.Inf(-1)
	for share := 0.15; share < 0.9; share += 0.05 {
		at, heading := along(p.Line(), p.Length*share)
		for _, side := range []r2.Point{heading.Ortho(), heading.Ortho().Mul(-1)} {
			offset := 0.2 + (math.Abs(side.X)*size.X+math.Abs(side.Y)*size.Y)/2
			box := r2.RectFromCenterSize(at.Add(side.Mul(offset)), size)
			if score := -float64(l.overlaps(a, box)) - math.Abs(share-0.5); score > bestScore {
				best, bestScore = box, score
			}
		}
	}
	l.placed = append(l.placed, best)
	return text("labels", index, best.Center(), rows, height, colour)
}

// overlaps counts what a label would cover. Another label counts as many paths do.
func (l *labeller) overlaps(a *planning.Answer, box r2.Rect) (count int) {
	for _, other := range l.placed {
		if other.Intersects(box) {
			count += 100
		}
	}
	corners := box.Vertices()
	for _, p := range a.Paths {
		for i, to := range p.Waypoints[1:] {
			from := p.Waypoints[i].Point
			if !plane.Apart(&box, from, to.Point, 0) && plane.ToPolygon2(from, to.Point, corners[:]) == 0 {
				count++
			}
		}
	}
	return count
}

// along returns the point at a distance along a line, and its direction there.
func along(line []r2.Point, distance float64) (at, heading r2.Point) {
	for i, p := range line[1:] {
		step := p.Sub(line[i])
		if distance < step.Norm() {
			return plane.Lerp(line[i], p, distance/step.Norm()), step.Normalize()
		}
		distance -= step.Norm()
	}
	return line[len(line)-1], r2.Point{X: 1}
}
