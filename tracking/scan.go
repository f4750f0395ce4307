package tracking

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/plane"
)

// Scan is one sweep of a level laser, in the map's frame.
type Scan struct {
	Time float64 // seconds
	// Laser is where the beams begin, and Robot is the centre of the robot's own body.
	Laser, Robot r2.Point
	// Beam i has the bearing First + i·Step, in radians. Step may be negative.
	First, Step float64
	// A range above MaxRange, or +Inf, says that the beam met nothing. One below MinRange, or NaN, says nothing.
	MinRange, MaxRange float64
	Ranges             []float32
}

func (s *Scan) check() error {
	switch {
	case len(s.Ranges) == 0:
		return errors.New("ranges is empty")
	case !(math.Abs(s.Step) > 1e-6 && math.Abs(s.Step)*float64(len(s.Ranges)-1) < 2.1*math.Pi):
		return fmt.Errorf("angle_increment is %v for %d beams; want radians, and at most one turn in all", s.Step, len(s.Ranges))
	case !(s.MaxRange > s.MinRange):
		return fmt.Errorf("range_min is %v and range_max %v; want the first below the second", s.MinRange, s.MaxRange)
	}
	return cmp.Or(
		limits.Check("beams", len(s.Ranges), limits.Beams),
		limits.Position("the laser's place", s.Laser.X, s.Laser.Y),
		limits.Position("the robot's place", s.Robot.X, s.Robot.Y),
		limits.Position("angle_min", s.First),
	)
}

// maxRange is the distance beyond which a return is not used. Beams are too far apart there to show a person.
const maxRange = 30

// view is a scan that has been taken in. It can say what the laser has seen to be free.
type view struct {
	time        float64
	laser       r2.Point
	first, step float64
	// free holds for how far each beam met nothing. It is 0 if that is not known.
	free []float32
	// furthest is how far a beam is free that has met nothing at all.
	furthest float32
}

// point is a beam's return.
type point struct {
	at       r2.Point
	beam     int
	distance float64
	// aloof says that it is well clear of the map's walls, and fresh that its place was lately seen to be free.
	aloof, fresh bool
}

// read returns the scan's view, and its returns but for those on a robot of a radius.
func (s *Scan) read(radius float64) (*view, []point) {
	v := &view{time: s.Time, laser: s.Laser, first: s.First, step: s.Step, free: make([]float32, len(s.Ranges))}
	points := make([]point, 0, len(s.Ranges))
	furthest := min(s.MaxRange, maxRange)
	v.furthest = float32(furthest)
	for i, r := range s.Ranges {
		switch distance := float64(r); {
		case distance >= furthest:
			v.free[i] = v.furthest
		case distance >= s.MinRange && distance > 0:
			v.free[i] = r
			at := s.Laser.Add(plane.Heading(s.First + float64(i)*s.Step).Mul(distance))
			if plane.Norm(at.Sub(s.Robot)) > radius {
				points = append(points, point{at: at, beam: i, distance: distance})
			}
		}
	}
	return v, points
}

// goesRound reports whether the last beam is next to the first.
func (v *view) goesRound() bool { return math.Abs(v.step)*float64(len(v.free)+1) >= 2*math.Pi }

// freeAlong returns how far a beam is free. The beam need not exist.
func (v *view) freeAlong(beam int) float64 {
	if count := len(v.free); beam < 0 || beam >= count {
		if !v.goesRound() {
			return 0
		}
		beam = (beam%count + count) % count
	}
	return float64(v.free[beam])
}

// spacing returns how far apart two beams are at a distance.
func (v *view) spacing(distance float64) float64 { return distance * math.Abs(v.step) }

// What a view shows of a place.
type showing int

const (
	unknown  showing = iota
	free             // the beams on both sides have gone on well beyond it
	occupied         // one of them has ended there
)

func (v *view) shows(at r2.Point) showing {
	const (
		beyond, aside, there = 0.1, 0.03, 0.04 // metres
		widest               = 0.2             // a thing may hide between beams that are further apart
	)
	offset := at.Sub(v.laser)
	distance := plane.Norm(offset)
	if v.spacing(distance) > widest || distance < aside {
		return unknown
	}
	turn := 2 * math.Pi / math.Abs(v.step) // in beams
	beam := (math.Atan2(offset.Y, offset.X) - v.first) / v.step
	beam -= turn * math.Floor(beam/turn)
	spread := min(aside/v.spacing(distance), float64(len(v.free)))
	shown := free
	for i := int(math.Floor(beam - spread)); i <= int(math.Ceil(beam+spread)); i++ {
		switch reach := v.freeAlong(i); {
		case math.Abs(reach-distance) <= there && reach != float64(v.furthest):
			return occupied
		case reach < distance+beyond:
			shown = unknown
		}
	}
	return shown
}

func (v *view) seesThrough(at r2.Point) bool { return v.shows(at) == free }

// shareSeenThrough returns the share of some places that the view sees through.
func (v *view) shareSeenThrough(places []r2.Point) float64 {
	count := 0
	for _, at := range places {
		if v.seesThrough(at) {
			count++
		}
	}
	return float64(count) / float64(max(len(places), 1))
}

// history holds some views of the last two seconds, oldest first.
type history []*view

func (h *history) add(v *view) {
	const apart, most = 0.19, 10 // seconds, and views
	if n := len(*h); n > 0 && v.time-(*h)[n-1].time < apart {
		return
	}
	if len(*h) == most {
		*h = append((*h)[:0], (*h)[1:]...)
	}
	*h = append(*h, v)
}

// wasFree reports whether a place has been seen to be free, and not to be occupied before that. A thin or a dark thing
// comes and goes.
func (h history) wasFree(at r2.Point) bool {
	for _, v := range h {
		if shown := v.shows(at); shown != unknown {
			return shown == free
		}
	}
	return false
}
