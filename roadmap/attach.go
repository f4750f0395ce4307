package roadmap

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/parallel"
)

// Attachment is what a query adds to a roadmap. Its vertices are numbered after the roadmap's.
type Attachment struct {
	Start, Goal int
	Configs     [][]float64
	Edges       [][2]int32
}

// EndError says why a query's start or goal cannot be used.
type EndError struct {
	Goal   bool // otherwise it is the start
	Config []float64
	Err    error // wraps ErrOutside or ErrOccupied if the configuration is well formed
}

func (e *EndError) Error() string {
	end := "start"
	if e.Goal {
		end = "goal"
	}
	return fmt.Sprintf("the %s %.6g is %v", end, e.Config[:min(len(e.Config), 10)], e.Err)
}

// Unwrap returns the cause.
func (e *EndError) Unwrap() error { return e.Err }

// maxNeighbours is how many neighbours an end tries before it is left without edges.
const maxNeighbours = 1024

// Attach joins start and goal to their nearest vertices. One that is a vertex already stays that
// vertex. An error is an [*EndError].
func (r *Roadmap) Attach(start, goal []float64) (Attachment, error) {
	startJoins, err := r.checkEnd(start, true)
	if err != nil {
		return Attachment{}, &EndError{Config: start, Err: err}
	}
	goalJoins, err := r.checkEnd(goal, false)
	if err != nil {
		return Attachment{}, &EndError{Goal: true, Config: goal, Err: err}
	}
	var a Attachment
	var startRadius, goalRadius float64
	a.Start, startRadius = r.attach(&a, start, startJoins)
	a.Goal, goalRadius = r.attach(&a, goal, goalJoins)
	// Two new vertices are joined to each other if they are as near as their neighbours.
	near := len(a.Configs) == 2 && r.space.Distance(start, goal) <= max(startRadius, goalRadius)
	if near && startJoins(start, goal) {
		a.Edges = append(a.Edges, [2]int32{int32(a.Start), int32(a.Goal)})
	}
	return a, nil
}

// checkEnd checks an end, and returns the test for its edges.
func (r *Roadmap) checkEnd(q []float64, isStart bool) (func(a, b []float64) bool, error) {
	if len(q) != r.space.Dim() {
		return nil, fmt.Errorf("%d values long; want %d", len(q), r.space.Dim())
	}
	if limits.Position("", q...) != nil {
		return nil, ErrOutside
	}
	err := r.space.Check(q)
	escaper, canEscape := r.space.(Escaper)
	if isStart && canEscape && errors.Is(err, ErrOccupied) {
		escapes := func(v int32) bool { return escaper.Escapes(q, r.configs[v]) }
		if slices.ContainsFunc(r.nearest(q, maxNeighbours), escapes) {
			return escaper.Escapes, nil
		}
	}
	return r.space.Connects, err
}

// attach returns q's vertex, and the distance to the furthest neighbour tried.
func (r *Roadmap) attach(a *Attachment, q []float64, joins func(a, b []float64) bool) (vertex int, radius float64) {
	if i := slices.IndexFunc(a.Configs, func(c []float64) bool { return slices.Equal(c, q) }); i >= 0 {
		return len(r.configs) + i, 0
	}
	vertex = len(r.configs) + len(a.Configs)
	tried, before := 0, len(a.Edges)
	most := min(maxNeighbours, len(r.configs))
	// Four times as many neighbours are tried each time, until one is joined.
	for k := neighbours(len(r.configs), len(q)); len(a.Edges) == before && tried < most; k *= 4 {
		near := r.nearest(q, min(k, maxNeighbours))
		near = near[min(tried, len(near)):]
		if len(near) > 0 && slices.Equal(r.configs[near[0]], q) {
			return int(near[0]), 0
		}
		joined := make([]bool, len(near))
		_ = parallel.For(context.Background(), len(near), func(i int) { joined[i] = joins(q, r.configs[near[i]]) })
		for i, v := range near {
			radius = r.space.Distance(q, r.configs[v])
			if joined[i] {
				a.Edges = append(a.Edges, [2]int32{int32(vertex), v})
			}
		}
		tried = k
	}
	a.Configs = append(a.Configs, slices.Clone(q))
	return vertex, radius
}
