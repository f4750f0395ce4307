package input

import (
	"errors"
	"fmt"
	"slices"

	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
)

// MapUpdate is map_msgs/OccupancyGridUpdate: new values for a box of a map's cells.
type MapUpdate struct {
	tf.Header
	X, Y, Width, Height int
	Cells               []int8
}

// Updated returns a copy of the map with the update's cells.
func (m Map) Updated(u MapUpdate) (Map, error) {
	g := &m.Grid
	switch {
	case u.Frame != "" && m.Frame != "" && tf.Name(u.Frame) != tf.Name(m.Frame):
		return m, fmt.Errorf("header.frame_id is %.80q, but the map's is %.80q", u.Frame, m.Frame)
	case min(u.X, u.Y, u.Width, u.Height) < 0 || u.X+u.Width > g.Width || u.Y+u.Height > g.Height:
		return m, fmt.Errorf("%d × %d cells from x %d and y %d do not lie on the map, which has %d × %d", u.Width, u.Height, u.X, u.Y, g.Width, g.Height)
	case len(u.Cells) != u.Width*u.Height:
		return m, fmt.Errorf("data has %d cells, but width × height is %d × %d", len(u.Cells), u.Width, u.Height)
	}
	if i := slices.IndexFunc(u.Cells, func(c int8) bool { return c < -1 || c > 100 }); i >= 0 {
		return m, fmt.Errorf("data[%d] is %d; want -1 to 100", i, u.Cells[i])
	}
	g.Cells = slices.Clone(g.Cells)
	for row := range u.Height {
		copy(g.Cells[(u.Y+row)*g.Width+u.X:], u.Cells[row*u.Width:][:u.Width])
	}
	return m, nil
}

// MapStream joins a map's two topics into one stream of whole grids. The two do not keep their order on the way, since a
// grid is much the larger. Where both are stamped, the stamps decide.
type MapStream struct {
	// Newest is for the caller to set, to each grid that it accepts.
	Newest *Map
	recent []MapUpdate
}

// keptUpdates is how many updates are kept for a grid that they may have overtaken.
const keptUpdates = 16

// Join returns a good grid with the updates that have overtaken it.
func (s *MapStream) Join(grid Map) Map {
	isNewer := grid.Stamp != 0 && (s.Newest == nil || grid.Stamp > s.Newest.Stamp)
	for _, u := range s.recent {
		if isNewer && u.Stamp > grid.Stamp {
			grid, _ = grid.Updated(u) // one that does not fit was for another grid
		}
	}
	s.recent = nil
	return grid
}

// Update returns the newest grid with an update that has arrived at a time, or nil if the grid has it already.
func (s *MapStream) Update(u MapUpdate, arrival clock.Time) (*Map, error) {
	s.recent = append(s.recent[max(0, len(s.recent)+1-keptUpdates):], u)
	switch {
	case s.Newest == nil:
		return nil, errors.New("no map has arrived yet")
	case u.Stamp != 0 && u.Stamp < s.Newest.Stamp && s.Newest.Stamp <= arrival:
		return nil, nil
	}
	updated, err := s.Newest.Updated(u)
	if err != nil {
		return nil, err
	}
	return &updated, nil
}
