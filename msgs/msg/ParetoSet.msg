# The trade-off between length and risk. If any obstacle moves, the time of arrival takes the place of length.

# The global frame, and when the set was made.
std_msgs/Header header
# From shortest to safest. Empty on failure.
ParetoPath[] paths
# The index of the path of least length + selection.risk_weight * risk within max_risk, or -1. A replan may keep its route
# while that is nearly as good. With selection.leave_shadows or selection.horizon, its risk may be above max_risk.
int32 selected
# True if it is proved that every path on the roadmap has one here within both factors below. With
# risk.bound, risk.tail_dof or robot.sigma, that is by the search's estimates of risk: see docs/concepts/choosing.md.
bool complete
# A path here has at most (1 + eps_risk) times the risk of the one that it stands for,
float64 eps_risk
# and at most (1 + eps_length) times its length.
float64 eps_length
# The stamp of the obstacles, detections or tracks that were used; of the last to arrive, if several were.
builtin_interfaces/Time obstacles_stamp
# Wall time spent on the request, waiting included.
builtin_interfaces/Duration planning_time
# Nav2's codes: 0 none, 200 unknown or a bad request, 202 TF, 203 start outside the map, 204 goal
# outside, 205 start occupied, 206 goal occupied, 207 no map or no fresh obstacles, 208 no path.
uint16 error_code
# The reason, for a person.
string error_msg
