package search_test

import (
	"context"
	"fmt"
	"log"

	"github.com/shadowplan/shadowplan/search"
)

// A tracked rover wears its left and right tracks unevenly, and must be serviced when the worse one
// is spent. Wear per track is hidden; the user trades the worse of the two against time.
func ExampleSolve() {
	edges := [][2]int32{{0, 1}, {0, 1}, {1, 2}, {0, 2}}
	left := []float64{4, 0, 0, 1}
	right := []float64{0, 3, 4, 1}
	minutes := []float64{5, 5, 5, 30}
	graph, err := search.NewDigraph(3, edges)
	if err != nil {
		log.Fatal(err)
	}
	toGoal := graph.DistancesTo(2, minutes)

	rover := search.Problem[float64]{
		Graph: graph, Start: 0, Goal: 2,
		Initial: []float64{0, 0, 0}, // left, right, time
		Extend: func(h []float64, e int) bool {
			h[0], h[1], h[2] = h[0]+left[e], h[1]+right[e], h[2]+minutes[e]
			return true
		},
		Objectives: 2,
		Aggregate:  func(costs, h []float64) { costs[0], costs[1] = max(h[0], h[1]), h[2] },
		Heuristic: func(h []float64, v int) bool {
			h[2] += toGoal.From(v)
			return true
		},
		// Dominates defaults to "no larger in any hidden objective".
	}
	for _, o := range []search.Options{{Algorithm: search.NAMOA}, {Algorithm: search.Apex}, {Baseline: true}} {
		result, err := search.Solve(context.Background(), rover, o)
		if err != nil {
			log.Fatal(err)
		}
		for _, p := range result.Paths {
			fmt.Printf("wear %v in %v min by edges %v; ", p.Costs[0], p.Costs[1], p.Edges)
		}
		fmt.Println("complete:", result.Complete)
	}
	// Output:
	// wear 1 in 30 min by edges [3]; wear 4 in 10 min by edges [0 2]; complete: true
	// wear 1 in 30 min by edges [3]; wear 4 in 10 min by edges [0 2]; complete: true
	// wear 1 in 30 min by edges [3]; wear 4 in 10 min by edges [0 2]; complete: true
}
