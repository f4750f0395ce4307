version: 1
robot: {radius: 0.1}
map: maps/colour.yaml
roadmap: {samples: 80, unknown_is_free: true}
start: [0.5, 0.5]
goal: [3.5, 0.5]
