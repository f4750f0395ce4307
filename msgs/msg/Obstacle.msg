# One obstacle. It has either shadows, or a footprint with its covariance.

# Unique within the array. Keep it from one message to the next, and an unchanged obstacle costs
# nothing to update. An empty id stands for "#" and the obstacle's index.
string id
# They need not be nested. A path takes the worst one that it touches.
Shadow[] shadows
# The outline in metres, at the mean position.
geometry_msgs/Point[] footprint
# Of the footprint's position, in square metres: xx, xy, yx, yy. Zero means "not given", and is
# refused with a footprint.
float64[4] covariance
