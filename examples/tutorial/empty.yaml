version: 1
robot: {type: disc, radius: 0.22}
map: store.yaml
start: [1, 2]
goal: [11, 2]
