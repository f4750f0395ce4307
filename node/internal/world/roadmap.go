package world

import (
	"context"
	"sync"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/control"
	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/shadows"
)

// Planner is the planner of a robot in the plane.
type Planner = planner.Planner[*shadows.Field]

// RoadmapFiles is a roadmap in the paper's format, as it was when its parameters were set.
type RoadmapFiles struct {
	VerticesPath, EdgesPath string
	text                    *roadmap.Text
}

// readRoadmapFiles reads the files that the parameters name, unless they are those read before. It
// returns nil while either name is empty, since they may be set one at a time.
func readRoadmapFiles(v *config.Values, before *RoadmapFiles) (*RoadmapFiles, error) {
	if v.VerticesFile == "" || v.EdgesFile == "" {
		return nil, nil
	}
	if before != nil && before.VerticesPath == v.VerticesFile && before.EdgesPath == v.EdgesFile {
		return before, nil
	}
	text, err := roadmap.ReadText(v.VerticesFile, v.EdgesFile)
	if err != nil {
		return nil, err
	}
	return &RoadmapFiles{v.VerticesFile, v.EdgesFile, text}, nil
}

// RoadmapSpec is all that a roadmap depends on.
type RoadmapSpec struct {
	Type string
	PolygonSpec
	Radius        float64
	TrackingError float64
	Model         shadows.Model
	Samples       int
	Seed          int64
	Bounds        r2.Rect // empty if none are set
	UnknownIsFree bool
	WallThreshold int
	Files         *RoadmapFiles
	Map           *roadmap.Map
	robotOnly     bool
}

// specOf returns the spec without its map.
func specOf(v *config.Values, files *RoadmapFiles, plans bool) RoadmapSpec {
	spec := RoadmapSpec{
		Type:          v.RobotType,
		PolygonSpec:   PolygonSpec{v.Footprint, v.MinTurningRadius, v.ForwardOnly},
		Radius:        v.Radius,
		TrackingError: v.TrackingError,
		Model:         v.Model(),
		Samples:       int(v.Samples),
		Seed:          v.Seed,
		Bounds:        r2.EmptyRect(),
		UnknownIsFree: v.UnknownIsFree,
		WallThreshold: int(v.WallThreshold),
		Files:         files,
		robotOnly:     !plans,
	}
	if plans && v.ControllerDrives {
		spec.MinTurningRadius = min(control.Leeway*spec.MinTurningRadius, limits.TurningRadius)
	}
	if len(v.Bounds) == 4 {
		spec.Bounds = plane.Rect([4]float64(v.Bounds))
	}
	return spec
}

// Workspace returns where the robot drives.
func (s RoadmapSpec) Workspace() roadmap.Workspace {
	w := roadmap.Workspace{Map: s.Map, UnknownIsFree: s.UnknownIsFree, WallThreshold: s.WallThreshold}
	if !s.Bounds.IsEmpty() {
		w.Bounds = &s.Bounds
	}
	if s.Files != nil {
		w.Text = s.Files.text
	}
	return w
}

// hasWorkspace reports whether there is anywhere to plan.
func (s RoadmapSpec) hasWorkspace() bool {
	return s.Map != nil || s.Files != nil || !s.Bounds.IsEmpty()
}

// build returns a planner without obstacles. It keeps what it can of a previous roadmap, which may be nil.
func (s RoadmapSpec) build(ctx context.Context, robot *Robot, previous *roadmap.Roadmap) (*Planner, error) {
	r, err := s.Workspace().Update(ctx, previous, robot.disc, roadmap.Options{Samples: s.Samples, Seed: s.Seed})
	if err != nil {
		return nil, err
	}
	if s.Files != nil { // a roadmap from files is kept to
		return planner.New[*shadows.Field](robot.disc, r), nil
	}
	p := planner.NewPlanar[*shadows.Field](robot.disc, r)
	if robot.Polygon != nil {
		return planner.NewSteered(robot.Polygon, p), nil
	}
	return p, nil
}

// Roadmap is a roadmap that has been built, or the reason that there is none.
type Roadmap struct {
	Version int // rises with each spec
	Spec    RoadmapSpec
	PRM     *roadmap.Roadmap // nil if there is an Err
	Walls   *roadmap.Grid    // nil without a map too
	Robot   *Robot           // may be nil if there is an Err
	Err     error

	// The planner that was last asked for is kept, so that the next rebuilds only the edge risks of the
	// obstacles that have changed. That alters no result.
	mu   sync.Mutex
	last *Planner
}

// Planner returns the roadmap with the edge risks of these obstacles. It is safe for concurrent use.
func (r *Roadmap) Planner(ctx context.Context, obstacles []*shadows.Field) (*Planner, error) {
	if r.Err != nil {
		return nil, r.Err
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	p, err := r.last.With(ctx, obstacles, nil)
	if err != nil {
		return nil, err
	}
	r.last = p
	return p, nil
}
