# Crates that are known to between 4 and 50 cm. The selected path passes close to those that are well known.
version: 1
robot: {radius: 0.22}
risk: {bound: tight, tail_dof: 4}
roadmap: {bounds: [0, 0, 16, 9]}
obstacles:
  - {id: scanned, footprint: [[3.5, 4], [4.5, 4], [4.5, 5], [3.5, 5]], covariance: [0.0016, 0, 0, 0.0016]}
  - {id: glimpsed, footprint: [[6, 5.6], [6.8, 5.6], [6.8, 6.4], [6, 6.4]], covariance: [0.25, 0, 0, 0.25]}
  - {id: pallet, footprint: [[7.6, 3], [8.8, 3], [8.8, 3.8], [7.6, 3.8]], covariance: [0.01, 0, 0, 0.01]}
  # A camera knows the bearing better than the range.
  - {id: distant, footprint: [[11, 4.3], [11.7, 4.3], [11.7, 5], [11, 5]], covariance: [0.2, 0.06, 0.06, 0.04]}
  - {id: trolley, footprint: [[11.5, 1], [13, 1], [13, 2], [12.7, 2], [12.7, 1.3], [11.5, 1.3]], covariance: [0.04, 0, 0, 0.04]}
start: [1, 4.6]
goal: [15, 4.4]
