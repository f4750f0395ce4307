// Package robot has the bodies that shadowplan plans for: a [Disc], a wheeled [Polygon], a planar [Arm], and the [CRISP]
// continuum robot. Each is a roadmap.Space, and gives the shadow level of a whole motion, which
// makes it a planner.Robot. The planner package shows how to add another.
package robot
