/shadow_planner:
  ros__parameters:
    detections:
      fallback_sigma: 0.15
      max_size: 4.0
    global_frame: site
    markers:
      roadmap: true
    obstacles:
      max_age: 1000.0
    planner_ids:
    - GridBased
    - Shadows
    replay:
      directory: replays
      slow: 0.0
    roadmap:
      bounds:
      - 0.25
      - 0.25
      - 11.75
      - 7.75
      edges_file: ''
      samples: 150
      seed: 4
      unknown_is_free: true
      vertices_file: ''
    robot:
      radius: 0.18
    robot_frame: base_footprint
    search:
      eps_length: 0.001
      eps_risk: 0.0
      max_memory: 256
      time_limit: 30.0
    selection:
      keep_route: 0.05
      max_risk: 0.02
    transform_timeout: 0.5
    use_sim_time: true

