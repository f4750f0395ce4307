package scene

import (
	"context"
	"fmt"
	"hash/crc32"
	"slices"

	"github.com/golang/geo/r1"
	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/robot"
)

// Floor is all that a disc's roadmap depends on.
type Floor struct {
	Radius  float64
	Roadmap Roadmap
	Map     *roadmap.Map
}

// Sampled reports whether the roadmap is ours, so that straight lines off it are allowed too.
func (f Floor) Sampled() bool { return f.Roadmap.VerticesFile == "" }

// Disc returns the robot, and the roadmap files if there are any.
func (f Floor) Disc() (disc *robot.Disc, text *roadmap.Text, err error) {
	var grid *roadmap.Grid
	bounds := r2.EmptyRect()
	if !f.Sampled() {
		if text, err = roadmap.ReadText(f.Roadmap.VerticesFile, f.Roadmap.EdgesFile); err != nil {
			return nil, nil, err
		}
		for _, q := range text.Configs {
			bounds = bounds.AddPoint(plane.Point(q))
		}
	}
	if f.Map != nil {
		if grid, err = roadmap.NewGrid(*f.Map, f.Roadmap.UnknownIsFree); err != nil {
			return nil, nil, err
		}
		bounds = grid.Bounds()
	}
	if b := f.Roadmap.Bounds; b != nil {
		bounds = r2.Rect{X: r1.Interval{Lo: b[0], Hi: b[2]}, Y: r1.Interval{Lo: b[1], Hi: b[3]}}
	}
	disc, err = robot.NewDisc(f.Radius, bounds, grid)
	return disc, text, err
}

// Build returns the robot and its roadmap.
func (f Floor) Build(ctx context.Context) (*robot.Disc, *roadmap.Roadmap, error) {
	disc, text, err := f.Disc()
	if err != nil {
		return nil, nil, err
	}
	r, err := f.roadmap(ctx, disc, text, nil)
	return disc, r, err
}

func (f Floor) roadmap(ctx context.Context, disc *robot.Disc, text *roadmap.Text, progress Progress) (*roadmap.Roadmap, error) {
	if text == nil {
		return f.Roadmap.sample(ctx, disc, progress)
	}
	edges := slices.DeleteFunc(text.Edges, func(e [2]int32) bool {
		a, b := text.Configs[e[0]], text.Configs[e[1]]
		return disc.Check(a) != nil || disc.Check(b) != nil || !disc.Connects(a, b)
	})
	return roadmap.New(disc, text.Configs, edges)
}

func (r Roadmap) sample(ctx context.Context, space roadmap.Space, progress Progress) (*roadmap.Roadmap, error) {
	return roadmap.Build(ctx, space, roadmap.Options{Samples: r.Samples, Seed: r.Seed, Progress: progress})
}

// owner describes the floor for a roadmap file.
func (f Floor) owner(disc *robot.Disc) string {
	b := disc.Bounds()
	owner := fmt.Sprintf("disc of radius %v within %v", f.Radius, []float64{b.X.Lo, b.Y.Lo, b.X.Hi, b.Y.Hi})
	if m := f.Map; m != nil {
		owner += fmt.Sprintf(" on map %dx%d of %v at %v, cells %08x, unknown is free %v", m.Width, m.Height, m.Resolution,
			[]float64{m.Origin.X, m.Origin.Y, m.Yaw}, crc32.ChecksumIEEE(rawCells(m)), f.Roadmap.UnknownIsFree)
	}
	return owner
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
