version: 1
robot: {radius: 0.2, sigma: 0.03, speed: 0.8, acceleration: 1.5, constant_speed: true, may_wait: true}
risk: {bound: tight, tail_dof: 5}
prediction: {horizon: 4}
roadmap: {bounds: [0, 0, 8, 6], samples: 100, seed: 2}
obstacles:
  - {id: walker, footprint: [[3, 5.5]], margin: 0.25, covariance: [0.0025, 0, 0, 0.0025],
     velocity: [0, -0.9], velocity_covariance: [0.02, 0, 0, 0.01], age: 0.2}
start: [1, 3]
start_velocity: [0.3, 0]
history: {route: [[1, 3], [3, 4], [7, 3]], hints: [[0, 1]]}
goal: [7, 3]
