"""Drives the trips under real Nav2, which must be sourced: python -m tests.drives.nav2.

Each trip starts Nav2's whole bringup afresh, with AMCL, the velocity smoother and the collision monitor. The robot is
the simulator's, in real time. It has a laser, and odometry that is 2 % off.
"""

import argparse
import contextlib
import math
import signal
import time
from pathlib import Path

import numpy as np
from action_msgs.msg import GoalStatus
from geometry_msgs.msg import PoseWithCovarianceStamped
from nav2_msgs.action import NavigateThroughPoses, NavigateToPose
from rclpy.action import ActionClient
from shadow_planner.msg import ParetoSet
from tf2_msgs.msg import TFMessage

from demo import distro, messages, simulator
from demo.robot import Robot
from demo.session import LATCHED, RELIABLE, Client, private_domain
from tests.drives import trips
from tests.drives.stacks import stack

SPEED, DRIFT, LONGEST = 0.5, 0.02, 150
REACH = 40.0  # so that each beam has an echo, without which Nav2's costmaps never clear where someone has stood


class TrialRobot(Robot):
    def __init__(self, client, world, o, seed):
        self.o, self.seed = o, seed
        self.trip = None if o.among == "people" else getattr(trips, f"among_{o.among}")(seed)
        self.begin(world, walkers=[])
        super().__init__(client, world, DRIFT)
        self.goal = self.trip.goal if self.trip else np.append(world.goal, 0)
        self.moved, self.ticks, self.errors, self.sigmas, self.trail = time.time(), 0, [], [], []
        self.commanded = self.moved
        mounts = [("base_link", "base_footprint", 0.0), ("laser", "base_link", 0.2)]
        links = [
            messages.transform(child, messages.pose(0, 0, frame=parent)).transforms[0] for child, parent, _ in mounts
        ]
        links[1].transform.translation.z = mounts[1][2]
        client.publisher("tf_static", TFMessage, LATCHED).publish(TFMessage(transforms=links))
        client.node.create_subscription(PoseWithCovarianceStamped, "amcl_pose", self.note_error, LATCHED)
        client.node.create_timer(1 / 30, self.tick)

    def begin(self, world, **changes):
        """The robot has the stock limits, and no delay beyond Nav2's own."""
        limits = {"speed": SPEED, "acceleration": 2.5, "turnRate": 2.0, "turnAcceleration": 3.2}
        setting = {"seed": self.seed, "reach": REACH, "limits": limits | {"turningRadius": self.o.turning_radius}}
        if self.trip:
            setting |= self.trip.setting() | {"low": self.o.sensor == "detector"}
        if self.o.among == "doors":
            setting["footprint"] = trips.CART
        world.begin(SPEED, **setting | changes)

    def obey(self, command):
        self.advance()
        super().obey(command)
        self.commanded = self.moved

    def advance(self, scan=False):
        before, self.moved = self.moved, time.time()
        return self.world.run(self.moved - before, scan)

    def tick(self):
        self.ticks += 1
        truth = self.advance(scan=self.ticks % 3 == 0)
        if self.moved - self.commanded > 0.5:  # as a base's driver does
            self.world.command(0, 0)
        self.send_pose(truth, self.moved, "base_footprint")
        self.send_odometry(truth, self.moved)
        self.trail.append(truth.pose[:2])
        if len(truth.ranges):
            self.send_scan(truth, self.moved, "laser", REACH)
        if self.o.sensor == "detector" and self.ticks % 6 == 0:
            self.send("detections", self.trip.detect_on_board(truth.pose, self.moved))

    def localise(self):
        """Gives AMCL a pose as an operator would, some 7 cm and 0.03 rad off on each axis."""
        guess = self.world.state.pose + np.random.default_rng(self.seed).normal(0, (0.07, 0.07, 0.03))
        message = PoseWithCovarianceStamped(header=messages.header())
        message.pose.pose, message.pose.covariance[[0, 7, 35]] = messages.flat_pose(*guess), (0.01, 0.01, 0.0025)
        self.send("initialpose", message)

    def note_error(self, m):
        at = m.pose.pose.position
        self.errors.append(np.linalg.norm(self.world.state.pose[:2] - (at.x, at.y)))
        self.sigmas.append(math.sqrt(max(m.pose.covariance[0], m.pose.covariance[7])))

    def report(self, via):
        log, pose = self.world.state.log, self.world.state.pose
        words = f"{log.metres:.1f} m; {log.touches} touches, {log.driven_into} driven into; "
        words += f"{log.to_walls:.3f} m from walls, {min(log.to_things, 99):.2f} m from boxes; "
        words += f"{np.linalg.norm(pose[:2] - self.goal[:2]):.2f} m and "
        words += f"{abs(math.remainder(pose[2] - self.goal[2], math.tau)):.2f} rad off; "
        if via:
            words += f"{max(np.linalg.norm(self.trail - p[:2], axis=1).min() for p in via):.2f} m from waypoints; "
        return words + f"AMCL {np.mean(self.errors):.2f} m off, with a sigma of {np.mean(self.sigmas):.2f} m"


def start_up(client, robot, log):
    def started():
        assert b"Aborting bringup" not in (text := log.read_bytes()), f"see {log}"
        return text.count(b"Managed nodes are active")

    client.wait(started, "AMCL", 60)
    while not robot.errors:
        robot.localise()
        client.idle(0.5)
    client.wait(lambda: started() == 2, "Nav2", 60)


def drive(client, robot, via):
    """Returns whether Nav2 says that the robot has arrived, and how long that took. People set off 2 s before."""
    kind = (NavigateThroughPoses, "navigate_through_poses") if via else (NavigateToPose, "navigate_to_pose")
    action = ActionClient(client.node, *kind)
    client.wait(action.server_is_ready)
    robot.begin(robot.world)
    client.idle(2)
    poses = [messages.pose(*p) for p in [*via, robot.goal]]
    goal = NavigateThroughPoses.Goal(poses=distro.goals(poses)) if via else NavigateToPose.Goal(pose=poses[0])
    began, result = time.time(), client.result(action.send_goal_async(goal)).get_result_async()
    with contextlib.suppress(TimeoutError):
        client.wait(result.done, patience=LONGEST)
    return result.done() and result.result().status == GoalStatus.STATUS_SUCCEEDED, time.time() - began


def trial(o, seed):
    """Prints how one trip went, and returns whether it arrived, its time, its touches and those driven into."""
    log = o.logs / f"{o.among}-{o.planner}-{o.controller}-{seed}.log"
    with private_domain() as domain, contextlib.closing(Client(domain)) as client, simulator.Simulator() as world:
        robot = TrialRobot(client, world, o, seed)
        sets = client.listen("action_set", ParetoSet, RELIABLE) if o.count_plans else []
        via = robot.trip.waypoints() if o.waypoints else []
        with stack(o, world, domain, log):
            start_up(client, robot, log)
            arrived, seconds = drive(client, robot, via)
        words = robot.report(via)
        if o.count_plans:
            routes = [messages.line(s.paths[s.selected].path) for s in sets if s.selected >= 0]
            words += f"; {len(sets) - len(routes)} of {len(sets)} plans refused"
            words += f", {trips.changes_of_side(routes)} changed sides"
        print(f"trip {seed}: {'arrived' if arrived else 'FAILED'} in {seconds:.1f} s and {words}", flush=True)
        return arrived, seconds, world.state.log.touches, world.state.log.driven_into


def options():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--among", choices=["walls", "boxes", "people", "doors"], default="people")
    parser.add_argument("--turning-radius", type=float, default=0.0, help="the cart's own, among doors")
    parser.add_argument("--seeds", type=int, nargs="+", default=range(20))
    parser.add_argument("--planner", choices=["shadow", "navfn"], default="shadow")
    parser.add_argument("--controller", choices=["shadow", "pursuit", "mppi"], default="shadow")
    parser.add_argument("--server-timeout", type=int, default=1000, help="milliseconds, for the stock trees")
    parser.add_argument("--sensor", choices=["laser", "detector"], default="laser", help="that sees the boxes")
    parser.add_argument("--waypoints", action="store_true", help="go through two more poses")
    parser.add_argument("--count-plans", action="store_true", help="that were refused, or changed sides")
    parser.add_argument("--params", type=Path, help="this package's, if not the shipped ones")
    parser.add_argument("--rviz", action="store_true")
    parser.add_argument("--logs", type=Path, default=Path(".build/log/nav2"))
    return parser.parse_args()


def main():
    o = options()
    o.logs.mkdir(parents=True, exist_ok=True)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that Nav2 is stopped too
    arrivals, seconds, touches, driven_into = np.sum([trial(o, seed) for seed in o.seeds], axis=0)
    print(f"{arrivals:.0f} of {len(o.seeds)} arrived, in a mean of {seconds / len(o.seeds):.1f} s;", end=" ")
    print(f"{touches:.0f} touches, {driven_into:.0f} driven into")


if __name__ == "__main__":
    main()
