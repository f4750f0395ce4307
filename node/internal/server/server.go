// Package server decides when to plan, and hands the answers to the outputs. It serves requests, replans
// the standing goal, draws and reports on the node's health. It only reads the world.
package server

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/shadowplan/shadowplan/internal/latest"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/markers"
	"github.com/shadowplan/shadowplan/node/internal/planning"
	"github.com/shadowplan/shadowplan/node/internal/replay"
	"github.com/shadowplan/shadowplan/node/internal/ros/health"
	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/node/internal/world"
)

// Outputs receives what the node publishes. Its methods are called from several goroutines.
type Outputs interface {
	// ParetoSet takes an answer for the standing goal.
	ParetoSet(a *planning.Answer)
	// ActionSet takes an answer for an action. So does Plan, if there is no standing goal.
	ActionSet(a *planning.Answer)
	Plan(a *planning.Answer)
	// HasSetListener and HasViewer report whether anyone would get an ActionSet, and Markers.
	HasSetListener() bool
	HasViewer() bool
	// Markers takes the picture of the obstacles and of the answer that is in force.
	Markers(h tf.Header, all []markers.Marker)
	RoadmapMarkers(h tf.Header, all []markers.Marker)
	Diagnostics(h tf.Header, s health.Status)
	SpeedLimit(limit input.SpeedLimit)
	// SpeedLimiters returns the names of the other nodes that may send one.
	SpeedLimiters() []string
}

// Server is safe for concurrent use.
type Server struct {
	world   *world.World
	out     Outputs
	log     *rosout.Logger
	replays replay.Recorder

	searches chan struct{} // holds a token per request that is searching
	underWay atomic.Int64  // requests that are searching or waiting
	answered atomic.Int64

	// standing is stored after each replan. It is nil while the standing goal has no answer.
	standing latest.Value[*planning.Answer]
	// lastAction is nil until an action has been answered.
	lastAction atomic.Pointer[actionAnswer]
	actions    chan *attempt // that have been answered, and not yet published
	hold       hold
	excess     excess
}

// New returns a server for a world.
func New(w *world.World, out Outputs, log *rosout.Logger) *Server {
	return &Server{
		world: w, out: out, log: log, replays: replay.Recorder{Log: log},
		searches: make(chan struct{}, maxSearches), actions: make(chan *attempt, maxSearches), hold: hold{begun: make(chan struct{}, 1)},
	}
}

// Run replans the standing goal, publishes the answers to actions, draws, reports and ends holds until ctx ends.
func (s *Server) Run(ctx context.Context) {
	var wg sync.WaitGroup
	wg.Go(func() { (&replanner{Server: s}).run(ctx) })
	wg.Go(func() { s.publishActions(ctx) })
	wg.Go(func() { s.draw(ctx) })
	wg.Go(func() { s.report(ctx) })
	wg.Go(func() { s.release(ctx) })
	wg.Wait()
}
