package world

import (
	"errors"
	"math"

	"github.com/golang/geo/r3"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
)

// This file allows for a localiser that is wrong, and that jumps.

// poseError is a message of the tracker's: where TF has the robot, less where its scan shows it to be.
type poseError struct {
	tf.Pose2D
	frame   string
	arrival clock.Reading
}

// PoseError takes one.
func (w *World) PoseError(p tf.Pose) {
	const greatest = 2 // metres; no scan is aligned from further off
	checked, err := p.Checked()
	if err == nil {
		err = limits.Within("its length", checked.Translation.Norm(), 0, greatest)
	}
	if err != nil {
		w.post(func(s *state) { s.refuse("pose_error", err) })
		return
	}
	w.poseError.Store(&poseError{checked.OnGround(), tf.Name(p.Frame), w.Clock.Read()})
}

// correction returns what to take off the robot's pose, and off the tracks, which lie as they do from that. It is zero unless
// controller_node drives, since any other controller goes by TF.
func (w *World) correction(v *config.Values) tf.Pose2D {
	e := w.poseError.Load()
	if e == nil || w.plans && !v.ControllerDrives || e.frame != tf.Name(v.GlobalFrame) || w.Clock.Read().Age(0, e.arrival) > maxLocaliserLag {
		return tf.Pose2D{}
	}
	return e.Pose2D
}

// correcting returns a lookup that also takes the correction off.
func (w *World) correcting(v *config.Values, lookup input.Lookup) input.Lookup {
	return func(h tf.Header) (tf.Transform, error) {
		t, err := lookup(h)
		e := w.correction(v)
		t.Translation = t.Translation.Sub(r3.Vector{X: e.X, Y: e.Y})
		return t, err
	}
}

// Route is one that a replan is to keep.
type Route struct {
	Waypoints [][]float64
	// odom is where the frame of odometry lay when it was planned.
	odom *rigid.Pose
}

// Anchor returns what keeps a route through the localiser's jumps. It is to be taken when the robot is located, and given the waypoints
// once they are planned.
func (w *World) Anchor(s *Snapshot) Route {
	robot, err := w.LocateStart(s, nil)
	reckoned, ok := w.Frames.Odometry(s.Config.GlobalFrame, s.Config.RobotFrame)
	if err != nil || !ok {
		return Route{}
	}
	origin := reckoned.Inverse().OnGround()
	return Route{odom: &rigid.Pose{Point: rigid.Pose(robot).Place(origin.Point), Yaw: robot.Yaw + origin.Yaw}}
}

// CarriedTo returns the waypoints as they lie at a later anchor. What the robot sees jumps with its localiser, and the map does not. So a
// bend round a wall stays, and the others move.
func (r Route) CarriedTo(now Route, s *Snapshot) [][]float64 {
	if r.odom == nil || now.odom == nil || rigid.Between(*r.odom, *now.odom).Travel(1) < 1e-6 {
		return r.Waypoints
	}
	const spare = 0.2 // metres
	reach := s.Config.Radius
	for _, corner := range config.Corners(s.Config.Footprint) {
		reach = max(reach, corner.Norm())
	}
	var carried [][]float64
	for _, q := range r.Waypoints {
		at := rigid.PoseOf(q)
		if walls := s.Roadmap.Walls; walls == nil || walls.Clear(at.Point, at.Point, reach+s.Config.Clearance+spare) {
			local := plane.Unturn(at.Sub(r.odom.Point), plane.Heading(r.odom.Yaw))
			at = rigid.Pose{Point: now.odom.Place(local), Yaw: at.Yaw + now.odom.Yaw - r.odom.Yaw}
		}
		carried = append(carried, at.Config(len(q)))
	}
	return carried
}

// doubt is a localiser's own account of its error, as standard deviations in metres and in radians.
type doubt struct{ place, heading float64 }

// LocaliserCovariance takes that of a message on amcl_pose.
func (w *World) LocaliserCovariance(c [36]float64) {
	xx, xy, yy, yaw := c[0], (c[1]+c[6])/2, c[7], c[35]
	w.post(func(s *state) {
		if !(min(xx, yy, yaw) >= 0) || limits.Position("", xx, xy, yy, yaw) != nil {
			s.refuse("amcl_pose", errors.New("its covariance is not finite, or has a negative variance"))
			return
		}
		s.doubt = doubt{math.Sqrt((xx+yy)/2 + math.Hypot((xx-yy)/2, xy)), math.Sqrt(yaw)}
		if s.config.SigmaScale > 0 {
			s.orderRoadmap(true)
		}
	})
}

// robotSigma returns robot.sigma, with the localiser's error if that counts. An error of the heading counts as the offset that it makes a metre
// on, by when the localiser has looked again. Each value costs a new roadmap, so it rises in steps, and falls only by two.
func (s *state) robotSigma() float64 {
	const lever, step, least = 1, 1.2, 0.01 // metres, a factor, and metres
	own := s.config.SigmaScale * math.Hypot(s.doubt.place, lever*s.doubt.heading)
	if own == 0 {
		return s.config.Sigma
	}
	if own = max(own, least); own > s.localiserSigma || own < s.localiserSigma/(step*step) {
		s.localiserSigma = least * math.Pow(step, math.Ceil(math.Log(own/least)/math.Log(step)))
	}
	return min(math.Hypot(s.config.Sigma, s.localiserSigma), limits.Clearance)
}
