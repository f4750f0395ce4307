# Three people walk across the robot's way, and a crate stands beside it. The trade-off is between risk and time.
version: 1
robot: {radius: 0.22, speed: 1.0}
risk: {bound: tight, tail_dof: 4}
prediction: {horizon: 5}
roadmap: {bounds: [0, 0, 9, 7], samples: 300}
obstacles:
  - {id: from the north, footprint: [[3.0, 6.2]], margin: 0.25, covariance: [0.0025, 0, 0, 0.0025],
     velocity: [0, -1.3], velocity_covariance: [0.02, 0, 0, 0.02]}
  - {id: from the south, footprint: [[4.2, 0.3]], margin: 0.25, covariance: [0.0025, 0, 0, 0.0025],
     velocity: [0.1, 0.9], velocity_covariance: [0.02, 0, 0, 0.02]}
  - {id: oncoming, footprint: [[8.6, 5.6]], margin: 0.25, covariance: [0.0025, 0, 0, 0.0025],
     velocity: [-0.9, -0.1], velocity_covariance: [0.01, 0, 0, 0.01]}
  - {id: crate, footprint: [[6, 2.4], [6.8, 2.4], [6.8, 3.2], [6, 3.2]], covariance: [0.01, 0, 0, 0.01]}
start: [1, 3.5]
goal: [8, 3.5]
