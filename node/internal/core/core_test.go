package core_test

import (
	"context"
	"encoding/binary"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/golang/geo/r3"
	"gonum.org/v1/gonum/num/quat"

	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/node/internal/core"
	"github.com/shadowplan/shadowplan/node/internal/markers"
	"github.com/shadowplan/shadowplan/node/internal/params"
	"github.com/shadowplan/shadowplan/node/internal/tf"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/shadows"
)

// sink fails the test on an internal error, and on a marker that RViz would refuse.
type sink struct{ t *testing.T }

func (sink) Set(*core.Answer)                      {}
func (sink) Roadmap(core.Header, *roadmap.Roadmap) {}
func (sink) Status(core.Header, core.Status)       {}

func (s sink) Log(_ core.Severity, text string) {
	if strings.Contains(text, "internal error") {
		s.t.Error(text)
	}
}

func (s sink) Draw(_ core.Header, obstacles []*shadows.Field, a *core.Answer) {
	for _, m := range markers.Scene(obstacles, a) {
		if slices.ContainsFunc(append(m.Points, m.At), func(p r3.Vector) bool { return !(p.Norm() < math.Inf(1)) }) ||
			m.Kind == markers.Triangles && (len(m.Points)%3 != 0 || len(m.Colours) != len(m.Points)) {
			s.t.Errorf("bad marker %+v", m)
		}
	}
}

func startNode(t *testing.T) *core.Node {
	p := params.Defaults()
	p.Bounds, p.Samples, p.TransformTimeout = []float64{0, 0, 10, 10}, 30, 0
	n, err := core.New(p, sink{t})
	testkit.Check(t, err)
	ctx, stop := context.WithCancel(t.Context())
	var running sync.WaitGroup
	running.Go(func() { n.Run(ctx) })
	t.Cleanup(func() {
		stop()
		running.Wait()
	})
	return n
}

func poseAt(x, y float64) core.Pose {
	return core.Pose{Transform: tf.Transform{Shift: r3.Vector{X: x, Y: y}}}
}

func across() core.Request {
	return core.Request{Start: new(poseAt(1, 5)), Goals: []core.Pose{poseAt(9, 5)}, Settings: core.Parameters}
}

func ring(risk float64) []core.Obstacle {
	return []core.Obstacle{{Shadows: []core.Shadow{{Polygon: []r3.Vector{{X: 1, Y: 5}}, Margin: 1, Risk: risk}}}}
}

func TestTheLastGoodMessageWins(t *testing.T) {
	n := startNode(t)
	p := n.Params()
	p.TransformTimeout = 10
	testkit.Check(t, n.SetParams(p))
	link := func(stamp tf.Time) {
		n.Transforms([]core.Link{{Header: core.Header{Frame: "map", Stamp: stamp}, Child: "odom"}}, false)
	}
	for i, step := range []struct {
		do   func()
		want float64
	}{
		{func() { n.Obstacles(core.Header{}, ring(0.1)) }, 0.1},
		{func() { n.Obstacles(core.Header{Frame: "odom", Stamp: 1}, ring(0.2)) }, 0.1},
		{func() { n.Obstacles(core.Header{Frame: "odom", Stamp: 2}, ring(0.3)) }, 0.1},
		{func() { n.Obstacles(core.Header{Frame: "odom", Stamp: 1}, ring(7)) }, 0.1},
		{func() { link(1) }, 0.2},
		{func() { n.Obstacles(core.Header{}, ring(0.4)) }, 0.4},
		{func() { link(2) }, 0.4}, // what waited is older than what came since
	} {
		step.do()
		if a := n.Plan(t.Context(), across()); a.Code != core.OK || a.Paths[0].Risk != step.want {
			t.Fatalf("step %d: %+v; want risk %v", i, a, step.want)
		}
	}
}

func TestCopies(t *testing.T) {
	for name, c := range map[string]struct{ channels, sent, want []int64 }{
		"in step":            {[]int64{0, 1, 1, 0}, []int64{1, 1, 2, 2}, []int64{1, 2}},
		"one lags":           {[]int64{0, 0, 0, 1, 1, 1}, []int64{1, 2, 3, 1, 2, 3}, []int64{1, 2, 3}},
		"a lost one is late": {[]int64{1, 0, 0}, []int64{2, 1, 2}, []int64{2, 1, 2}},
		"no stamps":          {[]int64{0, 0}, []int64{0, 0}, []int64{0, 0}},
	} {
		var copies core.Copies
		var got []int64
		for i, sent := range c.sent {
			if copies.Fresh(int(c.channels[i]), sent) {
				got = append(got, sent)
			}
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: handled %v, want %v", name, got, c.want)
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

func (s *stream) pose() core.Pose {
	turn := quat.Number{Real: s.number(), Imag: s.number(), Kmag: s.number()}
	return core.Pose{Header: core.Header{Frame: s.name(), Stamp: tf.Time(s.next() % 4)}, Transform: tf.Transform{Shift: s.vector(), Turn: turn}}
}

func several[T any](s *stream, one func() T) (items []T) {
	for range s.next() % 5 {
		items = append(items, one())
	}
	return items
}

func (s *stream) send(ctx context.Context, n *core.Node) *core.Answer {
	switch kind, p := s.next()%7, s.pose(); kind {
	case 0:
		n.Obstacles(p.Header, several(s, func() core.Obstacle {
			if s.next()%2 == 0 {
				xy := s.number()
				return core.Obstacle{ID: s.name(), Footprint: several(s, s.vector), Covariance: [4]float64{s.number(), xy, xy, s.number()}}
			}
			return core.Obstacle{ID: s.name(), Shadows: several(s, func() core.Shadow {
				return core.Shadow{Polygon: several(s, s.vector), Margin: s.number(), Risk: s.number() / 10}
			})}
		}))
	case 1:
		n.Detections(p.Header, several(s, func() core.Detection {
			xy := s.number()
			return core.Detection{ID: s.name(), Centre: s.pose().Transform, Size: s.vector(), Position: s.vector(), Covariance: [3][3]float64{{s.number(), xy}, {xy, s.number()}}}
		}))
	case 2:
		cells := several(s, func() int8 { return int8(s.next()) })
		n.Map(core.Map{Header: p.Header, Origin: p.Transform, Grid: roadmap.Map{Width: s.next() % 3, Height: s.next() % 3, Resolution: s.number(), Cells: cells}})
	case 3:
		n.Transforms([]core.Link{{Header: p.Header, Child: s.name(), Transform: p.Transform}}, s.next()%2 == 0)
	case 4:
		n.Goal(p)
	case 5:
		n.InitialPose(p)
	case 6:
		return n.Plan(ctx, core.Request{Start: &p, Goals: several(s, s.pose), Settings: core.Settings{EpsRisk: s.number(), TimeLimit: s.number()}, Tolerance: s.number()})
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
			if (a.Code == core.OK) != (len(a.Paths) > 0) || a.Selected >= len(a.Paths) {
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
