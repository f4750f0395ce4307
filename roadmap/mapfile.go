package roadmap

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"
	"strings"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/textio"
	"github.com/shadowplan/shadowplan/internal/yamlfile"
)

type mapFile struct {
	Line       int
	Image      string     `yaml:"image" need:"true"`
	Resolution float64    `yaml:"resolution" need:"true"`
	Origin     [3]float64 `yaml:"origin" need:"true"`
	Negate     bool       `yaml:"negate"`
	Occupied   float64    `yaml:"occupied_thresh" need:"true"`
	Free       float64    `yaml:"free_thresh" need:"true"`
	Mode       string     `yaml:"mode"`
}

// savedUnknown is the grey that map_saver writes for an unknown cell.
const savedUnknown = 205

// ReadMap reads a map_server YAML file and its PGM or PNG image. The warning, if not empty, is about
// something that the file says but its author may not mean.
func ReadMap(path string) (m Map, warning string, err error) {
	f := mapFile{Mode: "trinary"}
	if err := yamlfile.Read(path, &f); err != nil {
		return m, "", err
	}
	if modes := []string{"trinary", "scale", "raw"}; !slices.Contains(modes, strings.ToLower(f.Mode)) {
		return m, "", fmt.Errorf("%s: mode is %q; %s", path, f.Mode, textio.Suggest(f.Mode, modes))
	}
	f.Mode = strings.ToLower(f.Mode)
	if f.Free < 0 || f.Free > f.Occupied || f.Occupied > 1 {
		return m, "", fmt.Errorf("%s: free_thresh is %v and occupied_thresh %v; want them in that order within 0 to 1", path, f.Free, f.Occupied)
	}
	picture, err := readImage(textio.Beside(path, f.Image))
	if err != nil {
		return m, "", fmt.Errorf("%s: image: %w", path, err)
	}
	size := picture.Bounds().Size()
	m = Map{
		Width:      size.X,
		Height:     size.Y,
		Resolution: f.Resolution,
		Origin:     r2.Point{X: f.Origin[0], Y: f.Origin[1]},
		Yaw:        f.Origin[2],
		Cells:      make([]int8, size.X*size.Y),
	}
	freedUnknown := 0
	for y := range size.Y {
		for x := range size.X {
			grey, opaque := greyAt(picture, x, size.Y-1-y)
			cell := f.cell(grey, opaque)
			m.Cells[y*size.X+x] = cell
			if cell == 0 && math.Round(grey) == savedUnknown {
				freedUnknown++
			}
		}
	}
	if freedUnknown > 0 {
		warning = fmt.Sprintf("%s: free_thresh %v makes %d cells of grey %d free, though map_saver writes that for unknown; 0.196 keeps them unknown",
			path, f.Free, freedUnknown, savedUnknown)
	}
	return m, warning, textio.In(path, m.Check())
}

// greyAt returns a pixel's grey from 0 to 255.
func greyAt(picture image.Image, x, y int) (grey float64, opaque bool) {
	if p, ok := picture.(*image.Gray); ok {
		return float64(p.GrayAt(x, y).Y), true
	}
	c := color.NRGBAModel.Convert(picture.At(x, y)).(color.NRGBA)
	return (float64(c.R) + float64(c.G) + float64(c.B)) / 3, c.A == math.MaxUint8
}

func (f *mapFile) cell(grey float64, opaque bool) int8 {
	occupancy := 1 - grey/255
	if f.Negate {
		occupancy = grey / 255
	}
	switch {
	case f.Mode == "raw" && math.Round(grey) <= 100:
		return int8(math.Round(grey))
	case f.Mode == "raw":
		return -1
	case occupancy > f.Occupied && (opaque || f.Mode == "trinary"):
		return 100
	case !opaque:
		return -1
	case occupancy < f.Free:
		return 0
	case f.Mode == "scale" && f.Occupied > f.Free:
		return int8(math.Round(100 * (occupancy - f.Free) / (f.Occupied - f.Free)))
	}
	return -1
}
