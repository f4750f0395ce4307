# CRISP in the pleural cavity that IRIS used. It is a research model, and no medical device.
# The voxels are not shipped: pass their folder with --data. They have no organ labels, so the three
# regions are cut by the planes x = 0.28 and z = 0.52, and are not anatomy.
version: 1
robot: {type: crisp}
roadmap: {samples: 1000, seed: 1}
obstacles:
  - id: deep-low
    cloud: {file: cavity_voxels.txt, scale: [0.00081, 0.00081, 0.002], box: [[0, 0, 0], [0.28, 1, 0.52]]}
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
  - id: deep-high
    cloud: {file: cavity_voxels.txt, scale: [0.00081, 0.00081, 0.002], box: [[0, 0, 0.52], [0.28, 1, 1]]}
    shadows: *shadows
  - id: entry-side
    cloud: {file: cavity_voxels.txt, scale: [0.00081, 0.00081, 0.002], box: [[0.28, 0, 0], [1, 1, 1]], entry_gap: 0.014}
    shadows: *shadows
# Places for the tip. The nearest tips on the roadmap are used.
start: [0.3052, 0.1289, 0.4774]
goal: [0.2548, 0.1378, 0.5313]
