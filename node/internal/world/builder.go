package world

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/shadowplan/shadowplan/node/internal/errcode"
	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/roadmap"
)

var (
	errStillBuilding = errcode.Timeout.Errorf("the roadmap is still being built")
	errNoWorkspace   = errcode.Timeout.Errorf("there is no map yet, and neither roadmap.bounds nor roadmap files are set")
)

// builder decides which roadmap to build. One build runs at a time, always for the newest spec.
type builder struct {
	log     *rosout.Logger
	spec    RoadmapSpec            // the newest
	robot   func() (*Robot, error) // of spec, made when it is first needed
	version int                    // of spec
	notable int                    // the last version that more than a costmap has called for
	started int                    // the version that the last build was for
	cancel  context.CancelFunc     // of the build under way, or nil
	built   *Roadmap
}

// build is how one build ended.
type build struct {
	roadmap   *Roadmap
	took      time.Duration
	cancelled bool
}

// order asks for a roadmap, unless the last one ordered will do. A routine one is not logged.
func (b *builder) order(spec RoadmapSpec, routine bool) {
	sameParameters := b.version > 0 && withoutMap(spec) == withoutMap(b.spec)
	if sameParameters && sameMap(spec.Map, b.spec.Map) {
		return
	}
	// New parameters end the build under way. A new map does not, or a stream of them would starve it.
	if !sameParameters && b.cancel != nil {
		b.cancel()
	}
	b.spec = spec
	b.robot = sync.OnceValues(spec.robot)
	b.version++
	if !routine {
		b.notable = b.version
	}
}

// next returns the build to run now, on any goroutine, or nil. Its result must be given to finish.
func (b *builder) next(ctx context.Context) func() build {
	if b.cancel != nil || b.started == b.version {
		return nil
	}
	ctx, b.cancel = context.WithCancel(ctx)
	b.started = b.version
	r := &Roadmap{Version: b.version, Spec: b.spec}
	newRobot, previous := b.robot, b.built.PRM
	return func() build {
		began := time.Now()
		if !b.log.Guard("building the roadmap", func() { r.Err = r.build(ctx, newRobot, previous) }) {
			r.Err = errcode.ErrInternal
		}
		return build{roadmap: r, took: time.Since(began), cancelled: ctx.Err() != nil}
	}
}

func (r *Roadmap) build(ctx context.Context, newRobot func() (*Robot, error), previous *roadmap.Roadmap) error {
	if !r.Spec.hasWorkspace() {
		return errNoWorkspace
	}
	robot, err := newRobot()
	if err == nil {
		r.Robot, r.Walls = robot, robot.disc.Walls()
	}
	if r.Spec.robotOnly {
		return err
	}
	if err == nil {
		r.last, err = r.Spec.build(ctx, robot, previous)
	}
	if err != nil {
		return errcode.NoPath.Errorf("there is no roadmap: %w", err)
	}
	r.PRM = r.last.Roadmap()
	return nil
}

// finish takes the result of a build, and reports whether it has replaced the roadmap.
func (b *builder) finish(result build) bool {
	b.cancel()
	b.cancel = nil
	r := result.roadmap
	switch {
	case result.cancelled:
		return false
	case r.Err == nil && b.built.Err == nil && b.built.Version >= b.notable: // only a costmap has changed
	case r.Err == nil && r.Spec.robotOnly:
	case r.Err == nil:
		g := r.PRM.Graph()
		took := result.took.Round(time.Millisecond)
		b.log.Throttledf(rosout.Info, "the roadmap is ready: %d vertices and %d edges in %v", g.Vertices(), g.Edges(), took)
	case r.Spec.hasWorkspace():
		b.log.Throttledf(rosout.Error, "%v", r.Err)
	default:
		b.log.Throttledf(rosout.Info, "waiting for a map")
	}
	b.built = r
	return true
}

func withoutMap(spec RoadmapSpec) RoadmapSpec {
	spec.Map = nil
	return spec
}

func sameMap(a, b *roadmap.Map) bool {
	if a == b || a == nil || b == nil {
		return a == b
	}
	samePlace := a.Width == b.Width && a.Resolution == b.Resolution && a.Origin == b.Origin && a.Yaw == b.Yaw
	return samePlace && slices.Equal(a.Cells, b.Cells)
}
