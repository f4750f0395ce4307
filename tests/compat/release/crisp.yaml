# CRISP moves its camera across a generated cavity. It is a research model, and no medical device.
# Lengths are in metres. A shadow is all within its margin of the points.
version: 1
robot: {type: crisp, entries: [[0.0436, 0, -0.015], [0.0436, 0, 0.015]]}
roadmap: {samples: 20, seed: 1}
obstacles:
  - id: far-side
    cloud: {file: cavity.ply, scale: [0.001, 0.001, 0.001], label: 0}
    shadows: &shadows
      - {margin: 0.001, risk: 1}
      - {margin: 0.002, risk: 0.74}
      - {margin: 0.0025, risk: 0.63}
      - {margin: 0.003, risk: 0.51}
      - {margin: 0.0035, risk: 0.4}
      - {margin: 0.004, risk: 0.31}
      - {margin: 0.0045, risk: 0.22}
      - {margin: 0.005, risk: 0.16}
      - {margin: 0.0055, risk: 0.11}
      - {margin: 0.006, risk: 0.07}
      - {margin: 0.0065, risk: 0.044}
      - {margin: 0.007, risk: 0.027}
      - {margin: 0.0075, risk: 0.016}
      - {margin: 0.008, risk: 0.0088}
      - {margin: 0.009, risk: 0.0025}
      - {margin: 0.01, risk: 0.00061}
  - id: floor
    cloud: {file: cavity.ply, scale: [0.001, 0.001, 0.001], label: 1}
    shadows: *shadows
  - id: entry-side
    cloud: {file: cavity.ply, scale: [0.001, 0.001, 0.001], label: 2, entry_gap: 0.014}
    shadows: *shadows
# Places for the tip. The nearest tips on the roadmap are used.
start: [-0.012, 0, -0.035]
goal: [-0.012, 0, 0.035]
