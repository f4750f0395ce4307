package tiles

import (
	"image"

	"github.com/shadowplan/shadowplan/roadmap/internal/raster"
)

// changes is the set of the tiles whose cells differ between two maps. If it is nil, all of them do.
type changes map[image.Point]bool

func (s *Set) changesFrom(previous *Set) changes {
	if previous == nil || previous.layout != s.layout || previous.Radius != s.Radius || previous.Berth != s.Berth || previous.Seed != s.Seed {
		return nil
	}
	sameBounds := s.Bounds == previous.Bounds || s.Bounds != nil && previous.Bounds != nil && *s.Bounds == *previous.Bounds
	changed := changes{}
	near := s.span.Inset(-2)
	for y := near.Min.Y; y < near.Max.Y; y++ {
		for x := near.Min.X; x < near.Max.X; x++ {
			at := image.Pt(x, y)
			box := s.cells(at)
			sameRoom := sameBounds || s.Bounds.holds(raster.RectOf(box)) && previous.Bounds.holds(raster.RectOf(box))
			if !sameRoom || at.In(s.span) != at.In(previous.span) || !s.Walls.Same(previous.Walls, box) {
				changed[at] = true
			}
		}
	}
	return changed
}

// within reports whether a tile is at most so many tiles from a change.
func (c changes) within(at image.Point, steps int) bool {
	if c == nil {
		return true
	}
	for y := -steps; y <= steps; y++ {
		for x := -steps; x <= steps; x++ {
			if c[at.Add(image.Pt(x, y))] {
				return true
			}
		}
	}
	return false
}
