"""Drives the trips under real Nav2, which must be sourced: python -m tests.drives.nav2 STOCK_PARAMS.

It starts the node through its launch file, and Nav2's servers with the stock parameters. The robot is simulated here,
in real time, with exact odometry and a laser.
"""

import argparse
import contextlib
import math
import os
import signal
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import yaml
from action_msgs.msg import GoalStatus
from geometry_msgs.msg import Twist
from nav2_msgs.action import NavigateThroughPoses, NavigateToPose
from nav2_msgs.srv import ClearEntireCostmap
from nav_msgs.msg import OccupancyGrid, Odometry
from rclpy.action import ActionClient
from sensor_msgs.msg import LaserScan
from shadow_planner.msg import ParetoSet
from tf2_msgs.msg import TFMessage
from vision_msgs.msg import Detection3DArray

from demo import messages, world
from demo.session import LATCHED, RELIABLE, Client, installed, private_domain
from tests.drives import trips

PURE_PURSUIT = {"plugin": "nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController"}
STEERING = {"use_rotate_to_heading": False, "allow_reversing": True}
SERVERS = {"controller_server": "nav2_controller", "planner_server": "nav2_planner"}
SERVERS |= {"behavior_server": "nav2_behaviors", "bt_navigator": "nav2_bt_navigator"}
BEAMS, RANGES = np.linspace(-np.pi, np.pi, 360, endpoint=False), np.arange(0.1, 3.5, 0.025)


class Robot:
    """Follows cmd_vel, and publishes what a robot with a localiser, a laser and a detector would."""

    walls = staticmethod(trips.walls)

    def __init__(self, client, o, trip):
        self.client, self.sensors, self.turning_radius = client, o.sensors, o.turning_radius
        self.command, self.commanded, self.moved, self.ticks = Twist(), 0.0, time.time(), 0
        self.begin(trip)
        client.node.create_subscription(Twist, "cmd_vel", self.take, 1)
        client.node.create_timer(1 / 30, self.tick)

    def begin(self, trip):
        self.trip, self.pose, self.trail = trip, trip.start.copy(), [trip.start[:2]]

    def take(self, command):
        self.command, self.commanded = command, time.time()

    def send(self, topic, message):
        self.client.publisher(topic, type(message)).publish(message)

    def tick(self):
        now = time.time()
        twist = self.command if now - self.commanded < 0.5 else Twist()
        speed, yaw = twist.linear.x, self.pose[2]
        self.pose += (now - self.moved) * np.array([speed * math.cos(yaw), speed * math.sin(yaw), twist.angular.z])
        self.moved, self.ticks = now, self.ticks + 1
        base = messages.transform("base_link", messages.pose(*self.pose, frame="odom", stamp=now))
        localiser = messages.transform("odom", messages.pose(0, 0, stamp=now + 1))  # dated ahead, as by AMCL
        self.send("tf", TFMessage(transforms=[*localiser.transforms, *base.transforms]))
        odometry = Odometry(header=messages.header("odom", now), child_frame_id="base_link")
        odometry.twist.twist = twist
        self.send("odom", odometry)
        self.sense(now, speed)

    def sense(self, now, _speed):
        if self.ticks % 6 == 0:
            self.trail.append(self.pose[:2].copy())
            seen = self.trip.detect(self.pose[:2], now)
            self.send("detections", seen if "detector" in self.sensors else Detection3DArray(header=seen.header))
            self.send("scan", self.scan(now))

    def report(self, via):
        to_wall, to_box = self.trip.room(self.trail)
        missed = max((np.linalg.norm(self.trail - p[:2], axis=1).min() for p in via), default=0)
        return f"{to_wall:.2f} m from walls, {to_box:.2f} m from boxes, {missed:.2f} m from waypoints"

    def scan(self, stamp):
        headings = np.column_stack([np.cos(BEAMS + self.pose[2]), np.sin(BEAMS + self.pose[2])])
        points = self.pose[:2] + RANGES[:, None, None] * headings
        cells = ((points - trips.ORIGIN) / trips.RESOLUTION).astype(int).clip(0, np.array(self.walls().shape[::-1]) - 1)
        hits = self.walls()[cells[..., 1], cells[..., 0]]
        if "laser" in self.sensors:
            for centre, size in zip(self.trip.centres, self.trip.sizes, strict=True):
                hits = hits | (np.abs(points - centre) < size / 2).all(-1)
        scan = LaserScan(header=messages.header("base_link", stamp), range_min=0.1, range_max=4.0)
        scan.angle_min, scan.angle_max, scan.angle_increment = BEAMS[0], BEAMS[-1], BEAMS[1] - BEAMS[0]
        scan.ranges = np.where(hits.any(0), RANGES[hits.argmax(0)], 3.9).tolist()  # too far to be marked
        return scan


class Cart(Robot):
    """Is a rectangle, in two rooms. With a turning radius, it can steer a quarter more tightly than is planned."""

    walls = staticmethod(trips.two_rooms)

    def begin(self, trip):
        super().begin(trip)
        self.poses, self.reversed = [], 0.0

    def take(self, command):
        if self.turning_radius:
            most = 1.25 * abs(command.linear.x) / self.turning_radius
            command.angular.z = float(np.clip(command.angular.z, -most, most))
        super().take(command)

    def sense(self, now, speed):
        super().sense(now, speed)
        self.poses.append(self.pose.copy())
        self.reversed += max(-speed, 0) / 30

    def report(self, _via):
        corners = np.array(trips.CART) @ [1, 1j]
        rim = np.linspace(corners, np.roll(corners, 1), 40).ravel()
        cells = trips.ORIGIN + (np.argwhere(self.walls())[:, ::-1] + 0.5) * trips.RESOLUTION
        to_wall = to_box = np.inf
        for x, y, yaw in self.poses:
            near = cells[np.linalg.norm(cells - (x, y), axis=1) < 1]
            for z in complex(x, y) + rim * np.exp(1j * yaw) if len(near) else []:
                to_wall = min(to_wall, trips.gap_to_boxes((z.real, z.imag), near, trips.RESOLUTION).min())
        for x, y, yaw in self.poses[::6]:
            for z in complex(x, y) + rim * np.exp(1j * yaw):
                to_box = min(to_box, trips.gap_to_boxes((z.real, z.imag), self.trip.centres, self.trip.sizes).min())
        off = abs(math.remainder(self.pose[2] - self.trip.goal[2], math.tau))
        return f"{to_wall:.3f} m from walls, {to_box:.2f} m from boxes; {self.reversed:.1f} m back, {off:.2f} rad off"


class RobotAmongPeople(Robot):
    """Has only a laser, in the demo's hall. The people take no notice of it, even while it stands."""

    def begin(self, trip):
        super().begin(trip)
        self.scene, self.began, self.rooms = trip.scene, time.time(), []

    def sense(self, now, speed):
        if self.ticks % 3 == 0:
            self.trail.append(self.pose[:2].copy())
            self.rooms.append((*self.scene.room(self.pose[:2], now - self.began), speed))
            ranges = self.scene.ranges(self.pose[:2], self.pose[2], now - self.began)
            self.send("scan", messages.scan(ranges, world.REACH, "base_link", now))

    def report(self, _via):
        to_people, to_things, speeds = np.array(self.rooms).T
        touches = (to_people[1:] <= 0) & (to_people[:-1] > 0)
        return (
            f"{to_things.min():.2f} m from walls and crates, {to_people.min():.2f} m from people; "
            f"{touches.sum()} touches, {(touches & (speeds[1:] > 0.05)).sum()} of them while driving"
        )


def parameters(o):
    """Returns Nav2's stock parameters, with the controller and the trees that were asked for."""
    stock = yaml.safe_load(
        o.stock.read_text().replace(": /scan", f": /{o.namespace}/scan").replace(": /odom", ": odom")
    )
    stock["global_costmap"]["global_costmap"]["ros__parameters"]["static_layer"]["map_topic"] = f"/{o.namespace}/map"
    if o.controller == "pursuit":
        stock["controller_server"]["ros__parameters"]["FollowPath"] = PURE_PURSUIT
    if o.among == "doors":
        for name in ("local_costmap", "global_costmap"):
            stock[name][name]["ros__parameters"]["footprint"] = str(trips.CART)
    if o.turning_radius:
        stock["controller_server"]["ros__parameters"]["FollowPath"] = PURE_PURSUIT | STEERING
    navigator = stock["bt_navigator"]["ros__parameters"]
    navigator["wait_for_service_timeout"] = 10000
    navigator["default_server_timeout"] = o.server_timeout
    if o.trees == "own":
        for key, name in [("to_pose", "navigate_to_pose"), ("through_poses", "navigate_through_poses")]:
            navigator[f"default_nav_{key}_bt_xml"] = str(installed(f"share/shadow_planner/params/{name}.xml"))
    elif o.trees != "stock":
        navigator["default_nav_to_pose_bt_xml"] = o.trees
    stock["lifecycle_manager"] = {"ros__parameters": {"autostart": True, "node_names": list(SERVERS)}}
    return {o.namespace: stock}


def own_parameters(o):
    """Returns the node's parameters: the shipped ones, with the cart if that is to be driven."""
    own = yaml.safe_load((o.params or installed("share/shadow_planner/params/nav2.yaml")).read_text())
    if o.among == "doors":
        cart = {"type": "polygon", "footprint": str(trips.CART), "min_turning_radius": o.turning_radius}
        own["/**"]["ros__parameters"]["robot"] |= cart | {"forward_only": not o.turning_radius}
    return own


@contextlib.contextmanager
def stack(o, domain):
    """Runs the node and Nav2, with their output in the log."""
    with tempfile.TemporaryDirectory() as folder, o.log.open("w") as log:
        stock, own = Path(folder, "nav2.yaml"), Path(folder, "planner.yaml")
        stock.write_text(yaml.safe_dump(parameters(o)))
        own.write_text(yaml.safe_dump(own_parameters(o)))
        launch = ["ros2", "launch", "shadow_planner", "nav2.launch.py", f"namespace:={o.namespace}", f"rviz:={o.rviz}"]
        launch += [f"tracker:={o.among == 'people'}", f"params_file:={own}"]
        commands = [[*launch, f"replace_planner_server:={not o.beside}"]]
        common = ["--ros-args", "--params-file", str(stock), "-r", f"__ns:=/{o.namespace}"]
        common += ["-r", "/tf:=tf", "-r", "/tf_static:=tf_static"]
        for name, package in (SERVERS | {"lifecycle_manager": "nav2_lifecycle_manager"}).items():
            if o.beside or name != "planner_server":
                commands.append([str(installed(f"lib/{package}/{name}")), *common])
        env = os.environ | {"ROS_DOMAIN_ID": str(domain)}
        running = [subprocess.Popen(c, env=env, stdout=log, stderr=log, start_new_session=True) for c in commands]
        try:
            yield
        finally:
            for process in running:
                os.killpg(process.pid, signal.SIGKILL)


def drive(client, robot, action, trip, via):
    """Returns whether Nav2 says that the robot has arrived, and how long that took."""
    robot.begin(trip)
    client.idle(1.5)
    for name in ("local", "global"):
        client.call(f"{name}_costmap/clear_entirely_{name}_costmap", ClearEntireCostmap)
    client.idle(1.5)
    poses = [messages.pose(*p) for p in [*via, trip.goal]]
    goal = NavigateThroughPoses.Goal(poses=poses) if via else NavigateToPose.Goal(pose=poses[0])
    began, handle = time.time(), client.result(action.send_goal_async(goal))
    result = handle.get_result_async()
    try:
        client.wait(result.done, patience=240)
    except TimeoutError:
        client.result(handle.cancel_goal_async())
    return client.result(result).status == GoalStatus.STATUS_SUCCEEDED, time.time() - began


def options():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stock", type=Path, help="nav2_bringup's nav2_params.yaml")
    parser.add_argument("--among", choices=["walls", "boxes", "people", "doors"], default="boxes")
    parser.add_argument("--turning-radius", type=float, default=0.0, help="of the cart, among doors")
    parser.add_argument("--seeds", type=int, nargs="+", default=range(20))
    parser.add_argument("--controller", choices=["pursuit", "mppi"], default="pursuit")
    parser.add_argument("--trees", default="own", help="own, stock, or the file of a tree")
    parser.add_argument("--server-timeout", type=int, default=20, help="milliseconds, for the stock trees")
    parser.add_argument("--sensors", nargs="+", choices=["detector", "laser"], default=["detector"], help="see boxes")
    parser.add_argument("--beside", action="store_true", help="run planner_server too")
    parser.add_argument("--waypoints", action="store_true", help="go through two more poses")
    parser.add_argument("--params", type=Path, help="the node's, if not the shipped ones")
    parser.add_argument("--namespace", default="robot")
    parser.add_argument("--rviz", action="store_true")
    parser.add_argument("--log", type=Path, default=Path(".build/nav2.log"))
    return parser.parse_args()


def main():
    o, arrivals = options(), 0
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that Nav2 is stopped too
    with private_domain() as domain, contextlib.closing(Client(domain, o.namespace)) as client, stack(o, domain):
        among, in_hall = getattr(trips, f"among_{o.among}"), o.among == "people"
        robot = {"people": RobotAmongPeople, "doors": Cart}.get(o.among, Robot)(client, o, among(o.seeds[0]))
        sets = client.listen("action_set", ParetoSet, RELIABLE)
        floor = messages.occupancy(world.hall(), world.RESOLUTION) if in_hall else trips.as_map(robot.walls())
        client.publisher("map", OccupancyGrid, LATCHED).publish(floor)
        client.wait(lambda: b"Managed nodes are active" in o.log.read_bytes(), "Nav2", 90)
        kind = (NavigateThroughPoses, "navigate_through_poses") if o.waypoints else (NavigateToPose, "navigate_to_pose")
        action = ActionClient(client.node, *kind)
        client.wait(action.server_is_ready)
        for seed in o.seeds:
            trip = among(seed)
            via = trip.waypoints() if o.waypoints else []
            sets.clear()
            arrived, seconds = drive(client, robot, action, trip, via)
            arrivals += arrived
            length = np.linalg.norm(np.diff(robot.trail, axis=0), axis=1).sum()
            print(
                f"trip {seed}: {'arrived' if arrived else 'FAILED'} in {seconds:.0f} s and {length:.1f} m;",
                f"{sum(s.selected < 0 for s in sets)} of {len(sets)} plans refused;",
                robot.report(via),
                flush=True,
            )
    print(f"{arrivals} of {len(o.seeds)} arrived")


if __name__ == "__main__":
    main()
