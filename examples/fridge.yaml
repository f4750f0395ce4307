# A five-link arm reaches for a milk carton at the back of a refrigerator shelf, seen from above.
# Each of the 12 boxes has a Gaussian position, which gives it 30 shadows.
version: 1
robot:
  type: arm
  base: [0, 0]
  links: [0.26, 0.24, 0.2, 0.16, 0.12]
  radius: 0.01
  limits: [[-0.2, 3.0], [-2.2, 1.6], [-2.0, 1.6], [-1.8, 1.6], [-1.6, 1.6]]
roadmap: {samples: 5000, seed: 1}
obstacles:
  - {id: left-wall, footprint: [[-0.46, 0.52], [-0.43, 0.52], [-0.43, 1.08], [-0.46, 1.08]], covariance: [0.0002, 0, 0, 0.0002]}
  - {id: right-wall, footprint: [[0.43, 0.52], [0.46, 0.52], [0.46, 1.08], [0.43, 1.08]], covariance: [0.0002, 0, 0, 0.0002]}
  - {id: back-wall, footprint: [[-0.43, 1.05], [0.43, 1.05], [0.43, 1.08], [-0.43, 1.08]], covariance: [0.0002, 0, 0, 0.0002]}
  - {id: door, footprint: [[0.48, 0.5], [0.86, 0.2], [0.88, 0.225], [0.5, 0.525]], covariance: [0.0008, 0.0004, 0.0004, 0.0008]}
  - {id: milk, footprint: [[-0.03, 0.94], [0.05, 0.94], [0.05, 1.01], [-0.03, 1.01]], covariance: [0.0001, 0, 0, 0.0001]}
  - {id: juice, footprint: [[-0.27, 0.66], [-0.21, 0.66], [-0.21, 0.73], [-0.27, 0.73]], covariance: [0.0012, 0, 0, 0.0016]}
  - {id: butter, footprint: [[0.24, 0.68], [0.33, 0.68], [0.33, 0.73], [0.24, 0.73]], covariance: [0.0012, 0, 0, 0.0012]}
  - {id: eggs, footprint: [[-0.37, 0.86], [-0.22, 0.86], [-0.22, 0.96], [-0.37, 0.96]], covariance: [0.0012, 0, 0, 0.0012]}
  - {id: jam, footprint: [[0.22, 0.87], [0.28, 0.87], [0.28, 0.93], [0.22, 0.93]], covariance: [0.0012, 0, 0, 0.0012]}
  - {id: kettle, footprint: [[-0.74, 0.42], [-0.64, 0.42], [-0.64, 0.52], [-0.74, 0.52]], covariance: [0.002, 0, 0, 0.002]}
  - {id: bowl, footprint: [[0.5, 0.02], [0.6, 0.02], [0.6, 0.12], [0.5, 0.12]], covariance: [0.0016, 0, 0, 0.0016]}
  - {id: bag, footprint: [[-0.62, -0.3], [-0.46, -0.3], [-0.46, -0.2], [-0.62, -0.2]], covariance: [0.002, 0, 0, 0.002]}
start: [2.8, 0.2, 0, 0, 0]
goal: [1.0, 0.7, 0.4, -0.4, -0.3]
