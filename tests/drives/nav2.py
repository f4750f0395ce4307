"""Drives the trips under real Nav2, which must be sourced: python -m tests.drives.nav2 STOCK_PARAMS.

It starts the node through its launch file, and Nav2's servers with the stock parameters. The robot is the simulator's,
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
from shadow_planner.msg import ParetoSet
from tf2_msgs.msg import TFMessage
from vision_msgs.msg import Detection3DArray

from demo import messages, simulator
from demo.session import LATCHED, RELIABLE, Client, installed, private_domain
from tests.drives import trips

PURE_PURSUIT = {"plugin": "nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController"}
STEERING = {"use_rotate_to_heading": False, "allow_reversing": True}
SERVERS = {"controller_server": "nav2_controller", "planner_server": "nav2_planner"}
SERVERS |= {"behavior_server": "nav2_behaviors", "bt_navigator": "nav2_bt_navigator"}
SPEED = 0.5
# Away from people the laser sees for 3.5 m. It gives no echo as a range that is too far to be marked.
SHORT_REACH, NO_ECHO, RANGE_MAX = 3.5, 3.9, 4.0


class Robot:
    """Passes cmd_vel to the simulator, and publishes what a robot with a localiser, a laser and a detector would."""

    def __init__(self, client, world, o):
        self.client, self.world, self.o = client, world, o
        self.commanded, self.moved, self.ticks = 0.0, time.time(), 0
        self.begin(o.seeds[0])
        client.node.create_subscription(Twist, "cmd_vel", self.take, 1)
        client.node.create_timer(1 / 30, self.tick)

    def begin(self, seed):
        """Among people it has only a laser, in the demo's hall. A car steers a quarter more tightly than is planned."""
        o, self.trip, self.trail = self.o, None, []
        limits = {"turningRadius": o.turning_radius / 1.25}  # the controllers keep to their own
        if o.among == "people":
            self.world.begin(SPEED, seed=seed, limits=limits)
            self.goal = np.append(self.world.goal, 0)
            return
        self.trip = getattr(trips, f"among_{o.among}")(seed)
        body = {"footprint": trips.CART} if o.among == "doors" else {}
        laser = {"reach": SHORT_REACH, "low": "laser" not in o.sensors}
        self.world.begin(SPEED, limits=limits, **self.trip.setting(), **body, **laser)
        self.goal = self.trip.goal

    def take(self, command):
        self.advance()
        self.world.command(command.linear.x, command.angular.z)
        self.commanded = self.moved

    def advance(self, scan=False):
        before, self.moved = self.moved, time.time()
        return self.world.run(self.moved - before, scan)

    def send(self, topic, message):
        self.client.publisher(topic, type(message)).publish(message)

    def tick(self):
        self.ticks += 1
        truth = self.advance(scan=self.ticks % (6 if self.trip else 3) == 0)
        now = self.moved
        if now - self.commanded > 0.5:
            self.world.command(0, 0)
        base = messages.transform("base_link", messages.pose(*truth.pose, frame="odom", stamp=now))
        localiser = messages.transform("odom", messages.pose(0, 0, stamp=now + 1))  # dated ahead, as by AMCL
        self.send("tf", TFMessage(transforms=[*localiser.transforms, *base.transforms]))
        odometry = Odometry(header=messages.header("odom", now), child_frame_id="base_link")
        odometry.twist.twist.linear.x, odometry.twist.twist.angular.z = truth.twist
        self.send("odom", odometry)
        self.trail.append(truth.pose[:2])
        if len(truth.ranges):
            self.sense(truth, now)

    def sense(self, truth, now):
        if not self.trip:
            self.send("scan", messages.scan(truth.ranges, simulator.REACH, "base_link", now))
            return
        seen = self.trip.detect(truth.pose[:2], now)
        self.send("detections", seen if "detector" in self.o.sensors else Detection3DArray(header=seen.header))
        self.send("scan", messages.scan(np.minimum(truth.ranges[::2], NO_ECHO), RANGE_MAX, "base_link", now))

    def report(self, via):
        log, yaw = self.world.state.log, self.world.state.pose[2]
        words = f"{log.to_walls:.3f} m from walls, {min(log.to_things, 99):.2f} m from boxes; "
        if self.o.among == "people":
            return words + f"{log.to_people:.2f} m from people; {log.touches} touches, {log.driven_into} driven into"
        missed = max((np.linalg.norm(self.trail - p[:2], axis=1).min() for p in via), default=0)
        off = abs(math.remainder(yaw - self.goal[2], math.tau))
        return words + f"{missed:.2f} m from waypoints, {log.reversed:.1f} m back, {off:.2f} rad off"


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


def drive(client, robot, action, via):
    """Returns whether Nav2 says that the robot has arrived, and how long that took."""
    client.idle(1.5)
    for name in ("local", "global"):
        client.call(f"{name}_costmap/clear_entirely_{name}_costmap", ClearEntireCostmap)
    client.idle(1.5)
    poses = [messages.pose(*p) for p in [*via, robot.goal]]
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
    with (
        private_domain() as domain,
        contextlib.closing(Client(domain, o.namespace)) as client,
        stack(o, domain),
        simulator.Simulator() as world,
    ):
        robot = Robot(client, world, o)
        sets = client.listen("action_set", ParetoSet, RELIABLE)
        client.publisher("map", OccupancyGrid, LATCHED).publish(world.map())
        client.wait(lambda: b"Managed nodes are active" in o.log.read_bytes(), "Nav2", 90)
        kind = (NavigateThroughPoses, "navigate_through_poses") if o.waypoints else (NavigateToPose, "navigate_to_pose")
        action = ActionClient(client.node, *kind)
        client.wait(action.server_is_ready)
        for seed in o.seeds:
            robot.begin(seed)
            via = robot.trip.waypoints() if o.waypoints else []
            sets.clear()
            arrived, seconds = drive(client, robot, action, via)
            arrivals += arrived
            print(
                f"trip {seed}: {'arrived' if arrived else 'FAILED'} in {seconds:.0f} s",
                f"and {world.state.log.metres:.1f} m;",
                f"{sum(s.selected < 0 for s in sets)} of {len(sets)} plans refused;",
                robot.report(via),
                flush=True,
            )
    print(f"{arrivals} of {len(o.seeds)} arrived")


if __name__ == "__main__":
    main()
