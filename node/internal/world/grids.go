package world

import (
	"errors"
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

// keptUpdates is how many updates are kept for a grid that they may have overtaken.
const keptUpdates = 16

// gridTopic joins a layer's two topics into one stream of whole grids. The two do not keep their order on the
// way, since a grid is much the larger. Where both are stamped, the stamps decide.
type gridTopic struct {
	topic[*roadmap.Map]
	layer   Layer
	newest  *input.Map    // with its updates; it may wait for its transform, or for the layer to be used
	arrival clock.Reading // of newest
	recent  []input.MapUpdate
	yaw     float64 // of the last grid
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
		isNewer := grid.Stamp != 0 && (g.newest == nil || grid.Stamp > g.newest.Stamp)
		for _, u := range g.recent {
			if isNewer && u.Stamp > grid.Stamp {
				grid, _ = grid.Updated(u) // one that does not fit was for another grid
			}
		}
		g.recent = nil
		g.take(grid, arrival)
	})
}

// GridUpdate takes an OccupancyGridUpdate.
func (w *World) GridUpdate(layer Layer, u input.MapUpdate) {
	arrival := w.Clock.Read()
	w.post(func(s *state) {
		g := &s.grids[layer]
		g.recent = append(g.recent[max(0, len(g.recent)+1-keptUpdates):], u)
		if g.newest != nil && u.Stamp != 0 && u.Stamp < g.newest.Stamp && g.newest.Stamp <= arrival.Time {
			return // the grid has it already
		}
		updated, err := input.Map{}, errors.New("no map has arrived yet")
		if g.newest != nil {
			updated, err = g.newest.Updated(u)
		}
		if err != nil {
			g.refuseInUse(g.name+"_updates", err)
			return
		}
		g.take(updated, arrival)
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
		g.newest, g.arrival = &grid, arrival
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
		case !g.layer.among(before) && g.newest != nil:
			g.take(*g.newest, g.arrival)
		}
	}
}
