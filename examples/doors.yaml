# A robot with no detector, which misses its path by about 8 cm. The nearer a door is, the narrower it is.
version: 1
robot: {radius: 0.22, sigma: 0.08}
risk: {bound: tight, tail_dof: 4}
map: maps/doors.yaml
start: [2, 2]
goal: [10, 2]
