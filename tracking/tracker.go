package tracking

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/roadmap"
)

// Track is a thing that the map does not show. Its fields mean what those of a shadows.Obstacle do.
type Track struct {
	// ID stays with the thing, and is never used for another.
	ID         string
	Footprint  []r2.Point
	Margin     float64
	Covariance [4]float64
	// Velocity and its covariance are zero for a thing that stands still. They are of the velocity now, and do not allow
	// for a change of mind.
	Velocity           r2.Point
	VelocityCovariance [4]float64
}

// Detection is what a detector has seen of one thing, in the map's frame.
type Detection struct {
	Footprint []r2.Point
	// Covariance is that of the footprint's position: xx, xy, yx, yy.
	Covariance [4]float64
}

// Tracker follows things from one scan to the next. The zero value has no map, and a robot that is a point. It is for one
// goroutine.
type Tracker struct {
	// RobotRadius is the distance from a scan's Robot within which an echo is of the robot itself.
	RobotRadius float64
	// RobotFootprint replaces that disc by a polygon, in the robot's own frame.
	RobotFootprint []r2.Point

	time      float64
	started   bool
	walls     walls
	lasers    []*laser
	bodies    []*body
	vehicles  []*vehicle
	fixtures  fixtures
	lastID    int
	lastLevel int
}

// SetWalls gives the tracker a map's walls, or nil. Unknown cells should be free in them.
func (t *Tracker) SetWalls(grid *roadmap.Grid) {
	t.walls.grid = grid
	isOnWall := func(at r2.Point) bool { return t.walls.isNear(at, onWall) }
	t.fixtures.erase(func(m *mark) bool { return isOnWall(m.at) })
	t.bodies = slices.DeleteFunc(t.bodies, func(b *body) bool { return !b.moving && b.last.byLaser() && shareOf(b.last.points, isOnWall) == 1 })
}

// Forget drops every track, as is right after a jump of the clock. The walls stay.
func (t *Tracker) Forget() {
	*t = Tracker{RobotRadius: t.RobotRadius, RobotFootprint: t.RobotFootprint, walls: walls{grid: t.walls.grid}, lastID: t.lastID}
}

// maxLag is by how many seconds an input may be older than the newest.
const maxLag = 1

// advance brings the bodies up to the time of an input, and returns by how much that is older than the newest.
func (t *Tracker) advance(time float64) (lag float64, err error) {
	switch {
	case math.IsNaN(time) || math.IsInf(time, 0):
		return 0, fmt.Errorf("the time is %v", time)
	case t.started && time < t.time-maxLag:
		return 0, fmt.Errorf("it is %.3g s older than the input before it", t.time-time)
	case t.started && time <= t.time:
		return t.time - time, nil
	}
	for _, b := range t.bodies {
		b.predict(min(time-t.time, longestUnseen))
	}
	for _, w := range t.vehicles {
		w.predict(min(time-t.time, longestUnseen))
	}
	t.time, t.started = time, true
	return 0, nil
}

// Detections takes what a detector has seen at one time. If any is bad, it changes nothing.
func (t *Tracker) Detections(time float64, detections []Detection) error {
	if err := limits.Check("detections", len(detections), limits.Bodies); err != nil {
		return err
	}
	sightings := make([]*sighting, len(detections))
	for i, d := range detections {
		if err := d.check(); err != nil {
			return fmt.Errorf("detection %d: %w", i+1, err)
		}
		// The filter's errors are round, so it takes the variance along the longer axis.
		c := d.Covariance
		variance := (c[0]+c[3])/2 + math.Hypot((c[0]-c[3])/2, c[1])
		sightings[i] = &sighting{measurement: measurement{at: plane.Centroid(d.Footprint), known: variance}, points: slices.Clone(d.Footprint)}
	}
	lag, err := t.advance(time)
	if err != nil {
		return err
	}
	for _, s := range sightings {
		s.lag = lag
		s.moveBy(t.walls.poseError.Mul(-1))
	}
	t.associate(sightings)
	t.addBodies(sightings, 2*limits.Bodies)
	t.retire()
	return nil
}

func (d *Detection) check() error {
	if len(d.Footprint) == 0 || !(min(d.Covariance[0], d.Covariance[3]) >= 0 && d.Covariance[0]+d.Covariance[3] > 1e-18) {
		return fmt.Errorf("it has %d points and the covariance %v; want at least one, and variances above 0", len(d.Footprint), d.Covariance)
	}
	for _, p := range d.Footprint {
		if err := limits.Position("footprint", p.X, p.Y); err != nil {
			return err
		}
	}
	return limits.Position("covariance", d.Covariance[:]...)
}

func (t *Tracker) newID() int {
	t.lastID++
	return t.lastID
}

// addBodies makes a body of each sighting that is still free, until there are so many.
func (t *Tracker) addBodies(sightings []*sighting, most int) {
	for _, s := range sightings {
		if !s.isTaken() && len(t.bodies) < most {
			s.take()
			t.bodies = append(t.bodies, newBody(t.newID(), s, t.time))
		}
	}
}

// retire drops what is lost, and makes fixtures of what has stayed.
func (t *Tracker) retire() {
	t.bodies = slices.DeleteFunc(t.bodies, func(b *body) bool {
		if b.doubtMotion(t.time); b.settles(t.time) {
			t.fixtures.add(b.id, b.mayBePerson(), b.last.parts...)
			return true
		}
		return b.isLost(t.time)
	})
	t.retireVehicles()
}

// Tracks returns the things that the tracker knows of, at the time of its newest input. They lie where they do from the
// robot's pose as it was given, and their covariances include how far off that pose has been on the map.
func (t *Tracker) Tracks() (tracks []Track) {
	for _, f := range t.fixtures.all {
		tracks = append(tracks, f.track())
	}
	for _, b := range t.bodies {
		if b.isConfirmed() {
			tracks = append(tracks, b.track(t.time))
		}
	}
	for _, w := range t.vehicles {
		if w.moves() {
			tracks = append(tracks, w.track())
		}
	}
	sigma := t.walls.poseSigma()
	for i := range tracks {
		tracks[i].Footprint = shifted(tracks[i].Footprint, t.walls.poseError)
		tracks[i].Covariance = round(tracks[i].Covariance[0] + sigma*sigma)
	}
	return tracks
}

// PoseError returns how far off the robot's pose was on the map, by the last scan. That is the pose as it was given, less the one at which the
// scan fits the walls. The shift changes in steps of 4 cm or more.
func (t *Tracker) PoseError() (shift r2.Point, turn float64) {
	return t.walls.poseError, -t.walls.last.turn
}

func idOf(number int) string { return "track-" + strconv.Itoa(number) }
