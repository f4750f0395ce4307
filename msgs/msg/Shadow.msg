# A region, with a bound on the chance of collision for a path that touches it.

# The corners in metres, convex or not, in either winding. One point makes a disc.
geometry_msgs/Point[] polygon
# How far the polygon is grown, in metres. 0 or more.
float64 margin
# From 0 to 1. A shadow of risk 1 is a wall.
float64 risk
