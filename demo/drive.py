"""Drives the simulated robot across a world. The tracker gets its scans, and the planner gives it timed paths."""

from dataclasses import dataclass

import numpy as np
from rosgraph_msgs.msg import Clock
from shadow_planner.msg import ParetoSet, TrackArray

from demo import messages, world
from demo.messages import Array
from demo.session import LATCHED, RELIABLE, Client

SPEED, ACCELERATION, HORIZON, MAX_RISK, VELOCITY_SIGMA = 1.0, 2.0, 3.0, 0.05, 0.2
PARAMETERS = {
    "use_sim_time": True,
    "robot.speed": SPEED,
    "robot.acceleration": ACCELERATION,
    "robot.tracking_error": 0.1,
    "risk.bound": "tight",
    "risk.tail_dof": 4,
    "prediction.horizon": HORIZON,
    "tracks.velocity_sigma": VELOCITY_SIGMA,
    "selection.max_risk": MAX_RISK,
    "selection.leave_shadows": True,
    "roadmap.samples": 1500,
}
# Seconds. The laser scans once a period, and the robot plans at every second scan, once it has looked round.
PERIOD, LOOKS_ROUND, LONGEST = 0.1, 1.2, 90
EPOCH = 1000.0  # the clock's time when the world's is 0
ARRIVED = 0.15  # metres


@dataclass
class Moment:
    """What the robot saw and planned at one time."""

    time: float
    robot: Array
    ranges: Array
    tracks: TrackArray
    front: ParetoSet


@dataclass
class Trip:
    """What happened on one drive."""

    moments: list[Moment]
    arrived: bool
    # The least true distances from the robot's rim.
    to_people: float
    to_things: float


class Robot:
    """Moves in any direction, with limited acceleration."""

    def __init__(self) -> None:
        """Stands at the start."""
        self.at, self.velocity = world.START.copy(), np.zeros(2)
        self.way, self.times = self.at[None].copy(), np.zeros(1)

    def take(self, front: ParetoSet, now: float) -> None:
        """Takes the selected path, or the safest while none is within the limit. With no path it stops."""
        self.way, self.times = self.at[None].copy(), np.array([now])
        if front.paths:
            path = front.paths[front.selected].path  # -1 is the safest
            self.way, times = messages.line(path), messages.times(path)
            if not times.any():  # nothing moves
                times[1:] = np.cumsum(np.linalg.norm(np.diff(self.way, axis=0), axis=1)) / SPEED
            self.times = now + times

    def move(self, now: float) -> None:
        """Steers for where the path is a moment later."""
        ahead = 0.3
        target = np.array([np.interp(now + ahead, self.times, axis) for axis in self.way.T])
        wanted = limited((target - self.at) / ahead, SPEED)
        self.velocity += limited(wanted - self.velocity, ACCELERATION * PERIOD)
        self.at = self.at + self.velocity * PERIOD


def limited(vector: Array, most: float) -> Array:
    """Returns a vector, shortened to a length if it is longer."""
    return vector * min(1.0, most / max(float(np.linalg.norm(vector)), 1e-9))


def sense(client: Client, heard: list[TrackArray], robot: Array, ranges: Array, stamp: float) -> TrackArray:
    """Sends the clock, the pose and a scan, and returns the tracker's answer. It repeats them until that comes."""

    def answered() -> list[TrackArray]:
        return [m for m in heard if abs(messages.seconds(m.header.stamp) - stamp) < 1e-6]

    heard.clear()
    for _ in range(30):
        client.publish("/clock", Clock(clock=messages.header(stamp=stamp).stamp))
        client.publish("/tf", messages.transform("base_link", messages.pose(robot[0], robot[1], stamp=stamp)))
        client.publish("scan", messages.scan(ranges, world.REACH, "base_link", stamp))
        try:
            return client.wait(answered, patience=1)[-1]
        except TimeoutError:
            continue
    raise TimeoutError("the tracker does not answer")


def ask(client: Client, stamp: float, robot: Array) -> ParetoSet:
    """Plans from the robot's pose, until the answer is for the latest pose and tracks."""

    def current() -> ParetoSet | None:
        answer = client.plan(None, messages.pose(*world.GOAL))
        moved = not answer.paths or np.allclose(messages.line(answer.paths[0].path)[0], robot)
        ready = answer.error_code not in (202, 207) and abs(messages.seconds(answer.obstacles_stamp) - stamp) < 1e-6
        return answer if ready and moved else None

    return client.wait(current, "a plan")


def drive(client: Client, scene: world.World) -> Trip:
    """Drives from the start to the goal. The clock waits for both nodes, so their speed does not matter."""
    heard = client.listen("tracks", TrackArray, RELIABLE)
    client.wait(lambda: client.node.count_subscribers("tracks") > 1 and client.node.count_publishers("tracks"), "nodes")
    client.publish("map", messages.occupancy(world.hall(), world.RESOLUTION), LATCHED)
    client.idle(0.5)  # for the tracker to hear of the map and of the planner
    robot, trip = Robot(), Trip([], False, np.inf, np.inf)
    for step in range(round(LONGEST / PERIOD)):
        now = step * PERIOD
        ranges = scene.ranges(robot.at, 0, now)
        tracks = sense(client, heard, robot.at, ranges, EPOCH + now)
        if step % 2 == 0 and now >= LOOKS_ROUND:
            front = ask(client, EPOCH + now, robot.at)
            trip.moments.append(Moment(now, robot.at, ranges, tracks, front))
            robot.take(front, now)
        robot.move(now)
        to_people, to_things = scene.room(robot.at, now + PERIOD)
        trip.to_people, trip.to_things = min(trip.to_people, to_people), min(trip.to_things, to_things)
        trip.arrived = bool(np.linalg.norm(robot.at - world.GOAL) < ARRIVED)
        if trip.arrived:
            break
    return trip
