package core

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/shadowplan/shadowplan/internal/scene"
	"github.com/shadowplan/shadowplan/roadmap"
)

// A run saves at most maxReplays requests, and the standing goal at most once per replayPause, so that
// a lasting fault cannot fill the disk.
const (
	maxReplays  = 200
	replayPause = 5 * time.Second
)

type replays struct {
	mu           sync.Mutex
	count        int
	lastStanding time.Time
	lastMap      *roadmap.Map
	mapFile      string
}

// saveReplay writes a failed or slow job as a scene. One that failed before it had a roadmap and
// obstacles has nothing to replay.
func (n *Node) saveReplay(j *job, standing bool) {
	code, _ := j.Verdict()
	slow := j.PlanningTime >= seconds(j.params.ReplaySlow) || j.cutShort
	if j.params.ReplayDirectory == "" || j.planner == nil || len(j.stops) < 2 || code == OK && !slow {
		return
	}
	r := &n.replays
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.count >= maxReplays || standing && time.Since(r.lastStanding) < replayPause {
		return
	}
	if r.count++; standing {
		r.lastStanding = time.Now()
	}
	if path, err := r.write(j); err != nil {
		n.out.Log(Error, fmt.Sprint("cannot save the request: ", err))
	} else {
		n.out.Log(Info, fmt.Sprintf("saved request %d of at most %d; replay it with: shadowplan plan %s", r.count, maxReplays, path))
	}
}

func (r *replays) write(j *job) (string, error) {
	directory, spec := j.params.ReplayDirectory, j.floor.spec
	if err := os.MkdirAll(directory, 0o777); err != nil {
		return "", err
	}
	name := fmt.Sprintf("%s-%d-%03d", time.Now().UTC().Format("20060102-150405"), os.Getpid(), r.count)
	f := scene.Defaults()
	f.Robot.Radius, f.Roadmap = &spec.Radius, spec.Roadmap
	f.Search = scene.Search{EpsRisk: j.EpsRisk, EpsLength: j.EpsLength, TimeLimit: j.TimeLimit}
	f.Selection.MaxRisk, f.Start, f.Goal = j.MaxRisk, config(j.stops[j.leg]), config(j.stops[j.leg+1])
	for _, field := range j.fields {
		f.Obstacles = append(f.Obstacles, scene.ObstacleOf(field.Obstacle()))
	}
	if !spec.Sampled() {
		var verticesErr, edgesErr error
		f.Roadmap.VerticesFile, verticesErr = filepath.Abs(spec.Roadmap.VerticesFile)
		f.Roadmap.EdgesFile, edgesErr = filepath.Abs(spec.Roadmap.EdgesFile)
		if err := cmp.Or(verticesErr, edgesErr); err != nil {
			return "", err
		}
	}
	if spec.Map != nil {
		// Maps have a folder of their own, so that every YAML file in this one is a scene.
		if _, err := os.Stat(filepath.Join(directory, r.mapFile)); err != nil || spec.Map != r.lastMap {
			stem := filepath.Join("maps", name)
			if err := cmp.Or(os.MkdirAll(filepath.Join(directory, "maps"), 0o777), scene.WriteMap(filepath.Join(directory, stem), spec.Map)); err != nil {
				return "", err
			}
			r.lastMap, r.mapFile = spec.Map, stem+".yaml"
		}
		f.Map = r.mapFile
	}
	path := filepath.Join(directory, name+".yaml")
	return path, f.Write(path)
}
