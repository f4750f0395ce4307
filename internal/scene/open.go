package scene

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/shadowplan/shadowplan/internal/textio"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/shadows"
)

// Progress is told how far a stage of the set-up has come.
type Progress = func(stage string, done, total int)

// Options says how to open a scene.
type Options struct {
	Load, Save string // roadmap files
	Progress   Progress
	Warn       func(string)
}

// Planner is a planner.Planner of any kind of obstacle.
type Planner interface {
	Roadmap() *roadmap.Roadmap
	Plan(ctx context.Context, start, goal []float64, o planner.Options) (planner.Result, error)
	PlanVertices(ctx context.Context, start, goal int, o planner.Options) (planner.Result, error)
}

// Scene is ready to plan in. Its robot is its roadmap's space.
type Scene struct {
	Planner
	Start, Goal []float64
	Shortcut    bool // the robot may leave the roadmap's edges
	IDs         []string

	Text   *roadmap.Text // the roadmap's files, if it has any
	Map    *roadmap.Map
	Fields []*shadows.Field
	Clouds []*shadows.Cloud
}

// Open builds the scene's robot, roadmap and edge risks.
func (f *File) Open(ctx context.Context, o Options) (*Scene, error) {
	if f.Robot.Type == "crisp" {
		return f.openCRISP(ctx, o)
	}
	fields, err := f.fields()
	if err != nil {
		return nil, err
	}
	s := &Scene{Start: f.Start, Goal: f.Goal, Fields: fields}
	if f.Robot.Type == "arm" {
		return s, f.openArm(ctx, s, o)
	}
	if err := f.checkEnds(2); err != nil {
		return nil, err
	}
	return s, f.openDisc(ctx, s, o)
}

// OpenPaper opens the paper's three files.
func OpenPaper(ctx context.Context, shadowsPath, verticesPath, edgesPath string, radius float64, o Options) (*Scene, error) {
	obstacles, err := shadows.ReadBoxes(shadowsPath)
	if err != nil {
		return nil, err
	}
	s, f := &Scene{}, Defaults()
	if s.Fields, err = shadows.Compile(obstacles...); err != nil {
		return nil, textio.In(shadowsPath, err)
	}
	f.Robot.Radius, f.Roadmap.VerticesFile, f.Roadmap.EdgesFile = &radius, verticesPath, edgesPath
	return s, f.openDisc(ctx, s, o)
}

// checkEnds returns an error unless start and goal each have one of these lengths.
func (f *File) checkEnds(lengths ...int) error {
	for i, end := range [][]float64{f.Start, f.Goal} {
		if !slices.Contains(lengths, len(end)) {
			want := strings.ReplaceAll(strings.Trim(fmt.Sprint(lengths), "[]"), " ", " or ")
			return f.at(f.lines[endKeys[i]], fmt.Errorf("%s has %d values; want %s (a decimal comma splits one in two)", endKeys[i], len(end), want))
		}
	}
	return nil
}

var endKeys = [2]string{"start", "goal"}

// beside resolves a path that the scene mentions.
func (f *File) beside(path string) string {
	if path == "" || f.path == "" {
		return path
	}
	beside := textio.Beside(f.path, path)
	if _, err := os.Stat(beside); err != nil && f.Data != "" && !filepath.IsAbs(path) {
		return filepath.Join(f.Data, path)
	}
	return beside
}

func (r Robot) radiusOr(fallback float64) float64 {
	if r.Radius == nil {
		return fallback
	}
	return *r.Radius
}

func (f *File) openDisc(ctx context.Context, s *Scene, o Options) error {
	floor := Floor{Radius: f.Robot.radiusOr(DefaultRadius), Roadmap: f.Roadmap}
	floor.Roadmap.VerticesFile, floor.Roadmap.EdgesFile = f.beside(f.Roadmap.VerticesFile), f.beside(f.Roadmap.EdgesFile)
	if !floor.Sampled() && o.Load != "" {
		return errors.New("a saved roadmap cannot be loaded beside roadmap files")
	}
	if f.Map != "" {
		m, warning, err := roadmap.ReadMap(f.beside(f.Map))
		if err != nil {
			return f.at(0, fmt.Errorf("map: %w", err))
		}
		if floor.Map = &m; warning != "" && o.Warn != nil {
			o.Warn(warning)
		}
	}
	disc, text, err := floor.Disc()
	if err != nil {
		return f.at(0, err)
	}
	s.Text, s.Map, s.Shortcut = text, floor.Map, floor.Sampled()
	return assemble(ctx, f, s, o, disc, s.Fields, floor.owner(disc), func() (*roadmap.Roadmap, error) {
		return floor.roadmap(ctx, disc, text, o.Progress)
	})
}

func (f *File) openArm(ctx context.Context, s *Scene, o Options) error {
	spec := robot.ArmSpec{Links: f.Robot.Links, Limits: f.Robot.Limits, Radius: f.Robot.radiusOr(0)}
	if b := f.Robot.Base; b != nil {
		spec.Base.X, spec.Base.Y = b[0], b[1]
	}
	arm, err := robot.NewArm(spec)
	if err != nil {
		return f.at(f.Robot.Line, fmt.Errorf("robot.%w", err))
	}
	if err := f.checkEnds(arm.Dim()); err != nil {
		return err
	}
	if f.Roadmap.Bounds != nil && o.Warn != nil {
		o.Warn("roadmap.bounds does not apply to an arm, which keeps to robot.limits")
	}
	s.Shortcut = true
	owner := fmt.Sprintf("arm with links %v, limits %v, radius %v", spec.Links, spec.Limits, spec.Radius)
	return assemble(ctx, f, s, o, arm, s.Fields, owner, func() (*roadmap.Roadmap, error) {
		return f.Roadmap.sample(ctx, arm, o.Progress)
	})
}

// assemble builds or loads the roadmap, and gives s its planner.
func assemble[O planner.Obstacle[O]](ctx context.Context, f *File, s *Scene, o Options,
	body planner.Robot[O], obstacles []O, owner string, build func() (*roadmap.Roadmap, error),
) (err error) {
	var r *roadmap.Roadmap
	if o.Load != "" {
		r, err = roadmap.Load(o.Load, body, owner)
	} else if r, err = build(); err != nil {
		err = f.at(f.Roadmap.Line, fmt.Errorf("roadmap: %w", err))
	}
	if err == nil && o.Save != "" {
		err = r.Save(o.Save, owner)
	}
	if err != nil {
		return err
	}
	for _, obstacle := range obstacles {
		s.IDs = append(s.IDs, obstacle.ID())
	}
	s.Planner, err = planner.New(body, r).With(ctx, obstacles, func(done, total int) {
		if o.Progress != nil {
			o.Progress("edge risks", done, total)
		}
	})
	return err
}

// ID returns a vertex's id in the roadmap's files, or its number if there are none. A start and
// goal off those files are -1 and -2.
func (s *Scene) ID(vertex int) int {
	switch {
	case s.Text == nil:
		return vertex
	case vertex >= len(s.Text.IDs):
		return len(s.Text.IDs) - vertex - 1
	}
	return s.Text.IDs[vertex]
}

// Vertex is the inverse of ID for a roadmap with files.
func (s *Scene) Vertex(id int) (int, error) {
	v, ok := s.Text.Vertex[id]
	if !ok {
		return 0, fmt.Errorf("vertex %d is not in the roadmap", id)
	}
	return v, nil
}
