# A loading bay in which the short way is not the safe way. Lengths are in metres.
version: 1
robot: {type: disc, radius: 0.2}
roadmap: {bounds: [0, 0, 20, 12], samples: 5000, seed: 1}
obstacles:
  # A footprint, and the covariance (xx, xy, yx, yy) of its position.
  - {id: pallet, footprint: [[4.5, 5.9], [6, 5.9], [6, 7.1], [4.5, 7.1]], covariance: [0.06, 0, 0, 0.12]}
  - {id: crate, footprint: [[5, 2.6], [6.2, 2.6], [6.2, 3.8], [5, 3.8]], covariance: [0.05, 0, 0, 0.09]}
  - {id: forklift, footprint: [[9.5, 4.8], [11.6, 5.6], [11.2, 6.7], [9.1, 5.9]], covariance: [0.3, 0.1, 0.1, 0.12]}
  - {id: drum, footprint: [[10.4, 2], [11, 2], [11, 2.6], [10.4, 2.6]], covariance: [0.1, 0, 0, 0.1]}
  # Or the shadows themselves: each is a polygon grown by a margin. One point makes a disc.
  - id: worker
    shadows:
      - {polygon: [[14.8, 6.4]], margin: 0.4, risk: 1}
      - {polygon: [[14.8, 6.4]], margin: 0.9, risk: 0.4}
      - {polygon: [[14.8, 6.4]], margin: 1.5, risk: 0.1}
      - {polygon: [[14.8, 6.4]], margin: 2.2, risk: 0.02}
  - id: rack
    shadows:
      - {polygon: [[8, 9], [13, 9], [13, 11], [12.2, 11], [12.2, 9.8], [8, 9.8]], risk: 1}
      - {polygon: [[8, 9], [13, 9], [13, 11], [12.2, 11], [12.2, 9.8], [8, 9.8]], margin: 0.4, risk: 0.01}
start: [1, 5]
goal: [19, 7]
