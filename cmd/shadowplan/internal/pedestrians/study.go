package pedestrians

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/shadowplan/shadowplan/internal/parallel"
)

// Study holds each rule's trips, by recording.
type Study []result

type result struct {
	name  string
	trips [][]trip // by crossing and by rule
}

// Plan says which crossings a study makes.
type Plan struct {
	Recordings []*Recording
	Seed       uint64
	Crossings  int // of each recording
	// LeadIn is for how many seconds a person is seen before the first row.
	LeadIn float64
}

// Run drives every rule through the crossings. If ctx ends, it returns those that it has finished.
func (p Plan) Run(ctx context.Context, progress func(stage string, done, total int)) (Study, error) {
	recordings, crossings := p.Recordings, p.Crossings
	study := make(Study, len(recordings))
	for i, r := range recordings {
		study[i] = result{r.Name, make([][]trip, crossings)}
	}
	var mu sync.Mutex
	var err error
	done := 0
	_ = parallel.For(ctx, crossings*len(recordings), func(i int) { // what ctx has stopped is left out below
		recording, number := i%len(recordings), i/len(recordings)
		trips, failure := p.tryRules(ctx, recordings[recording], number)
		mu.Lock()
		defer mu.Unlock()
		if ctx.Err() != nil {
			return
		}
		err = cmp.Or(err, failure)
		study[recording].trips[number] = trips
		done++
		progress("crossings", done, crossings*len(recordings))
	})
	for i := range study {
		study[i].trips = slices.DeleteFunc(study[i].trips, func(t []trip) bool { return t == nil })
	}
	return slices.DeleteFunc(study, func(r result) bool { return len(r.trips) == 0 }), err
}

func (p Plan) tryRules(ctx context.Context, recording *Recording, number int) ([]trip, error) {
	c, err := newCrossing(recording, p.Seed, uint64(number), p.LeadIn)
	if err != nil {
		return nil, err
	}
	trips := make([]trip, len(rules))
	for i, r := range rules {
		if trips[i], err = c.drive(ctx, r); err != nil {
			return nil, fmt.Errorf("crossing %d of %s, %v: %w", number, recording.Name, r, err)
		}
	}
	return trips, nil
}
