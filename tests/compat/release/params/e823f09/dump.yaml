/shadow_planner:
  ros__parameters:
    autostart: false
    detections:
      fallback_sigma: 0.2
      max_size: 4.0
    global_frame: map
    markers:
      roadmap: false
    obstacles:
      max_age: 0.0
    planner_ids:
    - GridBased
    pose:
      max_age: 3.0
    prediction:
      horizon: 4.0
    replay:
      directory: ''
      slow: 1.0
    risk:
      bound: tight
      tail_dof: 5.0
    roadmap:
      bounds: []
      edges_file: ''
      layers:
      - keepout
      samples: 5000
      seed: 1
      unknown_is_free: false
      vertices_file: ''
      wall_threshold: 80
    robot:
      acceleration: 1.5
      clearance: 0.25
      footprint: '[0.6, 0.28, -0.6, 0.28, -0.6, -0.28, 0.6, -0.28]'
      forward_only: true
      may_wait: true
      min_turning_radius: 0.7
      radius: 0.3
      sigma: 0.03
      speed: 0.8
      tracking_error: 0.05
      type: polygon
    robot_frame: base_link
    search:
      eps_length: 0.01
      eps_risk: 0.01
      max_memory: 512
      time_limit: 0.25
    selection:
      clearance_detour: 2.0
      goal_tolerance: 0.3
      horizon: 1.5
      keep_route: 0.03
      leave_shadows: true
      max_risk: 0.05
    tracks:
      velocity_sigma: 0.15
    transform_timeout: 0.3
    use_sim_time: false
