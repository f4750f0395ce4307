package world

import (
	"errors"

	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/roadmap"
)

// keptUpdates is how many updates are kept for a map that they may have overtaken.
const keptUpdates = 16

// mapSource joins the topics map and map_updates into one stream of whole maps. The two do not keep their
// order on the way, since a map is much the larger. Where both are stamped, the stamps decide.
type mapSource struct {
	newest *input.Map // with its updates; it may still wait for its transform
	recent []input.MapUpdate
}

// Map takes an OccupancyGrid.
func (w *World) Map(grid input.Map) {
	w.post(func(s *state) {
		if err := grid.Grid.Check(); err != nil {
			s.grid.refuse(err)
			return
		}
		isNewer := grid.Stamp != 0 && (s.maps.newest == nil || grid.Stamp > s.maps.newest.Stamp)
		for _, u := range s.maps.recent {
			if isNewer && u.Stamp > grid.Stamp {
				grid, _ = grid.Updated(u) // one that does not fit was for another map
			}
		}
		s.maps.recent = nil
		w.takeMap(s, grid)
	})
}

// MapUpdate takes an OccupancyGridUpdate.
func (w *World) MapUpdate(u input.MapUpdate) {
	w.post(func(s *state) {
		maps := &s.maps
		maps.recent = append(maps.recent[max(0, len(maps.recent)+1-keptUpdates):], u)
		if maps.newest != nil && u.Stamp != 0 && u.Stamp < maps.newest.Stamp && maps.newest.Stamp <= w.Clock.Now() {
			return // the map has it already
		}
		updated, err := input.Map{}, errors.New("no map has arrived yet")
		if maps.newest != nil {
			updated, err = maps.newest.Updated(u)
		}
		if err != nil {
			s.grid.problem = err
			s.refuse("map_updates", err)
			return
		}
		w.takeMap(s, updated)
	})
}

func (w *World) takeMap(s *state, grid input.Map) {
	m := newMessage(w, grid.Header, func(_ *config.Values, lookup input.Lookup) (*roadmap.Map, error) {
		return grid.Convert(lookup)
	})
	if s.grid.receive(m) {
		s.maps.newest = &grid
	}
}
