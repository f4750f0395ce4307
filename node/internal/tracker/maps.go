package tracker

import (
	"sync"

	"github.com/shadowplan/shadowplan/node/internal/errcode"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/roadmap"
)

// maps holds the last good map, with its updates.
type maps struct {
	mu     sync.Mutex
	stream input.MapStream

	placed *input.Map // the one that the tracker has; it is Run's own
}

// Map takes an OccupancyGrid. It is used from the next scan on.
func (n *Node) Map(grid input.Map) {
	n.maps.mu.Lock()
	defer n.maps.mu.Unlock()
	if _, err := grid.Convert(input.Untransformed); err != nil {
		n.log.Throttledf(rosout.Error, "refused a message on map: %v", err)
		return
	}
	n.maps.stream.Newest = new(n.maps.stream.Join(grid))
}

// MapUpdate takes an OccupancyGridUpdate.
func (n *Node) MapUpdate(u input.MapUpdate) {
	now := n.Clock.Now()
	n.maps.mu.Lock()
	defer n.maps.mu.Unlock()
	updated, err := n.maps.stream.Update(u, now)
	if err != nil {
		n.log.Throttledf(rosout.Error, "refused a message on map_updates: %v", err)
	} else if updated != nil {
		n.maps.stream.Newest = updated
	}
}

// placeMap gives the tracker the newest map's walls, if they are new. It keeps those that it has until TF can place that map.
func (n *Node) placeMap() {
	n.maps.mu.Lock()
	newest := n.maps.stream.Newest
	n.maps.mu.Unlock()
	if newest == nil || newest == n.maps.placed {
		return
	}
	m, err := newest.Convert(input.LookupIn(n.Frames, n.values.GlobalFrame))
	var walls *roadmap.Grid
	if err == nil {
		_, walls, err = roadmap.Workspace{Map: m, UnknownIsFree: true, WallThreshold: int(n.values.WallThreshold)}.Extent()
	}
	if n.maps.placed = newest; errcode.Of(err) == errcode.TFError {
		n.maps.placed = nil
	}
	if err != nil {
		n.log.Throttledf(rosout.Error, "cannot use the message on map: %v", err)
		return
	}
	n.tracker.SetWalls(walls)
}
