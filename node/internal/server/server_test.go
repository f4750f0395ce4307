package server_test

import (
	"context"
	"encoding/binary"
	"math"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/golang/geo/r3"
	"gonum.org/v1/gonum/num/quat"

	"github.com/shadowplan/shadowplan/internal/latest"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/errcode"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/markers"
	"github.com/shadowplan/shadowplan/node/internal/planning"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/health"
	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/node/internal/server"
	"github.com/shadowplan/shadowplan/node/internal/world"
	"github.com/shadowplan/shadowplan/roadmap"
)

// sink keeps the standing goal's answers, and fails the test on a marker that RViz would refuse.
type sink struct {
	t                  *testing.T
	sets, actionSets   latest.Value[*planning.Answer]
	deaf, hasDrawnPath atomic.Bool
}

func (s *sink) ParetoSet(a *planning.Answer)             { s.sets.Store(a) }
func (s *sink) ActionSet(a *planning.Answer)             { s.actionSets.Store(a) }
func (*sink) Plan(*planning.Answer)                      {}
func (s *sink) HasSetListener() bool                     { return !s.deaf.Load() }
func (s *sink) HasViewer() bool                          { return !s.deaf.Load() }
func (*sink) SpeedLimiters() []string                    { return nil }
func (*sink) SpeedLimit(input.SpeedLimit)                {}
func (*sink) RoadmapMarkers(tf.Header, []markers.Marker) {}
func (*sink) Diagnostics(tf.Header, health.Status)       {}

func (s *sink) Markers(_ tf.Header, all []markers.Marker) {
	for _, m := range all {
		if m.Namespace == "selected" {
			s.hasDrawnPath.Store(true)
		}
		if slices.ContainsFunc(append(m.Points, m.At), func(p r3.Vector) bool { return !(p.Norm() < math.Inf(1)) }) ||
			m.Kind == markers.Triangles && (len(m.Points)%3 != 0 || len(m.Colours)%len(m.Points) != 0) {
			s.t.Errorf("bad marker %+v", m)
		}
	}
}

// node is all of the node but ROS.
type node struct {
	*world.World
	*server.Server
	out *sink
}

// startNode runs a node that fails the test on an internal error.
func startNode(t *testing.T) node {
	p := config.Defaults()
	p.Bounds, p.Samples, p.TransformTimeout = []float64{0, 0, 10, 10}, 30, 0
	log := rosout.New(func(_ rosout.Level, text string) {
		if strings.Contains(text, "internal error") {
			t.Error(text)
		}
	})
	w, err := world.New(p, log)
	testkit.Check(t, err)
	out := &sink{t: t}
	n := node{w, server.New(w, out, log), out}
	var running sync.WaitGroup
	running.Go(func() { n.World.Run(t.Context()) })
	running.Go(func() { n.Server.Run(t.Context()) })
	t.Cleanup(running.Wait)
	return n
}

func (n node) set(t *testing.T, change func(*config.Values)) {
	p := *n.Latest().Config
	change(&p)
	testkit.Check(t, n.Configure(p))
}

func poseAt(x, y float64) tf.Pose {
	return tf.Pose{Transform: tf.Transform{Translation: r3.Vector{X: x, Y: y}}}
}

func across() server.Request {
	return server.Request{Start: new(poseAt(1, 5)), Goals: []tf.Pose{poseAt(9, 5)}, Settings: planning.Parameters}
}

func ring(risk float64) []input.Obstacle {
	return []input.Obstacle{{Shadows: []input.Shadow{{Polygon: []r3.Vector{{X: 1, Y: 5}}, Margin: 1, Risk: risk}}}}
}

func TestTheLastGoodMessageWins(t *testing.T) {
	n := startNode(t)
	n.set(t, func(p *config.Values) { p.TransformTimeout = 10 })
	link := func(stamp clock.Time) {
		testkit.Check(t, n.Frames.Add("map", "odom", stamp, tf.Identity, false))
	}
	for i, step := range []struct {
		do   func()
		want float64
	}{
		{func() { n.Obstacles(world.Decoded(tf.Header{}, ring(0.1))) }, 0.1},
		{func() { n.Obstacles(world.Decoded(tf.Header{Frame: "odom", Stamp: 1}, ring(0.2))) }, 0.1},
		{func() { n.Obstacles(world.Decoded(tf.Header{Frame: "odom", Stamp: 2}, ring(0.3))) }, 0.1},
		{func() { n.Obstacles(world.Decoded(tf.Header{Frame: "odom", Stamp: 1}, ring(7))) }, 0.1},
		{func() { link(1) }, 0.2},
		{func() { n.Obstacles(world.Decoded(tf.Header{}, ring(0.4))) }, 0.4},
		{func() { link(2) }, 0.4}, // what waited is older than what came since
	} {
		step.do()
		if a := n.Plan(t.Context(), across()); a.Code != errcode.OK || a.Paths[0].Risk != step.want {
			t.Fatalf("step %d: %+v; want risk %v", i, a, step.want)
		}
	}
}

// stream turns a fuzzer's bytes into the fields of messages, mostly plausible ones.
type stream []byte

func (s *stream) next() int {
	if len(*s) == 0 {
		return 0
	}
	b := (*s)[0]
	*s = (*s)[1:]
	return int(b)
}

func (s *stream) number() float64 {
	odd := []float64{math.NaN(), math.Inf(1), -1, 1e9, -1e300, 1e-300, 5e-324}
	switch b := s.next(); {
	case b < 240:
		return float64(b) / 20
	case b-240 < len(odd):
		return odd[b-240]
	}
	var raw [8]byte
	*s = (*s)[copy(raw[:], *s):]
	return math.Float64frombits(binary.LittleEndian.Uint64(raw[:]))
}

func (s *stream) vector() r3.Vector { return r3.Vector{X: s.number(), Y: s.number(), Z: s.number()} }
func (s *stream) name() string      { return []string{"", "map", "odom", "base_link"}[s.next()%4] }

func (s *stream) pose() tf.Pose {
	turn := quat.Number{Real: s.number(), Imag: s.number(), Kmag: s.number()}
	return tf.Pose{Header: tf.Header{Frame: s.name(), Stamp: clock.Time(s.next() % 4)}, Transform: tf.Transform{Translation: s.vector(), Rotation: turn}}
}

func several[T any](s *stream, one func() T) (items []T) {
	for range s.next() % 5 {
		items = append(items, one())
	}
	return items
}

func (s *stream) send(ctx context.Context, n node) *planning.Answer {
	switch kind, p := s.next()%7, s.pose(); kind {
	case 0:
		n.Obstacles(world.Decoded(p.Header, several(s, func() input.Obstacle {
			if s.next()%2 == 0 {
				xy := s.number()
				return input.Obstacle{ID: s.name(), Footprint: several(s, s.vector), Covariance: [4]float64{s.number(), xy, xy, s.number()}}
			}
			return input.Obstacle{ID: s.name(), Shadows: several(s, func() input.Shadow {
				return input.Shadow{Polygon: several(s, s.vector), Margin: s.number(), Risk: s.number() / 10}
			})}
		})))

	case 1:
		n.Detections(camera(""), p.Header, several(s, func() input.Detection {
			xy := s.number()
			return input.Detection{ID: s.name(), Centre: s.pose().Transform, Size: s.vector(), Hypothesis: s.pose().Transform, Covariance: [3][3]float64{{s.number(), xy}, {xy, s.number()}}}
		}))
	case 2:
		cells := several(s, func() int8 { return int8(s.next()) })
		n.Grid(world.StaticMap, input.Map{Header: p.Header, Origin: p.Transform, Grid: roadmap.Map{Width: s.next() % 3, Height: s.next() % 3, Resolution: s.number(), Cells: cells}})
	case 3:
		_ = n.Frames.Add(p.Frame, s.name(), p.Stamp, p.Transform, s.next()%2 == 0) // a bad one is only logged
	case 4:
		n.Goal(p)
	case 5:
		n.InitialPose(p)
	case 6:
		return n.Plan(ctx, server.Request{Start: &p, Goals: several(s, s.pose), Settings: planning.Settings{EpsRisk: s.number(), TimeLimit: s.number()}, Tolerance: s.number()})
	}
	return n.Plan(ctx, across())
}

// FuzzMessages sends any sequence of messages. The node must live, and every answer must make sense.
func FuzzMessages(f *testing.F) {
	f.Add([]byte("\x00\x00\x00\x00\x00\x00\x00\x00\x00\x01\x01\x00\x01\x01dd\x00\x14\x14\x04\x00\x00\x00\x00\x00dd\x00"))
	f.Add([]byte("\x01\x00\x00\x00\x00\x00\x00\x00\x00\x01\x00\x00\x00\x00\x00\x00\x00dd\x00\x14\x14\x14"))
	f.Fuzz(func(t *testing.T, data []byte) {
		n := startNode(t)
		for s := stream(data[:min(len(data), 400)]); len(s) > 0; {
			a := s.send(t.Context(), n)
			if (a.Code == errcode.OK) != (len(a.Paths) > 0) || a.Selected >= len(a.Paths) {
				t.Fatalf("got %+v", a)
			}
			for _, p := range a.Paths {
				if !(p.Risk >= 0 && p.Risk <= 1 && p.Length < math.Inf(1)) || math.IsNaN(p.Waypoints[len(p.Waypoints)-1].Yaw) {
					t.Fatalf("got %+v", p)
				}
			}
		}
	})
}

// camera is a publisher that has gone if its name says so.
type camera string

func (c camera) Gone() bool { return strings.HasPrefix(string(c), "gone") }
