// Package planner is where a program starts: a roadmap, a robot and obstacles go in, and the
// trade-off between risk and length comes out.
//
// [New] makes a [Planner], an immutable snapshot. [Planner.With] returns another for a new list of
// obstacles, rebuilding the edge risks of only those that changed, so a program can keep the latest
// in an atomic pointer while queries still run on older ones. [Planner.Plan] answers a query.
//
// [NewPlanar] makes one for a round robot in the plane. It gives each obstacle vertices of its own, and
// pulls paths taut and clear of the walls. [NewSteered] builds on that for a wheeled robot of any shape.
//
// [Planner.Choose] also selects one path, by the rules that the ROS 2 node uses: it plans through
// further stops, moves an occupied goal within a tolerance, and keeps to the route of the last plan. An [Account]
// prices a path from elsewhere by the same rules.
//
// If an obstacle has a velocity, the search is over place and time, and each path has its [Path.Times]. See [Timing].
//
// A new kind of robot implements [Robot], over the obstacles of package shadows or its own.
package planner
