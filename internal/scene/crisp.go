package scene

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"

	"github.com/golang/geo/r3"

	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/robot"
)

// irisEntries are those of the robot that IRIS planned for.
var irisEntries = [2][3]float64{{0.319021, 0.135458, 0.48}, {0.314, 0.147194, 0.51}}

// A start or goal of CRISP is a place for the tip, the controls, or a whole configuration.
const (
	tipValues     = 3
	controlValues = 10
	// maxTipMiss is how far from a wanted place the nearest tip of the roadmap may be, in metres.
	maxTipMiss = 0.02
)

func (f *File) openCRISP(ctx context.Context, o Options) (*Scene, error) {
	entries := *cmp.Or(f.Robot.Entries, &irisEntries)
	spec := robot.CRISPSpec{Entries: [2]r3.Vector{vector(entries[0]), vector(entries[1])}}
	var err error
	if spec.Walls, err = f.clouds(spec.Entries); err != nil {
		return nil, err
	}
	if len(spec.Walls) == 0 || f.Roadmap.Bounds != nil {
		return nil, f.at(0, errors.New("CRISP needs the clouds of its cavity as obstacles, and takes its bounds from them"))
	}
	lo, hi, sum := spec.Walls[0].Points()[0], spec.Walls[0].Points()[0], uint32(0)
	for _, cloud := range spec.Walls {
		for _, p := range cloud.Points() {
			lo = r3.Vector{X: min(lo.X, p.X), Y: min(lo.Y, p.Y), Z: min(lo.Z, p.Z)}
			hi = r3.Vector{X: max(hi.X, p.X), Y: max(hi.Y, p.Y), Z: max(hi.Z, p.Z)}
			// A sum does not depend on the order of the points, nor on how they are split into regions.
			data, _ := binary.Append(nil, binary.LittleEndian, []float64{p.X, p.Y, p.Z})
			sum += crc32.ChecksumIEEE(data)
		}
	}
	spec.Workspace = [2]r3.Vector{lo, hi}
	crisp, err := robot.NewCRISP(spec)
	if err != nil {
		return nil, f.at(f.Robot.Line, fmt.Errorf("robot: %w", err))
	}
	if err := f.checkEnds(tipValues, controlValues, crisp.Dim()); err != nil {
		return nil, err
	}
	s := &Scene{Clouds: spec.Walls}
	owner := fmt.Sprintf("CRISP with entries %v in cavity %08x", entries, sum)
	if err := assemble(ctx, f, s, o, crisp, s.Clouds, owner, func() (*roadmap.Roadmap, error) {
		return f.Roadmap.sample(ctx, crisp, o.Progress)
	}); err != nil {
		return nil, err
	}
	var startErr, goalErr error
	s.Start, startErr = crispEnd(crisp, s.Roadmap(), "start", f.Start)
	s.Goal, goalErr = crispEnd(crisp, s.Roadmap(), "goal", f.Goal)
	return s, f.at(0, cmp.Or(startErr, goalErr))
}

// crispEnd completes a start or goal to a solved configuration.
func crispEnd(crisp *robot.CRISP, r *roadmap.Roadmap, name string, given []float64) ([]float64, error) {
	if len(given) == crisp.Dim() {
		return given, nil
	}
	distances, order := make([]float64, r.Graph().Vertices()), make([]int, r.Graph().Vertices())
	for v := range order {
		if order[v] = v; len(given) == tipValues {
			camera, _ := crisp.Shape(r.Config(v))
			distances[v] = camera[len(camera)-1].Distance(vector([3]float64(given)))
		} else {
			distances[v] = crisp.Distance(r.Config(v), given)
		}
	}
	slices.SortStableFunc(order, func(u, v int) int { return cmp.Compare(distances[u], distances[v]) })
	if len(given) == tipValues {
		if miss := distances[order[0]]; miss > maxTipMiss {
			return nil, fmt.Errorf("%s: the nearest tip on the roadmap is %.0f mm away; want a place that the robot reaches, or more samples", name, miss*1e3)
		}
		return r.Config(order[0]), nil
	}
	for _, v := range order[:min(len(order), 50)] {
		if q := crisp.Steer(r.Config(v), given); q != nil && crisp.Distance(q, given) < 1e-7 {
			return q, nil
		}
	}
	return nil, fmt.Errorf("%s: no valid shape with these controls can be reached from the roadmap", name)
}
