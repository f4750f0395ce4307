// Package replay saves failed and slow requests as scenes, on which the command line gives the node's
// answer.
package replay

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/errcode"
	"github.com/shadowplan/shadowplan/node/internal/planning"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/node/internal/world"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/scene"
)

// A run saves at most maxScenes, and the standing goal at most one per standingPause, so that a lasting
// fault cannot fill the disk.
const (
	maxScenes     = 200
	standingPause = 5 * time.Second
)

// Recorder is safe for concurrent use.
type Recorder struct {
	Log *rosout.Logger

	mu           sync.Mutex
	saved        int
	lastStanding time.Time
	lastMap      *roadmap.Map
	lastMapFile  string // relative to the scenes
}

// Record saves a request if it has failed or was slow, and replay.directory is set. One that failed
// before the planner was asked has nothing to replay.
func (r *Recorder) Record(s *world.Snapshot, o *planning.Outcome, standing bool) {
	if s.Config.ReplayDirectory == "" || o.Query == nil {
		return
	}
	failed := o.SelectedOnly().Code != errcode.OK
	slow := o.CutShort || o.PlanningTime >= clock.Seconds(s.Config.ReplaySlow)
	if !failed && !slow {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.saved >= maxScenes || standing && time.Since(r.lastStanding) < standingPause {
		return
	}
	r.saved++
	if standing {
		r.lastStanding = time.Now()
	}
	path, err := r.write(s, o)
	if err != nil {
		r.Log.Printf(rosout.Error, "cannot save the request: %v", err)
		return
	}
	r.Log.Printf(rosout.Info, "saved request %d of at most %d; replay it with: shadowplan plan %s", r.saved, maxScenes, path)
}

func (r *Recorder) write(s *world.Snapshot, o *planning.Outcome) (path string, err error) {
	directory := s.Config.ReplayDirectory
	if err := os.MkdirAll(directory, 0o777); err != nil {
		return "", err
	}
	name := fmt.Sprintf("%s-%d-%03d", time.Now().UTC().Format("20060102-150405"), os.Getpid(), r.saved)
	spec := s.Roadmap.Spec
	problem := scene.Mobile{
		Radius:        spec.Radius,
		TrackingError: spec.TrackingError,
		Model:         spec.Model,
		Bounds:        spec.Workspace().Bounds,
		UnknownIsFree: spec.UnknownIsFree,
		WallThreshold: spec.WallThreshold,
		Samples:       spec.Samples,
		Seed:          spec.Seed,
		Obstacles:     s.Obstacles,
		Request:       *o.Query,
		TimeLimit:     o.TimeLimit,
	}
	if polygon := s.Roadmap.Robot.Polygon; polygon != nil {
		problem.Footprint = config.Corners(spec.Footprint)
		problem.MinTurningRadius, problem.ForwardOnly = polygon.Steering()
	}
	if spec.Files != nil {
		var verticesErr, edgesErr error
		problem.VerticesFile, verticesErr = filepath.Abs(spec.Files.VerticesPath)
		problem.EdgesFile, edgesErr = filepath.Abs(spec.Files.EdgesPath)
		if err := errors.Join(verticesErr, edgesErr); err != nil {
			return "", err
		}
	}
	if spec.Map != nil {
		if err := r.writeMap(directory, name, spec.Map); err != nil {
			return "", err
		}
		problem.MapFile = r.lastMapFile
	}
	path = filepath.Join(directory, name+".yaml")
	return path, problem.Write(path)
}

// writeMap saves a map as r.lastMapFile, unless it is there already. Maps have a folder of their own, so
// that every YAML file in the directory is a scene.
func (r *Recorder) writeMap(directory, name string, m *roadmap.Map) error {
	if _, err := os.Stat(filepath.Join(directory, r.lastMapFile)); err == nil && m == r.lastMap {
		return nil
	}
	if err := os.MkdirAll(filepath.Join(directory, "maps"), 0o777); err != nil {
		return err
	}
	stem := filepath.Join("maps", name)
	if err := scene.WriteMap(filepath.Join(directory, stem), m); err != nil {
		return err
	}
	r.lastMap = m
	r.lastMapFile = stem + ".yaml"
	return nil
}
