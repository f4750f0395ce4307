version: 1
robot:
  type: polygon
  footprint: [[0.5, 0.25], [-0.3, 0.25], [-0.3, -0.25], [0.5, -0.25]]
  min_turning_radius: 0.5
  forward_only: true
  clearance: 0.1
  tracking_error: 0.02
map: maps/bay.yaml
roadmap: {samples: 100, seed: 3, wall_threshold: 80}
selection: {max_risk: 0.02, goal_tolerance: 0.3, leave_shadows: true, horizon: 1.5, clearance_detour: 2, keep_route: 0.07}
obstacles:
  - {id: pallet, footprint: [[2.6, 1.2], [3.4, 1.2], [3.4, 2], [2.6, 2]], covariance: [0.01, 0, 0, 0.01]}
start: [1, 1, 0]
via: [[4.5, 3, 0.5]]
goal: [5, 5, 1.5]
