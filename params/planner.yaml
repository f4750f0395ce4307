# The defaults. docs/reference/settings.md lists every parameter; `ros2 param describe` gives their ranges.
/**:
  ros__parameters:
    global_frame: map
    robot_frame: base_link
    robot:
      radius: 0.22
      clearance: 0.2
    risk:
      bound: shadow
      tail_dof: 0.0
    roadmap:
      samples: 5000
      seed: 1
      # The node waits for a map. To plan in an open rectangle instead:
      # bounds: [0.0, 0.0, 20.0, 12.0]
    search:
      eps_risk: 0.01
      eps_length: 0.01
      time_limit: 0.25
    selection:
      max_risk: 0.05
    obstacles:
      max_age: 0.0
