# All obstacles. Each array replaces the one received before it, whatever their stamps.

# The frame of the points and covariances, and when they were there. An empty frame is the global
# one, and a zero stamp takes the latest transform.
std_msgs/Header header
# Empty means that there are none.
Obstacle[] obstacles
