package core

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/shadowplan/shadowplan/node/internal/params"
	"github.com/shadowplan/shadowplan/node/internal/tf"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/shadows"
)

// Node is the planner's state. Its methods are safe for concurrent use, and all but Plan return at
// once: the heavy work is done by Run's goroutines, always from the latest state.
type Node struct {
	out Outputs

	mu                    sync.Mutex
	params                params.Values
	clock                 clock
	frames                tf.Buffer
	obstacles, detections inbox[[]*shadows.Field]
	floorMap              inbox[*roadmap.Map]
	initial               inbox[Placed]
	arrivals              uint64
	standing              standing
	floor                 floor
	news                  chan struct{} // closed and replaced when a transform or a roadmap arrives
	requests              int           // being served or waiting
	refused, answered     int
	logged                map[string]time.Time

	risks   riskCache
	replays replays
	turns   chan struct{} // a token per request being served

	wakeBuilder, wakePlanner, wakePainter signal
}

// signal wakes a goroutine. Many calls before it looks are one, so no backlog can form.
type signal chan struct{}

func (s signal) raise() {
	select {
	case s <- struct{}{}:
	default:
	}
}

func (s signal) clear() {
	select {
	case <-s:
	default:
	}
}

// New returns a node, or an error if the parameters name files that cannot be used.
func New(p params.Values, out Outputs) (*Node, error) {
	n := &Node{
		out: out, params: p, news: make(chan struct{}), logged: map[string]time.Time{}, turns: make(chan struct{}, servedAtOnce),
		wakeBuilder: make(signal, 1), wakePlanner: make(signal, 1), wakePainter: make(signal, 1),
	}
	n.obstacles.topic, n.obstacles.changed = "obstacles", n.wakePlanner.raise
	n.detections.topic, n.detections.changed = "detections", n.wakePlanner.raise
	n.initial = inbox[Placed]{topic: "initialpose", patient: true, changed: n.wakePlanner.raise}
	n.floorMap = inbox[*roadmap.Map]{topic: "map", patient: true, changed: n.floorChanged}
	n.floorChanged()
	return n, checkFiles(p)
}

// Run works until ctx ends.
func (n *Node) Run(ctx context.Context) {
	var wg sync.WaitGroup
	serve := func(wake signal, what string, work func(context.Context)) {
		wg.Go(func() {
			for {
				select {
				case <-ctx.Done():
					return
				case <-wake:
					n.Guard(what, func() { work(ctx) })
				}
			}
		})
	}
	serve(n.wakeBuilder, "building the roadmap", n.build)
	serve(n.wakePlanner, "replanning", n.replan)
	serve(n.wakePainter, "drawing", n.paint)
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for ticks := 0; ctx.Err() == nil; ticks++ {
		n.Guard("keeping time", func() {
			if n.check(); ticks%int(time.Second/tick) == 0 {
				n.out.Status(n.status())
			}
		})
		select {
		case <-ctx.Done():
		case <-ticker.C:
		}
	}
	wg.Wait()
}

const tick = 50 * time.Millisecond

// Guard runs f, and logs a panic instead of dying of it. It reports whether f returned.
func (n *Node) Guard(what string, f func()) (returned bool) {
	defer func() {
		if r := recover(); r != nil {
			n.out.Log(Error, fmt.Sprintf("internal error while %s, please report it: %v", what, r))
		}
	}()
	f()
	return true
}

func (n *Node) locked(f func()) {
	n.mu.Lock()
	defer n.mu.Unlock()
	f()
}

// log drops a line that it has written in the last two seconds, and any flood. n.mu is held.
func (n *Node) log(level Severity, format string, args ...any) {
	const quiet, flood = 2 * time.Second, 100
	for text, at := range n.logged {
		if time.Since(at) > quiet {
			delete(n.logged, text)
		}
	}
	text := fmt.Sprintf(format, args...)
	if _, recent := n.logged[text]; !recent && len(n.logged) < flood {
		n.logged[text] = time.Now()
		n.out.Log(level, text)
	}
}

// announce wakes all that wait for a transform or a roadmap. n.mu is held.
func (n *Node) announce() {
	close(n.news)
	n.news = make(chan struct{})
}

// await calls try, with n.mu held, at first and then on each announcement, until it reports that it
// is done or the time is up.
func (n *Node) await(ctx context.Context, patience time.Duration, try func() (done bool)) {
	timer := time.NewTimer(patience)
	defer timer.Stop()
	for {
		var news chan struct{}
		done := false
		if n.locked(func() { news, done = n.news, try() }); done {
			return
		}
		select {
		case <-news:
		case <-timer.C:
			return
		case <-ctx.Done():
			return
		}
	}
}

// Obstacles takes an ObstacleArray.
func (n *Node) Obstacles(h Header, obstacles []Obstacle) {
	n.locked(func() {
		n.obstacles.post(n, h.Stamp, func(l locator) ([]*shadows.Field, error) { return convertObstacles(h, obstacles, l) })
	})
}

// Detections takes a Detection3DArray.
func (n *Node) Detections(h Header, detections []Detection) {
	n.locked(func() {
		n.detections.post(n, h.Stamp, func(l locator) ([]*shadows.Field, error) { return convertDetections(h, detections, &n.params, l) })
	})
}

// Map takes an OccupancyGrid.
func (n *Node) Map(m Map) {
	n.locked(func() { n.floorMap.post(n, m.Stamp, func(l locator) (*roadmap.Map, error) { return convertMap(m, l) }) })
}

// InitialPose takes the start to use while TF has no pose of the robot.
func (n *Node) InitialPose(p Pose) {
	n.locked(func() {
		n.initial.post(n, p.Stamp, func(l locator) (Placed, error) { return convertPose("initialpose", p, Unknown, l) })
	})
}

// Link is one transform of a TFMessage.
type Link struct {
	Header
	Child string
	tf.Transform
}

// Transforms takes a TFMessage.
func (n *Node) Transforms(links []Link, static bool) {
	n.locked(func() {
		for _, l := range links {
			if err := n.frames.Add(l.Frame, l.Child, l.Stamp, l.Transform, static); err != nil {
				n.log(Warning, "ignored the transform of frame %.80q: %v", l.Child, err)
			}
		}
		n.retry()
		n.announce()
	})
}

func (n *Node) retry() {
	n.obstacles.retry(n)
	n.detections.retry(n)
	n.floorMap.retry(n)
	n.initial.retry(n)
}

// locate is the locator of the present. n.mu is held.
func (n *Node) locate(h Header) (tf.Transform, error) {
	if h.Frame == "" {
		return tf.Identity, nil
	}
	t, err := n.frames.Lookup(n.params.GlobalFrame, h.Frame, h.Stamp)
	if err != nil {
		return t, codedError{TFError, err}
	}
	return t, nil
}

// Params returns the parameters.
func (n *Node) Params() (p params.Values) {
	n.locked(func() { p = n.params })
	return p
}

// SetParams replaces the parameters with immediate effect, or refuses them all. It must not be called
// by two goroutines at once.
func (n *Node) SetParams(p params.Values) error {
	old := n.Params()
	if p.VerticesFile != old.VerticesFile || p.EdgesFile != old.EdgesFile {
		if err := checkFiles(p); err != nil {
			return err
		}
	}
	n.locked(func() {
		n.params = p
		if p.UseSimTime != old.UseSimTime {
			n.forgetTime()
		}
		if p.GlobalFrame != old.GlobalFrame {
			n.obstacles.redo(n)
			n.floorMap.redo(n)
			n.initial.redo(n)
			n.standing.restart()
		}
		if p.GlobalFrame != old.GlobalFrame || p.FallbackSigma != old.FallbackSigma {
			n.detections.redo(n)
		}
		n.floorChanged()
		n.standing.interrupt()
		n.wakePlanner.raise()
	})
	return nil
}
