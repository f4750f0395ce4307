package planner

import (
	"cmp"
	"context"
	"slices"
)

// lookPast is how many blocked vertices in a row end the search for a longer shortcut.
const lookPast = 4

// shortcutAll shortcuts as many paths as ctx leaves time for, beginning with the selected one, and
// returns those that no other now dominates.
func (q *query[O]) shortcutAll(ctx context.Context, paths []Path, selected int) []Path {
	connects := map[[2]int]bool{}
	for k := range paths {
		if k > 0 && ctx.Err() != nil {
			break
		}
		path := &paths[(k+max(selected, 0))%len(paths)]
		short := q.evaluate(q.shortcut(*path, connects))
		q.settle(q.departure, &short)
		if short.Length <= path.Length && short.Risk <= path.Risk {
			short.route = path.route
			*path = short
		}
	}
	return paretoFront(paths)
}

func byCostThenRisk(a, b Path) int {
	return cmp.Or(cmp.Compare(a.cost(), b.cost()), cmp.Compare(a.Risk, b.Risk))
}

// paretoFront returns the paths that no other dominates, from shortest to safest.
func paretoFront(paths []Path) []Path {
	slices.SortStableFunc(paths, byCostThenRisk)
	front := paths[:1]
	for _, p := range paths[1:] {
		if p.Risk < front[len(front)-1].Risk {
			front = append(front, p)
		}
	}
	return front
}

// shortcut jumps from each vertex to the furthest that it can reach without going deeper into any
// obstacle than the path does somewhere anyway.
func (q *query[O]) shortcut(p Path, connects map[[2]int]bool) []int {
	free := func(u, v int) bool {
		ok, tried := connects[[2]int{u, v}]
		if !tried {
			ok = q.robot.Connects(q.config(u), q.config(v))
			connects[[2]int{u, v}] = ok
		}
		deeper := func(x exposure) bool { return x.risk > p.estimates[x.obstacle] }
		return ok && !slices.ContainsFunc(q.exposures(u, v), deeper)
	}
	last := len(p.Vertices) - 1
	kept := []int{p.Vertices[0]}
	for i := 0; i < last; {
		to := i + 1
		if free(p.Vertices[i], p.Vertices[last]) {
			to = last
		}
		for j := to + 1; j < last && j <= to+lookPast; j++ {
			if free(p.Vertices[i], p.Vertices[j]) {
				to = j
			}
		}
		kept = append(kept, p.Vertices[to])
		i = to
	}
	return kept
}
