"""Drives the simulated robot across a world. The tracker gets its scans, and the planner gives it timed paths."""

from dataclasses import dataclass

import numpy as np
from rosgraph_msgs.msg import Clock
from shadow_planner.msg import ParetoSet, TrackArray

from demo import messages, simulator
from demo.messages import Array
from demo.session import LATCHED, RELIABLE, Client
from demo.simulator import Simulator, State

SPEED, MAX_RISK, VELOCITY_SIGMA, VELOCITY_SCALE = 1.0, 0.05, 0.2, 2.0
PARAMETERS = {
    "use_sim_time": True,
    "robot.drive": "differential",
    "robot.speed": SPEED,
    "robot.acceleration": 2.5,
    "robot.turn_rate": 1.9,
    "robot.turn_acceleration": 3.2,
    "robot.tracking_error": 0.1,
    "risk.bound": "tight",
    "risk.tail_dof": 4,
    "prediction.horizon": 1.0,
    "prediction.fade": 2.0,
    "prediction.walls": True,
    "tracks.velocity_sigma": VELOCITY_SIGMA,
    "tracks.velocity_scale": VELOCITY_SCALE,
    "selection.max_risk": MAX_RISK,
    "selection.risk_weight": 20.0,
    "selection.leave_shadows": True,
    "roadmap.samples": 1500,
}
# Seconds. The laser scans once a period, and the robot plans at every scan, once it has looked round.
PERIOD, LOOKS_ROUND, LONGEST = 0.1, 1.2, 90
EPOCH = 1000.0  # the clock's time when the world's is 0
ARRIVED = 0.25  # metres


@dataclass
class Moment:
    """What was true at one time, and what the robot saw and planned."""

    truth: State
    tracks: TrackArray
    front: ParetoSet


@dataclass
class Trip:
    """What happened on one drive."""

    moments: list[Moment]
    arrived: bool


def sense(client: Client, heard: list[TrackArray], truth: State, stamp: float) -> TrackArray:
    """Sends the clock, the pose and a scan, and returns the tracker's answer. It repeats them until that comes."""

    def answered() -> list[TrackArray]:
        return [m for m in heard if abs(messages.seconds(m.header.stamp) - stamp) < 1e-6]

    heard.clear()
    x, y, yaw = truth.pose
    for _ in range(30):
        client.publish("/clock", Clock(clock=messages.header(stamp=stamp).stamp))
        client.publish("/tf", messages.transform("base_link", messages.pose(x, y, yaw, stamp=stamp)))
        client.publish("scan", messages.scan(truth.ranges, simulator.REACH, "base_link", stamp))
        try:
            return client.wait(answered, patience=1)[-1]
        except TimeoutError:
            continue
    raise TimeoutError("the tracker does not answer")


def ask(client: Client, stamp: float, robot: Array, goal: Array) -> ParetoSet:
    """Plans from the robot's pose, until the answer is for the latest pose and tracks."""

    def current() -> ParetoSet | None:
        answer = client.plan(None, messages.pose(*goal))
        moved = not answer.paths or np.allclose(messages.line(answer.paths[0].path)[0], robot)
        ready = answer.error_code not in (202, 207) and abs(messages.seconds(answer.obstacles_stamp) - stamp) < 1e-6
        return answer if ready and moved else None

    return client.wait(current, "a plan")


def drive(client: Client, world: Simulator) -> Trip:
    """Drives from the start to the goal. The clock waits for both nodes, so their speed does not matter."""
    heard = client.listen("tracks", TrackArray, RELIABLE)
    client.wait(lambda: client.node.count_subscribers("tracks") > 1 and client.node.count_publishers("tracks"), "nodes")
    client.publish("map", world.map(), LATCHED)
    client.idle(0.5)  # for the tracker to hear of the map and of the planner
    trip, truth = Trip([], False), world.state
    while not trip.arrived and truth.log.seconds < LONGEST:
        stamp = round(EPOCH + truth.log.seconds, 3)
        tracks = sense(client, heard, truth, stamp)
        if truth.log.seconds >= LOOKS_ROUND:
            front = ask(client, stamp, truth.pose[:2], world.goal)
            trip.moments.append(Moment(truth, tracks, front))
            take(world, front)
        truth = world.run(PERIOD, scan=True)
        trip.arrived = bool(np.linalg.norm(truth.pose[:2] - world.goal) < ARRIVED)
    return trip


def take(world: Simulator, front: ParetoSet) -> None:
    """Follows the selected path, or the safest while none is within the limit. With no path the robot stops."""
    if not front.paths:
        world.command(0, 0)
        return
    path = front.paths[front.selected].path  # -1 is the safest
    world.follow(messages.poses(path), messages.times(path))
