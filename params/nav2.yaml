# For a robot that runs Nav2: see docs/guides/nav2.md.
/**:
  ros__parameters:
    pose:
      max_age: 2.0  # abort goals if TF falls silent
      # sigma_scale: 0.3  # count the error that amcl_pose states; stock AMCL states about three times its own
    robot:
      radius: 0.22  # at least the costmaps' robot_radius
      drive: differential  # or holonomic, if it can move sideways
      # For a robot that is not round (docs/concepts/polygon.md):
      # type: polygon
      # footprint: "[[0.6, 0.28], [-0.6, 0.28], [-0.6, -0.28], [0.6, -0.28]]"  # as the costmaps have it
      # min_turning_radius: 0.0  # for a car, a quarter more than its own
      # forward_only: true  # unless the controller may reverse
      clearance: 0.3  # from walls; pure pursuit cuts a tighter bend round a post
      tracking_error: 0.1  # from shadows; how far the controller cuts a bend
      speed: 0.5  # the controller's own, such as desired_linear_vel; paths among people are timed by it
      acceleration: 2.5  # so that a path among people begins the way that the robot is going
      turn_rate: 1.9  # as the controller and the velocity smoother have these
      turn_acceleration: 3.2
      may_wait: true  # hold the robot through speed_limit while someone passes
    prediction:
      horizon: 1.0  # seconds for which the risk holds; more than passes between two plans
      fade: 2.0  # so that the choice minds what comes later too
      walls: true
    tracks:
      velocity_sigma: 0.2  # real people change their pace and their heading
      velocity_scale: 2.0  # and most of all while they are turning
    risk:
      bound: tight  # so that max_risk is close to the true chance
      tail_dof: 4.0  # real detectors' errors have heavy tails
    roadmap:
      layers: [global_costmap, local_costmap, keepout]
    search:
      time_limit: 0.25  # the trees replan twice a second
    selection:
      risk_weight: 20.0  # drive 20 cm further to avoid a chance of 1 %
      max_risk: 0.05  # the ceiling, which is reached only where there is no better way
      leave_shadows: true
      horizon: 2.0  # more than the robot drives between two plans, and then needs to stop
      # error_growth: 0.3  # for a detector whose error grows by 30 % with each metre, as a camera's may
      goal_tolerance: 0.5
      yaw_tolerance: 0.25  # so that a car which is a little off near its goal does not drive a loop; the goal checker's adds to it
      clearance_detour: 5.0
      keep_route: 0.1
    obstacles:
      max_age: 2.0  # abort goals if the detector falls silent
    planner_ids: [GridBased]
