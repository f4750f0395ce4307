package scene

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"image/png"
	"io"
	"path/filepath"
	"slices"

	"github.com/golang/geo/r2"
	"go.yaml.in/yaml/v3"

	"github.com/shadowplan/shadowplan/internal/atomicfile"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/shadows"
)

// Mobile is a problem of a disc or a polygon, to be written as a scene. The names of files are written as
// they are, and read relative to the scene.
type Mobile struct {
	Radius, TrackingError float64
	Model                 shadows.Model
	// With a Footprint the robot is a polygon, and has no Radius.
	Footprint        []r2.Point
	MinTurningRadius float64
	ForwardOnly      bool

	Bounds                  *r2.Rect
	MapFile                 string
	UnknownIsFree           bool
	WallThreshold           int // 0 is the default
	VerticesFile, EdgesFile string
	Samples                 int
	Seed                    int64

	Obstacles []*shadows.Field
	// Request is the query. Of its options, a scene holds the two ε, MaxRisk, RiskWeight, MaxMemory, Clearance and Timing.
	Request   planner.Request
	TimeLimit float64 // seconds
}

// Write saves the scene, whole or not at all.
func (d *Mobile) Write(path string) error {
	f := defaultFile()
	f.Robot.Radius = &d.Radius
	if d.Footprint != nil {
		f.Robot = robotKeys{Type: "polygon", Footprint: pairs(d.Footprint), MinTurningRadius: d.MinTurningRadius, ForwardOnly: d.ForwardOnly}
	}
	f.Robot.Clearance = &d.Request.Clearance
	f.Robot.TrackingError = d.TrackingError
	f.setModel(d.Model)
	f.Map = d.MapFile
	f.Roadmap = roadmapKeys{
		Samples:       d.Samples,
		Seed:          d.Seed,
		VerticesFile:  d.VerticesFile,
		EdgesFile:     d.EdgesFile,
		UnknownIsFree: d.UnknownIsFree,
		WallThreshold: cmp.Or(d.WallThreshold, roadmap.Occupied),
	}
	if d.Bounds != nil {
		f.Roadmap.Bounds = new(plane.Corners(*d.Bounds))
	}
	for _, field := range d.Obstacles {
		if !field.IsWalls() {
			f.Obstacles = append(f.Obstacles, obstacleKeysOf(field.Obstacle()))
		}
	}
	f.setRequest(d.Request)
	if t := d.Request.Timing; slices.ContainsFunc(d.Obstacles, (*shadows.Field).Moves) || t.Differential || t.Fade > 0 || t.Hidden > 0 {
		f.setTiming(t)
	}
	f.Search.TimeLimit = d.TimeLimit
	return atomicfile.Write(path, func(w io.Writer) error {
		encoder := yaml.NewEncoder(w)
		encoder.SetIndent(2)
		return errors.Join(encoder.Encode(f), encoder.Close())
	})
}

const mapYAML = `image: %q
mode: raw
resolution: %v
origin: [%v, %v, %v]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
`

// WriteMap saves a map as stem.yaml and stem.png, in the raw mode that keeps every cell's value.
func WriteMap(stem string, m *roadmap.Map) error {
	picture := &image.Gray{Pix: rawCells(m), Stride: m.Width, Rect: image.Rect(0, 0, m.Width, m.Height)}
	err := atomicfile.Write(stem+".png", func(w io.Writer) error { return png.Encode(w, picture) })
	if err != nil {
		return err
	}
	return atomicfile.Write(stem+".yaml", func(w io.Writer) error {
		_, err := fmt.Fprintf(w, mapYAML, filepath.Base(stem)+".png", m.Resolution, m.Origin.X, m.Origin.Y, m.Yaw)
		return err
	})
}

// rawCells returns the cells as an image in map_server's raw mode, top row first.
func rawCells(m *roadmap.Map) []byte {
	pixels := make([]byte, 0, len(m.Cells))
	for y := m.Height - 1; y >= 0; y-- {
		for _, c := range m.Cells[y*m.Width:][:m.Width] {
			pixels = append(pixels, byte(c))
		}
	}
	return pixels
}
