/shadow_tracker:
  ros__parameters:
    detections:
      fallback_sigma: 0.2
      max_size: 4.0
    global_frame: map
    roadmap:
      wall_threshold: 80
    robot:
      radius: 0.3
    robot_frame: base_link
    transform_timeout: 0.3
    use_sim_time: false
