// Package world turns the node's incoming messages into immutable snapshots.
//
// One goroutine, [World.Run], owns all the state. A message is queued for it, and it converts the
// message and publishes the next [Snapshot]. So no lock is held while a message is converted, and
// reading a snapshot never waits. Roadmaps are built on a goroutine of their own.
package world

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/shadowplan/shadowplan/internal/latest"
	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
)

// World is safe for concurrent use.
type World struct {
	// Clock and Frames are to be fed directly.
	Clock  *clock.Clock
	Frames *tf.Buffer

	log       *rosout.Logger
	events    chan func(*state)
	stopped   chan struct{} // closed when Run ends
	snapshots latest.Value[Snapshot]
	state     *state // Run's own
	// localised holds the global and the robot frame, once TF has joined them.
	localised atomic.Pointer[[2]string]
	poseError atomic.Pointer[poseError]
	plans     bool // it is the planner's, and not the controller's
}

const (
	// queuedEvents is few. In a flood the middleware then drops old messages, and they do not queue here.
	queuedEvents = 4
	// timeoutCheck is how often the messages that wait for a transform are checked for having timed out.
	timeoutCheck = 50 * time.Millisecond
)

// New returns a world that has heard nothing, or an error if the parameters name files that cannot be used.
func New(values config.Values, log *rosout.Logger) (*World, error) {
	return newWorld(values, log, true)
}

// NewWithoutRoadmap is New for the controller. The Roadmap of its snapshots has only the Robot and the Walls.
func NewWithoutRoadmap(values config.Values, log *rosout.Logger) (*World, error) {
	return newWorld(values, log, false)
}

func newWorld(values config.Values, log *rosout.Logger, plans bool) (*World, error) {
	files, err := readRoadmapFiles(&values, nil)
	if err != nil {
		return nil, err
	}
	w := &World{Frames: new(tf.Buffer), log: log, plans: plans, events: make(chan func(*state), queuedEvents), stopped: make(chan struct{})}
	w.Clock = clock.New(values.UseSimTime, w.clockJumped)
	w.Frames.Clock = w.Clock
	w.state = newState(&values, files, w.Frames, log, plans)
	w.snapshots.Store(w.state.snapshot())
	return w, nil
}

func (w *World) clockJumped(jump clock.Jump) {
	now, _ := w.snapshots.Watch()
	w.knowsRobot(now.Config) // which it must not forget
	w.Frames.ForgetMotion()
	if !jump.NewSource {
		w.log.Throttledf(rosout.Warning, "the clock jumped back from %v to %v; dropped the moving transforms", jump.From, jump.To)
	}
}

// Run works until ctx ends.
func (w *World) Run(ctx context.Context) {
	var builds sync.WaitGroup
	defer builds.Wait()
	defer close(w.stopped)
	for ctx.Err() == nil {
		// The channel is taken before the retry, so that no transform can slip in between.
		var transformAdded <-chan struct{}
		var check <-chan time.Time
		if w.state.awaitsTransforms() {
			transformAdded, check = w.Frames.Added(), time.After(timeoutCheck)
			w.handle((*state).retry)
		}
		if build := w.state.builder.next(ctx); build != nil {
			builds.Go(func() {
				result := build()
				w.post(func(s *state) { s.roadmapBuilt(result) })
			})
		}
		select {
		case event := <-w.events:
			w.handle(event)
		case <-transformAdded:
		case <-check:
		case <-ctx.Done():
		}
	}
}

// handle applies an event to the state, and publishes a snapshot if that has changed.
func (w *World) handle(event func(*state)) {
	w.log.Guard("updating the world", func() {
		event(w.state)
		if w.state.unpublished {
			w.state.unpublished = false
			w.snapshots.Store(w.state.snapshot())
		}
	})
}

// post queues an event for Run.
func (w *World) post(event func(*state)) {
	select {
	case w.events <- event:
	case <-w.stopped:
	}
}

// Sync returns a snapshot that holds every message and transform that was given before the call.
func (w *World) Sync() *Snapshot {
	done := make(chan struct{})
	w.post((*state).catchUp)
	w.post((*state).retry)
	w.post(func(*state) { close(done) })
	select {
	case <-done:
	case <-w.stopped:
	}
	return w.Latest()
}

// Latest returns the newest snapshot at once.
func (w *World) Latest() *Snapshot {
	s, _ := w.Watch()
	return s
}

// Watch is Latest, with a channel that is closed when there is a newer snapshot.
func (w *World) Watch() (*Snapshot, <-chan struct{}) {
	s, replaced := w.snapshots.Watch()
	s.Taken = w.Clock.Read()
	s.carryForward()
	return &s, replaced
}
