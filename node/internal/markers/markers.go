// Package markers lays out what RViz shows, in plain Go.
package markers

import (
	"image/color"
	"math"
	"slices"

	"github.com/golang/geo/r2"
	"github.com/golang/geo/r3"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/node/internal/planning"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/node/internal/world"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/shadows"
)

// Kind is a marker's type, with visualization_msgs/Marker's values. Clear is the action DELETEALL.
type Kind int32

// The kinds in use.
const (
	Clear     Kind = 0
	LineStrip Kind = 4
	LineList  Kind = 5
	Text      Kind = 9
	Triangles Kind = 11
)

// Marker is a visualization_msgs/Marker. Its points are relative to At: RViz draws in float32, which
// would blur UTM coordinates.
type Marker struct {
	Namespace string
	ID        int
	Kind      Kind
	At        r3.Vector
	Scale     float64
	Colour    color.NRGBA
	Points    []r3.Vector
	Colours   []color.NRGBA // none, or one per point
	Text      string
}

func (m *Marker) add(height float64, points ...r2.Point) {
	for _, p := range points {
		if len(m.Points) == 0 {
			m.At = r3.Vector{X: p.X, Y: p.Y}
		}
		m.Points = append(m.Points, r3.Vector{X: p.X - m.At.X, Y: p.Y - m.At.Y, Z: height})
	}
}

// The heights of the layers, in metres.
const (
	roadmapLevel  = 0.002
	shadowTop     = 0.05
	pathLevel     = 0.07
	selectedLevel = 0.09
	tripLevel     = 0.12
	textLevel     = 0.3
)

// reset comes first in every array. RViz clears every namespace only if this one is empty.
var reset = Marker{Kind: Clear, Scale: 1}

// Scene is what the picture shows.
type Scene struct {
	Obstacles []*shadows.Field
	Answer    *planning.Answer // may be nil
	Robot     *tf.Pose2D       // nil if its pose is not known
	Radius    float64
	Footprint []r2.Point    // a polygon's, in place of the radius
	Horizon   float64       // seconds for which moving obstacles are drawn
	Walls     *roadmap.Grid // for texts to keep off; may be nil
	Trouble   string        // why nothing can be planned now, if that is so
}

// SceneOf returns the scene of a snapshot, without an answer or the robot's pose.
func SceneOf(now *world.Snapshot) Scene {
	s := Scene{Obstacles: now.Obstacles, Radius: now.Config.Radius, Horizon: now.Config.PredictionHorizon, Walls: now.Roadmap.Walls}
	if robot := now.Roadmap.Robot; robot != nil && robot.Polygon != nil {
		s.Footprint = robot.Polygon.Footprint()
	}
	return s
}

// LooksLike reports whether two scenes differ too little to be drawn again.
func (s Scene) LooksLike(t Scene) bool {
	sameRobot := s.Robot == t.Robot
	if s.Robot != nil && t.Robot != nil {
		sameRobot = s.Robot.Sub(t.Robot.Point).Norm() < 0.02 && math.Abs(s.Robot.Yaw-t.Robot.Yaw) < 0.05
	}
	sameBody := s.Radius == t.Radius && slices.Equal(s.Footprint, t.Footprint)
	return sameRobot && sameBody && s.Answer == t.Answer && s.Trouble == t.Trouble && slices.Equal(s.Obstacles, t.Obstacles)
}

// Markers returns the whole picture, which replaces the one before.
func (s Scene) Markers() []Marker {
	forecasts := s.forecasts()
	texts := s.standStill()
	all := slices.Concat([]Marker{reset}, shadowMarkers(s.Obstacles), forecasts, s.trip(), s.status(texts))
	if s.Answer != nil && s.Trouble == "" {
		all = slices.Concat(all, paths(s.Answer, texts), s.bodies())
	}
	return all
}

// standStill replaces each obstacle by its shadows of now, and returns what keeps texts off those.
func (s *Scene) standStill() *placer {
	s.Obstacles = slices.Clone(s.Obstacles)
	for i, o := range s.Obstacles {
		s.Obstacles[i] = o.At(0)
	}
	for _, corner := range s.Footprint { // for texts to keep off
		s.Radius = max(s.Radius, corner.Norm())
	}
	return &placer{Scene: *s}
}

// maxEdges keeps the roadmap's message small enough to send.
const maxEdges = 100_000

// Roadmap returns the edges, or an even share of them if there are very many. For nil it only clears.
func Roadmap(r *roadmap.Roadmap) []Marker {
	if r == nil || r.Graph().Edges() == 0 {
		return []Marker{reset}
	}
	m := Marker{Namespace: "roadmap", Kind: LineList, Scale: 0.005, Colour: color.NRGBA{130, 130, 130, 90}}
	for e := 0; e < r.Graph().Edges(); e += r.Graph().Edges()/maxEdges + 1 {
		u, v := r.Graph().Ends(e)
		m.add(roadmapLevel, plane.Point(r.Config(u)), plane.Point(r.Config(v)))
	}
	return []Marker{reset, m}
}
