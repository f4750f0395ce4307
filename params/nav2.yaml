# For a robot that runs Nav2: see docs/nav2.md.
/**:
  ros__parameters:
    robot:
      radius: 0.22  # at least the costmaps' robot_radius
      clearance: 0.2  # more than the controller strays from a path
    search:
      time_limit: 0.25  # the trees replan once a second
    selection:
      max_risk: 0.05
    obstacles:
      max_age: 2.0  # abort goals if the detector falls silent
    planner_ids: [GridBased]
