// Package search finds Pareto sets of paths with objective aggregation, after Peer, Weiss,
// Alterovitz and Salzman, "Generalizing Multi-Objective Search via Objective-Aggregation Functions".
//
// A partial path carries hidden objectives, such as the risk taken from each obstacle. An extension
// function adds an edge to them, and an aggregation function maps them to the few solution
// objectives that a user trades off, such as total risk and length. Two paths to one vertex are
// compared on the hidden objectives, and a path is compared with the solutions on the aggregate.
// All objectives are minimised.
//
// Define a [Problem] and call [Solve] to get NAMOA*-dr or A*pex, with aggregation or as the paper's
// baseline. Two problems come ready-made, each with a tuned solver as well: [SolveRisk] for obstacle
// uncertainty and [SolveSum] for additive costs.
//
// A set is ε-approximate when every path's costs c have a returned path with costs at most
// (1+ε)·c in each objective. [Result.Complete] is true only when that is proved. A search that its
// context or its memory cap stops still returns valid paths at their true costs, and
// [Result.EpsProved] says which ε they are proved for.
package search
