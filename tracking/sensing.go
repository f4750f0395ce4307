package tracking

import (
	"cmp"
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/plane"
)

// Blindness returns nil if a laser could see in its last scan, and otherwise how it is known that it could not. The tracks
// then lack whatever has come into its view.
func (t *Tracker) Blindness(source string) error {
	for _, l := range t.lasers {
		if l.source == source {
			return l.blindness
		}
	}
	return nil
}

// laserOf returns the laser that a scan is from.
func (t *Tracker) laserOf(s *Scan) *laser {
	const sameHeight = 0.02 // metres
	if i := slices.IndexFunc(t.lasers, func(l *laser) bool { return l.source == s.Source }); i >= 0 {
		return t.lasers[i]
	}
	t.lastLevel++
	l := &laser{source: s.Source, height: s.Height, level: t.lastLevel}
	for _, other := range t.lasers {
		if l.height != 0 && other.height != 0 && math.Abs(l.height-other.height) <= sameHeight {
			l.level = other.level
		}
	}
	if len(t.lasers) == limits.Detectors {
		oldest := slices.MinFunc(t.lasers, func(a, b *laser) int { return cmp.Compare(a.timing.last, b.timing.last) })
		t.lasers = slices.DeleteFunc(t.lasers, func(l *laser) bool { return l == oldest })
	}
	t.lasers = append(t.lasers, l)
	return l
}

// viewOf works out what each beam of a scan proves and where it lies, and whether its laser is blind.
func (t *Tracker) viewOf(l *laser, s *Scan) *view {
	l.timing.note(s.Time)
	l.history.forgetBefore(s.Time)
	v := l.read(s, t.ownBody(s))
	v.sweep = l.timing.sweepOf(s, func(candidate *sweep) float64 { return t.fit(v, candidate) })
	c := t.walls.align(v)
	v.sweep = v.corrected(c)
	v.shade(t.fixtures.tooNear(v))
	missed := l.checkSilence(v, &t.walls)
	if l.blindness = l.whyBlind(s, v, t.walls.grid != nil, missed); l.blindness == nil {
		t.walls.accept(c)
	}
	return v
}

// ownBody returns a test of whether a place is on the robot, at the time of a scan.
func (t *Tracker) ownBody(s *Scan) func(r2.Point) bool {
	const margin = 0.04 // metres, for the noise of the ranges
	if len(t.RobotFootprint) == 0 {
		return func(at r2.Point) bool { return plane.Norm(at.Sub(s.Robot)) <= t.RobotRadius+margin }
	}
	heading, isOnBody := plane.Heading(s.RobotYaw), nearPolygon(t.RobotFootprint, margin)
	return func(at r2.Point) bool { return isOnBody(plane.Unturn(at.Sub(s.Robot), heading)) }
}

// nearPolygon returns a test of whether a place is within a distance of a filled polygon. It is quick for one that is far off.
func nearPolygon(polygon []r2.Point, within float64) func(r2.Point) bool {
	box := r2.RectFromPoints(polygon...).ExpandedByMargin(within)
	return func(at r2.Point) bool {
		return box.ContainsPoint(at) && plane.ToPolygon2(at, at, polygon) <= within*within
	}
}

// fit returns about which share of a view's echoes would lie on walls and fixtures, if a sweep were the true one.
func (t *Tracker) fit(v *view, candidate *sweep) float64 {
	const samples = 60
	c, onWalls := t.walls.bestFit(candidate.laser(), v.echoes(candidate, samples))
	aligned := candidate.corrected(c)
	points, onMarks := v.echoes(&aligned, samples), 0.0
	for _, p := range points {
		if t.fixtures.markAt(p.at, v.level) != nil {
			onMarks++
		}
	}
	return (onWalls + onMarks) / samples
}
