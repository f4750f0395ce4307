package world

import (
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/roadmap"
)

// Layer is an OccupancyGrid that walls come from.
type Layer int

// The layers.
const (
	StaticMap Layer = iota
	GlobalCostmap
	LocalCostmap
	Keepout
)

// GridTopics has each layer's topic. Its updates come on the same name with _updates.
var GridTopics = [...]string{
	StaticMap:     "map",
	GlobalCostmap: "global_costmap/costmap",
	LocalCostmap:  "local_costmap/costmap",
	Keepout:       "keepout_filter_mask",
}

// among reports whether a value of roadmap.layers puts the layer in use.
func (l Layer) among(layers []string) bool {
	names := [...]string{GlobalCostmap: config.GlobalCostmap, LocalCostmap: config.LocalCostmap, Keepout: config.Keepout}
	return l == StaticMap || slices.Contains(layers, names[l])
}

func (l Layer) isCostmap() bool { return l == GlobalCostmap || l == LocalCostmap }

// gridTopic is a layer's two topics.
type gridTopic struct {
	topic[*roadmap.Map]
	layer   Layer
	stream  input.MapStream // its newest grid may wait for its transform, or for the layer to be used
	arrival clock.Reading   // of that grid
	yaw     float64         // of the last grid
}

func (s *state) openGrids() {
	for i, name := range GridTopics {
		g := &s.grids[i]
		g.layer = Layer(i)
		g.topic = topic[*roadmap.Map]{state: s, name: name, sentOnce: !g.layer.isCostmap(), onChange: g.changed}
	}
}

// Grid takes an OccupancyGrid.
func (w *World) Grid(layer Layer, grid input.Map) {
	arrival := w.Clock.Read()
	w.post(func(s *state) {
		g := &s.grids[layer]
		if err := grid.Grid.Check(); err != nil {
			g.refuseInUse(g.name, err)
			return
		}
		g.take(g.stream.Join(grid), arrival)
	})
}

// GridUpdate takes an OccupancyGridUpdate.
func (w *World) GridUpdate(layer Layer, u input.MapUpdate) {
	arrival := w.Clock.Read()
	w.post(func(s *state) {
		g := &s.grids[layer]
		updated, err := g.stream.Update(u, arrival.Time)
		if err != nil {
			g.refuseInUse(g.name+"_updates", err)
		} else if updated != nil {
			g.take(*updated, arrival)
		}
	})
}

// ClearCostmaps forgets what the costmaps have marked, until they mark it again.
func (w *World) ClearCostmaps() {
	w.post(func(s *state) {
		s.grids[GlobalCostmap].forget()
		s.grids[LocalCostmap].forget()
		s.orderRoadmap(true)
	})
}

func (g *gridTopic) inUse() bool { return g.layer.among(g.state.config.Layers) }

func (g *gridTopic) refuseInUse(topic string, err error) {
	if g.inUse() {
		g.problem = err
		g.state.refuse(topic, err)
	}
}

func (g *gridTopic) take(grid input.Map, arrival clock.Reading) {
	m := &message[*roadmap.Map]{
		receipt: receipt{stamp: grid.Stamp, arrival: arrival},
		convert: func(_ *config.Values, lookup input.Lookup) (*roadmap.Map, error) { return grid.Convert(lookup) },
	}
	if !g.inUse() || g.receive(m) {
		g.stream.Newest, g.arrival = &grid, arrival
	}
}

func (g *gridTopic) changed() {
	if g.value != nil && g.layer == LocalCostmap {
		g.state.remembered.see(g.value)
	}
	if g.value != nil && !g.layer.isCostmap() {
		g.warnOfYaw()
	}
	g.state.orderRoadmap(g.layer.isCostmap())
}

func (g *gridTopic) warnOfYaw() {
	if yaw := g.value.Yaw; math.Abs(yaw) > 1e-4 && math.Abs(yaw-g.yaw) > 1e-4 {
		const text = "the origin of %s has a yaw of %.3f rad. This node applies it, but Nav2's costmaps and AMCL ignore it"
		g.state.log.Printf(rosout.Warning, text, g.name, yaw)
	}
	g.yaw = g.value.Yaw
}

// forget drops the layer's walls.
func (g *gridTopic) forget() {
	g.value, g.accepted, g.waiting, g.problem = nil, nil, nil, nil
	if g.layer == LocalCostmap {
		g.state.remembered = marks{}
	}
}

// switchLayers follows a change of roadmap.layers.
func (s *state) switchLayers(before []string) {
	for i := range s.grids {
		switch g := &s.grids[i]; {
		case !g.inUse():
			g.forget()
		case !g.layer.among(before) && g.stream.Newest != nil:
			g.take(*g.stream.Newest, g.arrival)
		}
	}
}
