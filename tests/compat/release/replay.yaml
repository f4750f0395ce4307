version: 1
robot: {type: disc, radius: 0.18}
map: maps/20261220-074132-4114-001.yaml
roadmap: {bounds: [0.25, 0.25, 11.75, 7.75], samples: 150, seed: 4, unknown_is_free: true}
search: {eps_risk: 0, eps_length: 0.001, time_limit: 30}
selection: {max_risk: 0.02}
obstacles:
  - id: post
    shadows:
      - polygon: [[6, 4]]
        margin: 0.5
        risk: 1
      - polygon: [[6, 4]]
        margin: 1
        risk: 0.4
      - polygon: [[6, 4]]
        margin: 1.5
        risk: 0.04
      - polygon: [[6, 4]]
        margin: 2
        risk: 0.004
  - id: 'box: 1'
    footprint: [[8, 2], [9, 2], [9, 3]]
    covariance: [0.1, 0.01, 0.01, 0.05]
start: [1, 4]
goal: [11, 1]
