# One way from start to goal.

# Waypoints only, joined by straight lines. A disc's each face the next, and the last has the goal's yaw.
# A polygon's hold the way that it faces, which is away from the next while it reverses.
# If any obstacle moves, each pose's stamp is when the robot is there, and a wait is two poses at one place.
nav_msgs/Path path
# 1 minus the product of (1 - obstacle_risks[i]). With robot.sigma it is their sum, up to 1.
float64 risk
# In metres.
float64 length
# The obstacles from which the path takes any risk.
string[] obstacle_ids
# The risk taken from each of those.
float64[] obstacle_risks
