"""A simulated robot and an rclpy client for the two nodes. Run it with `make demo`."""
