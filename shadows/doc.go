// Package shadows describes obstacles whose place is uncertain, and gives the risk of a shape.
//
// A shadow is a region with a bound on the chance of collision for a path that touches it (Axelrod,
// Kaelbling and Lozano-Pérez). An obstacle's risk for a shape is the worst shadow that the shape
// touches. Risks are numbered by level: 0 is none, and level k has risk Risks()[k-1], rising with k.
// Shadows are closed sets, so touching the boundary counts, and risk 1 is a wall.
//
// In the plane, an [Obstacle] lists its shadows or has a footprint with a Gaussian position.
// [Compile] checks it and returns a [Field], which gives the exact level of a swept disc. In space,
// a [Cloud] has shadows at given distances from its points.
//
// [Field.Under] puts a field under a [Model], for a tight bound, heavy tails, or a robot with an error
// of its own. Its levels then only guide the search, and [Field.Risk] gives the risk of a whole path.
//
// The methods whose names begin with Swept do the same for a robot that is a polygon. Package robot calls them.
//
// An obstacle may have a velocity. [Field.Forecast] then gives the level and the risk of a motion in time.
package shadows
