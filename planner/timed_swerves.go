package planner

import (
	"slices"

	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/planner/internal/spacetime"
	"github.com/shadowplan/shadowplan/roadmap"
)

// swerves returns more guides for a robot on wheels, which cannot follow a lattice. They lead from the first guide round the
// place at which it meets the riskiest of the moving obstacles.
func (q *timedQuery[O]) swerves() (guides []spacetime.Guide) {
	g := q.guides[0]
	along := spacetime.AtSpeed(g.Poses, q.Speed)
	meeting, most := 0.0, -1.0
	for _, m := range q.forecasts {
		if level := m.Level(along); level > 0 && m.Ladder.Risks[level-1] > most {
			meeting, most = m.MeetingTime(along), m.Ladder.Risks[level-1]
		}
	}

	n := q.roadmap.Graph().Vertices()
	ends := roadmap.Attachment{Start: n, Goal: n + 1, Configs: [][]float64{q.Start, g.Poses[g.FirstStop].Config(3)}}
	w := q.newQuery(ends, q.Options).newSteeredQuery(q.Options).world()
	for _, s := range w.Swerves(g.Poses[:g.FirstStop+1], rigid.Length(along.Until(meeting).Poses)) {
		poses := slices.Concat(s.Way, g.Poses[g.FirstStop+1:])
		guides = append(guides, spacetime.Guide{Poses: poses, FirstStop: len(s.Way) - 1, Charged: g.Charged, Surcharge: s.Surcharge / q.Speed})
	}
	return guides
}
