package maneuver

import (
	"cmp"
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// section is the line across a passage, from one wall to the other.
type section struct {
	middle, axis r2.Point // the axis points the way that the guide goes
	width        float64
	distance     float64 // along the guide
}

// linedUp replaces the stations at each end of a narrow passage by two on its axis. At the outer one, the body is clear of it.
func (w *World) linedUp(stations []station, guide []r2.Point) []station {
	room := max(w.Clearance, w.Reach/4)
	for _, passage := range w.passages(guide, w.Body.Y.Length()+2*room) {
		// A passage begins and ends where it is about its narrowest. Before that it is a funnel.
		least := slices.MinFunc(passage, func(a, b section) int { return cmp.Compare(a.width, b.width) }).width
		passage = slices.DeleteFunc(passage, func(s section) bool { return s.width > 1.02*least })
		ends := [2]section{passage[0], passage[len(passage)-1]}
		outs := [2]float64{-w.Body.X.Hi - room, -w.Body.X.Lo + room}
		facing := 1.0
		if w.backsThrough(ends, plane.Length(guide)) {
			outs, facing = [2]float64{-outs[1], -outs[0]}, -1
		}
		for i, end := range ends {
			from, to := end.distance+min(outs[i], 0), end.distance+max(outs[i], 0)
			stations = slices.DeleteFunc(stations, func(s station) bool { return s.distance > from && s.distance < to })
		}
		for i, end := range ends {
			stations = append(stations, w.stationAt(end.middle.Add(end.axis.Mul(outs[i])), end.axis.Mul(facing), end.distance+outs[i]))
			if i == 0 || end.distance > ends[0].distance+w.Reach {
				stations = append(stations, w.stationAt(end.middle, end.axis.Mul(facing), end.distance))
			}
		}
	}
	return stations
}

// backsThrough reports whether the trip begins or ends in a passage, facing against the guide.
func (w *World) backsThrough(ends [2]section, length float64) bool {
	return !w.ForwardOnly && (ends[0].distance < w.Reach && ends[0].axis.Dot(plane.Heading(w.Start.Yaw)) < 0 ||
		ends[1].distance > length-w.Reach && ends[1].axis.Dot(plane.Heading(w.Goal.Yaw)) < 0)
}

// passages returns the sections of each stretch on which a guide runs between walls that are within a width of each other.
func (w *World) passages(guide []r2.Point, width float64) (all [][]section) {
	done, inside := 0.0, false
	for i := 1; i < len(guide) && w.Walls != nil; i++ {
		side := guide[i].Sub(guide[i-1])
		steps := math.Ceil(plane.Norm(side) / (w.Reach / 8))
		for step := 0.5; step < steps; step++ {
			s, narrow := w.sectionAt(guide[i-1].Add(side.Mul(step/steps)), side, width)
			s.distance = done + plane.Norm(side)*step/steps
			if narrow && !inside {
				all = append(all, nil)
			}
			if inside = narrow; narrow {
				all[len(all)-1] = append(all[len(all)-1], s)
			}
		}
		done += plane.Norm(side)
	}
	return all
}

// sectionAt finds the nearest wall to a point, and the wall that faces it. It reports whether those are within a width.
func (w *World) sectionAt(at, direction r2.Point, width float64) (s section, narrow bool) {
	first, near := w.Walls.Nearest(at, width/2)
	if !near {
		return s, false
	}
	// Each wall's point is looked for again from beside the other, so that both are where the two come nearest.
	second, near := w.Walls.Nearest(first.Add(at.Sub(first).Normalize().Mul(0.6*width)), width/2)
	for range 2 {
		second, _ = w.Walls.Nearest(plane.Lerp(first, second, 0.55), width)
		first, _ = w.Walls.Nearest(plane.Lerp(first, second, 0.45), width)
	}
	across := second.Sub(first)
	s = section{middle: plane.Lerp(first, second, 0.5), axis: across.Normalize().Ortho(), width: plane.Norm(across)}
	if s.axis.Dot(direction) < 0 {
		s.axis = s.axis.Mul(-1)
	}
	passes := direction.Cross(first.Sub(at))*direction.Cross(second.Sub(at)) < 0
	return s, near && passes && s.width < width
}
