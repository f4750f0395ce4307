"""A simulated robot and an rclpy client for the nodes. Run it with `make demo`."""
