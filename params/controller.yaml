# For a robot that controller_node drives: see docs/reference/controller.md. All three nodes load this after nav2.yaml.
/**:
  ros__parameters:
    controller:
      enabled: true  # the planner then routes among what stands still
      frequency: 20.0
      delay: 0.1  # seconds from a command to the wheels, through Nav2's smoother and collision monitor
      xy_goal_tolerance: 0.25
      yaw_goal_tolerance: 0.25
      patience: 10.0
    robot:
      may_wait: false  # the controller waits by itself
    prediction:
      hidden: 0.05  # slow down at doors and blind corners
    roadmap:
      layers: [keepout]  # a costmap would make a wall of every place that a person has been in
