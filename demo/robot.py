"""The simulated robot as ROS knows it. It takes cmd_vel, and publishes its odometry and its laser's scans."""

import math

import numpy as np
from geometry_msgs.msg import Twist, TwistStamped
from nav_msgs.msg import Odometry

from demo import distro, messages, simulator
from demo.messages import Array
from demo.session import Client
from demo.simulator import Simulator, State


def seen_from(frame: Array, pose: Array) -> Array:
    """Returns a pose in the frame of another."""
    cos, sin, (x, y, yaw) = math.cos(frame[2]), math.sin(frame[2]), pose - frame
    return np.array([cos * x + sin * y, cos * y - sin * x, yaw])


def placed(frame: Array, pose: Array) -> Array:
    """Is the inverse of seen_from."""
    cos, sin, (x, y, yaw) = math.cos(frame[2]), math.sin(frame[2]), pose
    return frame + np.array([cos * x - sin * y, sin * x + cos * y, yaw])


class Robot:
    """Its odometry starts at the origin of odom. With a drift, that is off by so large a share of each motion."""

    def __init__(self, client: Client, world: Simulator, drift: float = 0.0) -> None:
        """Listens for commands, and keeps each."""
        self.client, self.world, self.drift = client, world, drift
        self.commands: list[Twist] = []
        self.reckoned, self._last = np.zeros(3), world.state.pose
        self.odom_on_map = world.state.pose
        kind = TwistStamped if distro.HAS_GOALS else Twist
        client.node.create_subscription(kind, "cmd_vel", lambda m: self.obey(getattr(m, "twist", m)), 100)

    def obey(self, command: Twist) -> None:
        """Passes a command to the simulator."""
        self.commands.append(command)
        self.world.command(command.linear.x, command.angular.z)

    def send(self, topic: str, message: object) -> None:
        """Publishes a message, whether or not anyone listens."""
        self.client.publisher(topic, type(message)).publish(message)

    def send_pose(self, truth: State, stamp: float, base: str = "base_link") -> None:
        """Publishes where the wheels say that it is, in TF."""
        step, self._last = seen_from(self._last, truth.pose), truth.pose
        self.reckoned = placed(self.reckoned, step * (1 + self.drift) + (0, 0, self.drift * step[0]))
        x, y, yaw = self.reckoned
        self.send("tf", messages.transform(base, messages.pose(x, y, yaw, "odom", stamp)))

    def send_localiser(self, stamp: float) -> None:
        """Publishes where odom is on the map, for a robot that has no localiser of its own."""
        x, y, yaw = self.odom_on_map
        self.send("tf", messages.transform("odom", messages.pose(x, y, yaw, stamp=stamp)))

    def send_odometry(self, truth: State, stamp: float) -> None:
        """Publishes how it moves."""
        odometry = Odometry(header=messages.header("odom", stamp), child_frame_id="base_link")
        odometry.twist.twist.linear.x, odometry.twist.twist.angular.z = map(float, truth.twist)
        self.send("odom", odometry)

    def send_scan(self, truth: State, stamp: float, frame: str = "base_link", reach: float = simulator.REACH) -> None:
        """Publishes the laser's ranges."""
        self.send("scan", messages.scan(truth.ranges, reach, frame, stamp))
