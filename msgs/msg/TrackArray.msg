# All tracks. Each array replaces the one received before it.

# The frame of the tracks, and when they were there. The planner carries them forward from that time.
# An empty frame is the global one, and a zero stamp is the time of arrival.
std_msgs/Header header
# Empty means that there are none.
Track[] tracks
