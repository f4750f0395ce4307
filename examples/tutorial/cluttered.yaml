version: 1
robot: {type: disc, radius: 0.22}
map: store.yaml
start: [1, 2]
goal: [11, 2]
obstacles:
  - id: pallet
    footprint: [[5, 1.3], [6.2, 1.3], [6.2, 2.1], [5, 2.1]]
    covariance: [0.09, 0, 0, 0.09]
  - id: worker
    shadows:
      - {polygon: [[8.5, 1.6]], margin: 0.3, risk: 1}
      - {polygon: [[8.5, 1.6]], margin: 0.6, risk: 0.2}
      - {polygon: [[8.5, 1.6]], margin: 1.0, risk: 0.01}
