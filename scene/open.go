package scene

import (
	"context"
	"fmt"
	"time"

	"github.com/shadowplan/shadowplan/internal/textio"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/shadows"
)

// Options says how to open a scene. The zero value is ready.
type Options struct {
	// Data is a folder for the files that the scene names but does not have beside it.
	Data string
	// Load names a roadmap file to use in place of building one, and Save a file to write the roadmap to.
	Load, Save string
	// Progress, if set, is told how far each stage of the set-up has come.
	Progress func(stage string, done, total int)
	// Warn, if set, is told of what a file says but its author may not mean.
	Warn func(string)
}

func (o Options) warn(message string) {
	if o.Warn != nil && message != "" {
		o.Warn(message)
	}
}

// anyPlanner is a planner.Planner of any kind of obstacle.
type anyPlanner interface {
	Roadmap() *roadmap.Roadmap
	Choose(ctx context.Context, r planner.Request) (planner.Choice, error)
	PlanVertices(ctx context.Context, start, goal int, o planner.Options) (planner.Result, error)
	ChooseVertices(ctx context.Context, start, goal int, o planner.Options) (planner.Choice, error)
}

// Scene is ready to plan in. It has the methods Roadmap, Choose, PlanVertices and ChooseVertices of a
// [planner.Planner]. Its robot is its Polygon, or else its roadmap's space.
type Scene struct {
	anyPlanner
	// Request is the scene's query, and TimeLimit the time to allow for it, or 0 for no limit.
	Request   planner.Request
	TimeLimit time.Duration
	// ObstacleIDs are in the order of a path's Risks.
	ObstacleIDs []string

	Polygon *robot.Polygon   // nil for any other type of robot
	Text    *roadmap.Text    // the roadmap's files, if it has any
	Map     *roadmap.Map     // the walls, if it has any
	Fields  []*shadows.Field // the obstacles of a robot in the plane, with the walls if they are a risk
	Clouds  []*shadows.Cloud // the obstacles of CRISP

	// WallThreshold is the least value of a cell of Map that is a wall.
	WallThreshold int
}

// Open reads a scene file, and builds its robot, roadmap and edge risks.
func Open(ctx context.Context, path string, o Options) (*Scene, error) {
	f, err := read(path)
	if err != nil {
		return nil, err
	}
	f.data = o.Data
	s := &Scene{Request: f.request(), TimeLimit: time.Duration(f.Search.TimeLimit * float64(time.Second))}
	switch f.Robot.Type {
	case "crisp":
		err = f.openCRISP(ctx, s, o)
	case "arm":
		err = f.openArm(ctx, s, o)
	case "polygon":
		err = f.openPolygon(ctx, s, o)
	default:
		err = f.openDisc(ctx, s, o)
	}
	if err != nil {
		return nil, err
	}
	return s, nil
}

// OpenPaper opens the paper's three files, for a disc of this radius. They hold no query.
func OpenPaper(ctx context.Context, shadowsPath, verticesPath, edgesPath string, radius float64, o Options) (*Scene, error) {
	obstacles, err := shadows.ReadBoxes(shadowsPath)
	if err != nil {
		return nil, err
	}
	fields, err := shadows.Compile(obstacles...)
	if err != nil {
		return nil, textio.In(shadowsPath, err)
	}
	f := defaultFile()
	f.Robot.Radius = &radius
	f.Roadmap.VerticesFile = verticesPath
	f.Roadmap.EdgesFile = edgesPath
	s := &Scene{Fields: fields}
	if err := f.placeDisc(ctx, s, o); err != nil {
		return nil, err
	}
	return s, nil
}

// roadmapFor loads or builds the robot's roadmap, and saves it if asked. owner describes the robot and
// its world, as roadmap files do. A robot that does not drive in the plane has the zero workspace.
func (f *file) roadmapFor(ctx context.Context, space roadmap.Space, w roadmap.Workspace, owner string, o Options) (r *roadmap.Roadmap, err error) {
	if o.Load != "" {
		r, err = f.loadRoadmap(space, w.Map, owner, o)
	} else {
		r, err = w.Build(ctx, space, roadmap.Options{Samples: f.Roadmap.Samples, Seed: f.Roadmap.Seed, Progress: o.Progress})
		if err != nil {
			err = f.at(f.Roadmap.Line, fmt.Errorf("roadmap: %w", err))
		}
	}
	if err != nil || o.Save == "" {
		return r, err
	}
	return r, r.Save(o.Save, owner)
}

// setPlanner computes the edge risks, and gives s its planner.
func setPlanner[O planner.Obstacle[O]](ctx context.Context, s *Scene, empty *planner.Planner[O], obstacles []O, o Options) (err error) {
	for _, obstacle := range obstacles {
		s.ObstacleIDs = append(s.ObstacleIDs, obstacle.ID())
	}
	s.anyPlanner, err = empty.With(ctx, obstacles, func(done, total int) {
		if o.Progress != nil {
			o.Progress("edge risks", done, total)
		}
	})
	return err
}

// ID returns a vertex's id in the roadmap's files, or its number if there are none. The stops of a trip
// that are not in those files are -1, -2 and so on.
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
