# A five-link arm reaches for a milk carton at the back of a refrigerator shelf, seen from above.
# Each of the 12 boxes has a Gaussian position, which gives it 30 shadows.
version: 1
robot:
  type: arm
  base: [0, 0]
  links: [0.26, 0.24, 0.2, 0.16, 0.12]
  radius: 0.01
  limits: [[-0.2, 3.0], [-2.2, 1.6], [-2.0, 1.6], [-1.8, 1.6], [-1.6, 1.6]]
roadmap: {samples: 150, seed: 1}
obstacles:
  - {id: left-wall, footprint: [[-0.53, 0.55], [-0.5, 0.55], [-0.5, 1.11], [-0.53, 1.11]], covariance: [0.0009, 0, 0, 0.0009]}
  - {id: right-wall, footprint: [[0.5, 0.55], [0.53, 0.55], [0.53, 1.11], [0.5, 1.11]], covariance: [0.0009, 0, 0, 0.0009]}
  - {id: back-wall, footprint: [[-0.5, 1.08], [0.5, 1.08], [0.5, 1.11], [-0.5, 1.11]], covariance: [0.0004, 0, 0, 0.0004]}
  - {id: door, footprint: [[0.55, 0.53], [0.93, 0.23], [0.95, 0.25], [0.57, 0.55]], covariance: [0.002, 0.001, 0.001, 0.002]}
  - {id: milk, footprint: [[-0.03, 0.96], [0.05, 0.96], [0.05, 1.03], [-0.03, 1.03]], covariance: [0.0001, 0, 0, 0.0001]}
  - {id: juice, footprint: [[-0.33, 0.76], [-0.27, 0.76], [-0.27, 0.83], [-0.33, 0.83]], covariance: [0.0031, 0, 0, 0.0031]}
  - {id: butter, footprint: [[0.29, 0.71], [0.38, 0.71], [0.38, 0.76], [0.29, 0.76]], covariance: [0.0024, 0, 0, 0.0024]}
  - {id: eggs, footprint: [[-0.42, 0.9], [-0.27, 0.9], [-0.27, 1.0], [-0.42, 1.0]], covariance: [0.0016, 0, 0, 0.0016]}
  - {id: jam, footprint: [[0.25, 0.9], [0.31, 0.9], [0.31, 0.96], [0.25, 0.96]], covariance: [0.0016, 0, 0, 0.0016]}
  - {id: kettle, footprint: [[-0.61, 0.37], [-0.51, 0.37], [-0.51, 0.47], [-0.61, 0.47]], covariance: [0.0028, 0, 0, 0.0028]}
  - {id: bowl, footprint: [[0.43, 0.17], [0.53, 0.17], [0.53, 0.27], [0.43, 0.27]], covariance: [0.004, 0, 0, 0.004]}
  - {id: bag, footprint: [[-0.38, -0.45], [-0.22, -0.45], [-0.22, -0.35], [-0.38, -0.35]], covariance: [0.004, 0, 0, 0.004]}
start: [3.0, 0.2, 0, 0, 0]
goal: [1.0, 0.7, 0.4, -0.4, -0.3]
