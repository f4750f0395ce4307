package roadmap

import (
	"strings"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/mapfile"
	"github.com/shadowplan/shadowplan/internal/textio"
)

// ReadMap reads a map's YAML file and its image, as Nav2's map_server does. The warning, if not empty, has a line for
// each thing that the file says but its author may not mean.
func ReadMap(path string) (m Map, warning string, err error) {
	f, err := mapfile.Read(path)
	if err != nil {
		return m, "", err
	}
	m = Map{
		Width:      f.Width,
		Height:     f.Height,
		Resolution: f.Resolution,
		Origin:     r2.Point{X: f.Origin[0], Y: f.Origin[1]},
		Yaw:        f.Origin[2],
		Cells:      f.Cells,
	}
	return m, strings.Join(f.Warnings, "\n"), textio.In(path, m.Check())
}
