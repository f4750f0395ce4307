// Package tuned is the fast solver for risk against length. docs/algorithm.md describes it and
// proves its pruning rules.
//
// A query is converted to fixed point (model.go) and relieved of what every path must pay
// (floors.go). Two passes (pass.go, states.go) then search from the two ends and meet halfway
// (pair.go, join.go), pruning labels against each other (dominance.go) and against the solutions
// so far (front.go). solve.go alternates the passes that prove with quick ones that only guess.
package tuned
