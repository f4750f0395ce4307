# A cart of 1.2 m by 0.56 m passes uncertain pallets, lines up for a door of 0.8 m, and parks beyond it.
version: 1
robot:
  type: polygon
  footprint: [[0.9, 0.28], [-0.3, 0.28], [-0.3, -0.28], [0.9, -0.28]]  # about its rear axle
  min_turning_radius: 0.8
map: maps/bay.yaml
obstacles:
  - {id: scanned, footprint: [[2.6, 2.5], [3.8, 2.5], [3.8, 3.3], [2.6, 3.3]], covariance: [0.0025, 0, 0, 0.0025]}
  - {id: glimpsed, footprint: [[4.9, 1.1], [6.1, 1.1], [6.1, 1.9], [4.9, 1.9]], covariance: [0.04, 0, 0, 0.04]}
  - {id: by the door, footprint: [[5.2, 5.1], [6.4, 5.1], [6.4, 5.9], [5.2, 5.9]], covariance: [0.0144, 0, 0, 0.0144]}
  - {id: beyond, footprint: [[8.3, 1.7], [9.1, 1.7], [9.1, 2.9], [8.3, 2.9]], covariance: [0.0225, 0, 0, 0.0225]}
start: [1, 1, 0]
goal: [10.6, 1.4, -1.5708]
