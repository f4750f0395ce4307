// Package tuned is the fast solver for risk against length. docs/internals/algorithm.md proves its rules.
//
// # Words
//
// A label is a path from one end of the query. Its length includes the shortest way to the other end,
// as A*'s f does. Its weight is -ln(1 - risk), which adds up over obstacles. Its state is the deepest
// level that it has touched of each obstacle. Its budget is the length from which a path of its weight
// is already covered, within ε, by a known solution.
//
// # One query
//
// Take a hall with a post in the middle. The post's inner shadow has risk 0.4 and its outer one 0.04.
// The straight path is 10 m at risk 0.4, the one through the outer shadow 10.3 m, and the one round
// both 11 m.
//
//  1. [Solve] (solve.go) takes a solver from the pool. It converts lengths and weights to fixed point,
//     and lists for each edge the obstacles that it touches (model.go).
//
//  2. Dijkstra's algorithm runs from both ends, which gives each direction its heuristic (trees.go,
//     direction.go). The shortest path, 10 m at 0.4, is the first solution in the front (front.go).
//     Any hints follow it.
//
//  3. For each obstacle on that path, a bottleneck search finds the risk that no path can avoid, and
//     takes it out of the search (unavoidable.go). Here a path can miss the post, so there is none.
//
//  4. Two runs of A* on length + λ·weight give the first paths, among them a safest one: 11 m at risk 0
//     (first.go). Now every label has a finite budget, and the exact search begins (schedule.go). If no
//     path were known to be the safest, it would first ignore length and find one.
//
//  5. A forward and a backward pass each run for a round, on two threads (bidirectional.go). A pass
//     takes the lightest waiting state (states.go), at first "nothing touched", and runs A* inside it
//     (pass.go). An arc into the outer shadow leads to a heavier state, so that label is deferred. An
//     arc into the inner shadow is dropped, since at 0.4 the budget is 10 m and no path is shorter.
//
//  6. Before a label is opened, it is tested against the closed labels at its vertex
//     (dominance.go, closed.go). Once past the post, a label of risk 0.04 cannot touch it again within
//     its budget (reach.go). Any label there that is no longer and no riskier in total then dominates it.
//
//  7. Each pass stops halfway. After the round, the labels that meet at a vertex are joined into paths
//     (join.go), which gives 10.3 m at 0.04. The two passes then share their solutions.
//
//  8. When both passes have finished a weight, all lighter paths are covered. The query ends when that
//     holds for every weight.
//
// # A hard query
//
// In a crowd the exact search does not end within its first turn (schedule.go), because a label knows
// nothing of the risk that is still to come.
//
//  1. Wavefronts from both ends find lower bounds on length + λ·weight, for several multipliers λ
//     (bounds.go, wavefront.go). A gap is a region that the front does not cover. From then on, a
//     label's budget comes from the gaps in which it may still end, and without one it is dropped (gaps.go).
//
//  2. The fewer and smaller the gaps, the more is dropped. So a quick approximation fills the front with
//     good paths, and then searches at a larger ε prove a part of the promise (stages.go).
//
//  3. The exact search goes on. Wherever the query is stopped, it states the ε that is proved (proof.go).
//
// # Where each rule of docs/internals/algorithm.md is
//
//	Fixed point                 model.go: setLengths, setWeights
//	Heuristics of a replan      trees.go
//	Budget                      front.go: cover, budget; pass.go: withinBudget
//	Unavoidable risk            unavoidable.go
//	Order of states             states.go; keys.go finds equal states
//	Potentials                  potentials.go
//	Obstacles out of reach      dominance.go: dominated; reach.go finds them
//	Signatures                  scan.go, scan_amd64.s, scan_arm64.s
//	Triangles                   triangles.go
//	Meeting halfway             pass.go: expand, withinBudget; join.go; meeting.go
//	The least risk comes first  bidirectional.go: begin, round
//	The risk still to come      wavefront.go, surroundings.go; bounds.go chooses the multipliers
//	Gaps                        gaps.go
//	First paths                 first.go
//	Stages                      schedule.go, stages.go
//	What is proved              proof.go
//	Threads                     bidirectional.go: round
package tuned
