package roadmap

import (
	"fmt"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/limits"
)

// Map is an occupancy grid as ROS gives it. Cells run row by row from the origin's corner, and are
// -1 for unknown or 0 to 100.
type Map struct {
	Width, Height int
	Resolution    float64
	Origin        r2.Point
	Yaw           float64
	Cells         []int8
}

// Occupied is the least value of a cell that is a wall, unless a [Workspace] sets another.
const Occupied = 65

// Check returns an error that names the first bad field.
func (m *Map) Check() error {
	if err := limits.MapSize(m.Width, m.Height); err != nil {
		return err
	}
	if !(m.Resolution >= 1e-6 && m.Resolution <= 1e3) {
		return fmt.Errorf("resolution is %v; want 1e-6 to 1000 m", m.Resolution)
	}
	if len(m.Cells) != m.Width*m.Height {
		return fmt.Errorf("data has %d cells, but width × height is %d × %d", len(m.Cells), m.Width, m.Height)
	}
	for i, c := range m.Cells {
		if c < -1 || c > 100 {
			return fmt.Errorf("data[%d] is %d; want -1 to 100", i, c)
		}
	}
	return limits.Position("origin", m.Origin.X, m.Origin.Y, m.Yaw)
}
