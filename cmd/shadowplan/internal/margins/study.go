package margins

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/parallel"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/shadows"
)

// A trip is planned once, or is replanned while the robot drives.
const (
	once = iota
	replanned
)

var modes = [...]string{once: "planned once", replanned: "replanned"}

// The first plan's risk is stated in several ways.
const (
	tightBound = iota
	shadowBound
	tightIfGaussian
)

var statements = [...]string{tightBound: "tight", shadowBound: "shadow", tightIfGaussian: "tight, without tail_dof"}

// outcome is how one setting did in one world.
type outcome struct {
	detour, collided [len(modes)]float64 // in metres over the straight line, and as a share of the draws
	stated           [len(statements)]float64
}

// Study holds the outcomes by kind of errors, by world and by setting.
type Study [][][]outcome

// Run drives every setting through so many worlds of each kind. If ctx ends, it returns those that it has finished.
// The same seed gives the same study on any number of cores.
func Run(ctx context.Context, seed uint64, worlds int, progress func(stage string, done, total int)) (Study, error) {
	empty, err := emptyFloor(ctx)
	if err != nil {
		return nil, err
	}
	study := make(Study, len(kinds))
	for kind := range study {
		study[kind] = make([][]outcome, worlds)
	}
	var mu sync.Mutex
	done := 0
	_ = parallel.For(ctx, worlds*len(kinds), func(i int) { // what ctx has stopped is left out below
		kind, number := i%len(kinds), i/len(kinds)
		outcomes, failure := newWorld(kind, seed, uint64(number)).try(ctx, empty)
		mu.Lock()
		defer mu.Unlock()
		if ctx.Err() != nil {
			return
		}
		if failure != nil {
			err = errors.Join(err, fmt.Errorf("world %d with %s errors: %w", number, kinds[kind].Name, failure))
		}
		study[kind][number] = outcomes
		done++
		progress("worlds", done, worlds*len(kinds))
	})
	for kind := range study {
		study[kind] = slices.DeleteFunc(study[kind], func(o []outcome) bool { return o == nil })
		if len(study[kind]) == 0 {
			return nil, err
		}
	}
	return study, err
}

// try returns the outcome of each setting.
func (w *world) try(ctx context.Context, empty *planar) ([]outcome, error) {
	outcomes := make([]outcome, len(settings))
	for i, s := range settings {
		d := driver{world: w, setting: s, planner: empty, at: start}
		first, err := d.plan(ctx)
		if err != nil {
			return nil, err
		}
		o := &outcomes[i]
		if s.statesRisk() {
			empty = d.planner // the next limit begins among the same obstacles
			o.stated[tightBound] = d.risk(first, shadows.Model{Tight: true, TailDOF: w.dof})
			o.stated[shadowBound] = d.risk(first, shadows.Model{TailDOF: w.dof})
			o.stated[tightIfGaussian] = d.risk(first, shadows.Model{Tight: true})
		}
		trail := d.drive(ctx, first)
		o.detour[once], o.detour[replanned] = detour(first), detour(trail)
		o.collided[once] = w.collisions(first, func(b *box) []r2.Point { return b.afterFirst })
		o.collided[replanned] = w.collisions(trail, func(b *box) []r2.Point { return b.afterAll })
	}
	return outcomes, nil
}

func (d *driver) risk(way []r2.Point, m shadows.Model) float64 {
	obstacles := d.footprints(m)
	risks := make([]float64, len(obstacles))
	for i, o := range obstacles {
		risks[i] = o.Risk(way, defaults.Radius)
	}
	return planner.TotalRisk(obstacles, risks)
}

func detour(way []r2.Point) float64 { return plane.Length(way) - plane.Norm(goal.Sub(start)) }
