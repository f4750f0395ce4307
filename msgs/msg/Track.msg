# One obstacle that may move.

# Unique within the array, and kept from one array to the next. An empty or repeated id is numbered.
string id
# The outline in metres, where the obstacle was at the array's stamp. One point will do, with a margin.
geometry_msgs/Point[] footprint
# How far the footprint is grown, in metres. 0 or more.
float64 margin
# Of the footprint's position, in square metres: xx, xy, yx, yy. Zero means "not given".
float64[4] covariance
# Over the ground, in metres a second, along the axes of the array's frame.
geometry_msgs/Vector3 velocity
# Of the velocity: xx, xy, yx, yy. If both are zero, the obstacle stands still.
float64[4] velocity_covariance
