# A shadow_planner/ObstacleArray for `ros2 topic pub`, with the obstacles of cluttered.yaml.
header: {frame_id: map}
obstacles:
  - id: pallet
    footprint: [{x: 5, y: 1.3}, {x: 6.2, y: 1.3}, {x: 6.2, y: 2.1}, {x: 5, y: 2.1}]
    covariance: [0.09, 0, 0, 0.09]
  - id: worker
    shadows:
      - {polygon: [{x: 8.5, y: 1.6}], margin: 0.3, risk: 1}
      - {polygon: [{x: 8.5, y: 1.6}], margin: 0.6, risk: 0.2}
      - {polygon: [{x: 8.5, y: 1.6}], margin: 1.0, risk: 0.01}
