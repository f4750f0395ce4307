"""Drives the simulated robot by the three nodes. It does the part of Nav2's tree, and steps the clock."""

import contextlib
import time
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from action_msgs.msg import GoalStatus
from nav2_msgs.action import ComputePathToPose, FollowPath
from nav_msgs.msg import Path
from rclpy.action.client import ActionClient
from rosgraph_msgs.msg import Clock
from shadow_planner.msg import ParetoPath, ParetoSet, TrackArray

from demo import messages
from demo.robot import Robot
from demo.session import LATCHED, RELIABLE, Client, command_of, installed
from demo.simulator import Simulator, State

SPEED = 1.0
# These are as in params/nav2.yaml, for the picture.
MAX_RISK, VELOCITY_SIGMA, VELOCITY_SCALE = 0.05, 0.2, 2.0
# Seconds. The laser scans in every second period, and the planner is asked in every tenth.
PERIOD, LOOKS_ROUND, LONGEST = 0.05, 2.0, 90
EPOCH = 1000.0  # the clock's time when the world's is 0
INPUTS = ("tf", "odom", "scan")


def arguments(parameters: Mapping[str, object]) -> list[str]:
    """Returns those of a node with the shipped settings but for some. It has all the time that it needs."""
    files = [installed(f"share/shadow_planner/params/{name}.yaml") for name in ("nav2", "controller")]
    values = {"use_sim_time": True, "search.time_limit": 0, **parameters}
    return [
        *(w for f in files for w in ("--params-file", str(f))),
        *(w for k in values for w in ("-p", f"{k}:={values[k]}")),
    ]


def commands() -> list[list[str]]:
    """Returns those that start the three nodes."""
    return [command_of(name) for name in ("tracker", "planner", "controller")]


@dataclass
class Moment:
    """What was true at one time, and what the robot saw and planned."""

    truth: State
    tracks: TrackArray
    routes: ParetoSet
    trajectory: ParetoPath


class Drive:
    """A robot whose clock waits for the nodes, so that their speed does not matter."""

    def __init__(self, client: Client, world: Simulator) -> None:
        """Waits for the tracker and the controller, gives them the map, and lets the robot look round."""
        self.client, self.world, self.robot = client, world, Robot(client, world)
        self.periods, self.result, self.real_time, self.scanned = 0, None, False, world.state
        self.tracks = client.listen("tracks", TrackArray, RELIABLE)
        self.trajectories = client.listen("trajectory", ParetoPath, RELIABLE)
        self.feedback: list[FollowPath.Feedback] = []
        self.follower = ActionClient(client.node, FollowPath, "shadow/follow_path")
        client.wait(lambda: self.follower.server_is_ready() and client.node.count_publishers("tracks"), "the nodes")
        client.publish("map", world.map(), LATCHED)
        self.send_inputs(world.state, INPUTS)
        client.idle(0.5)  # for the nodes to hear of each other
        self.run(LOOKS_ROUND)

    @property
    def stamp(self) -> float:
        """The clock's time."""
        return round(EPOCH + self.periods * PERIOD, 3)

    @property
    def is_following(self) -> bool:
        """Whether a goal is under way."""
        return self.result is not None and not self.result.done()

    def send_inputs(self, truth: State, inputs: Collection[str]) -> None:
        """Sends the time, and what the robot knows then."""
        self.robot.send("/clock", Clock(clock=messages.header(stamp=self.stamp).stamp))
        if "tf" in inputs:
            self.robot.send_localiser(self.stamp)
            self.robot.send_pose(truth, self.stamp)
        if "odom" in inputs:
            self.robot.send_odometry(truth, self.stamp)

    def step(self, inputs: Collection[str] = INPUTS) -> None:
        """Lets a period pass. It repeats the inputs until the command and the tracks have come."""
        scans, commands, began = self.periods % 2 == 1 and "scan" in inputs, len(self.robot.commands), time.monotonic()
        truth = self.world.run(PERIOD, scan=scans)
        self.periods += 1
        self.scanned = truth if scans else self.scanned

        def is_answered() -> bool:
            tracked = not scans or any(
                abs(messages.seconds(m.header.stamp) - self.stamp) < 1e-6 for m in self.tracks[-1:]
            )
            return tracked and (len(self.robot.commands) > commands or not self.is_following)

        for _ in range(30):
            self.send_inputs(truth, inputs)
            if scans:
                self.robot.send_scan(truth, self.stamp)
            with contextlib.suppress(TimeoutError):
                self.client.wait(is_answered, patience=1)
                self.client.idle(self.real_time * max(began + PERIOD - time.monotonic(), 0))
                return
        raise TimeoutError("the tracker or the controller does not answer")

    def run(self, seconds: float, inputs: Collection[str] = INPUTS) -> None:
        """Lets some time pass."""
        for _ in range(round(seconds / PERIOD)):
            self.step(inputs)

    def follow(self, path: Path, **fields: str) -> Any:  # noqa: ANN401 - rclpy is untyped
        """Gives the controller a goal, and returns its handle. A first goal is answered by a command at once."""
        was_following, commands = self.is_following, len(self.robot.commands)
        goal = FollowPath.Goal(path=path, **fields)
        handle = self.client.result(self.follower.send_goal_async(goal, lambda m: self.feedback.append(m.feedback)))
        self.result = handle.get_result_async()
        self.client.wait(lambda: was_following or len(self.robot.commands) > commands, "a command")
        return handle

    @property
    def has_arrived(self) -> bool:
        """Whether the last goal has succeeded."""
        return (
            self.result is not None
            and self.result.done()
            and self.result.result().status == GoalStatus.STATUS_SUCCEEDED
        )

    def navigate(self) -> Iterator[Moment]:
        """Drives to the world's goal, and yields a moment for each scan."""
        planner = ActionClient(self.client.node, ComputePathToPose, "shadow/compute_path_to_pose")
        routes = self.client.listen("action_set", ParetoSet)
        self.client.wait(planner.server_is_ready, "the planner")
        goal = ComputePathToPose.Goal(goal=messages.pose(*self.world.goal))
        while not self.has_arrived and self.world.state.log.seconds < LONGEST:
            handle = self.client.result(planner.send_goal_async(goal))
            if (path := self.client.result(handle.get_result_async()).result.path).poses:
                self.follow(path)
            for _ in range(5):
                self.run(2 * PERIOD)
                if routes and self.trajectories and self.is_following:
                    yield Moment(self.scanned, self.tracks[-1], routes[-1], self.trajectories[-1])
