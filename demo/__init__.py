"""A simulated robot and an rclpy client for the planner. Run it with `make demo`."""
