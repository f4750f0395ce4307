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

	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/shadows"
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

func (f *file) openCRISP(ctx context.Context, s *Scene, o Options) (err error) {
	entries := *cmp.Or(f.Robot.Entries, &irisEntries)
	spec := robot.CRISPSpec{Entries: [2]r3.Vector{vector(entries[0]), vector(entries[1])}}
	s.Clouds, err = f.clouds(spec.Entries)
	if err != nil {
		return err
	}
	if len(s.Clouds) == 0 || f.Roadmap.Bounds != nil {
		return f.at(0, errors.New("CRISP needs the clouds of its cavity as obstacles, and takes its bounds from them"))
	}
	spec.Walls = s.Clouds
	spec.Workspace = boxAround(s.Clouds)
	crisp, err := robot.NewCRISP(spec)
	if err != nil {
		return f.at(f.Robot.Line, fmt.Errorf("robot: %w", err))
	}
	if err := f.checkEnds(tipValues, controlValues, crisp.Dim()); err != nil {
		return err
	}
	owner := fmt.Sprintf("CRISP with entries %v in cavity %08x", entries, checksum(s.Clouds))
	r, err := f.roadmapFor(ctx, crisp, roadmap.Workspace{}, owner, o)
	if err != nil {
		return err
	}
	if err := setPlanner(ctx, s, planner.New[*shadows.Cloud](crisp, r), s.Clouds, o); err != nil {
		return err
	}
	var startErr, goalErr error
	s.Request.Start, startErr = crispEnd(crisp, r, "start", f.Start)
	s.Request.Goal, goalErr = crispEnd(crisp, r, "goal", f.Goal)
	return f.at(0, cmp.Or(startErr, goalErr))
}

// boxAround returns the lowest and the highest corner of the box around all points.
func boxAround(clouds []*shadows.Cloud) [2]r3.Vector {
	lo := clouds[0].Points()[0]
	hi := lo
	for _, cloud := range clouds {
		for _, p := range cloud.Points() {
			lo = r3.Vector{X: min(lo.X, p.X), Y: min(lo.Y, p.Y), Z: min(lo.Z, p.Z)}
			hi = r3.Vector{X: max(hi.X, p.X), Y: max(hi.Y, p.Y), Z: max(hi.Z, p.Z)}
		}
	}
	return [2]r3.Vector{lo, hi}
}

// checksum identifies a cavity in a roadmap file. It is a sum, so it depends neither on the order of the
// points nor on how they are split into clouds.
func checksum(clouds []*shadows.Cloud) (sum uint32) {
	for _, cloud := range clouds {
		for _, p := range cloud.Points() {
			data, _ := binary.Append(nil, binary.LittleEndian, []float64{p.X, p.Y, p.Z}) // it cannot fail on floats
			sum += crc32.ChecksumIEEE(data)
		}
	}
	return sum
}

// crispEnd completes a start or goal to a solved configuration.
func crispEnd(crisp *robot.CRISP, r *roadmap.Roadmap, name string, given []float64) ([]float64, error) {
	if len(given) == crisp.Dim() {
		return given, nil
	}
	distances := make([]float64, r.Graph().Vertices())
	order := make([]int, r.Graph().Vertices())
	for v := range order {
		order[v] = v
		if len(given) == tipValues {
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
