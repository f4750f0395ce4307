"""Drives the simulated robot across a world, asking the node for a path after every short step."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from shadow_planner.msg import ParetoSet
from vision_msgs.msg import Detection3DArray

from demo import messages, world
from demo.messages import Array
from demo.session import Client

STEP = 0.5  # metres between replans
MAX_STEPS = 120

_clock = itertools.count(1)


@dataclass
class Trip:
    """What happened on one drive."""

    trail: Array
    arrived: bool
    collided: bool

    @property
    def length(self) -> float:
        """The distance driven."""
        return float(np.linalg.norm(np.diff(self.trail, axis=0), axis=1).sum())


def ask(client: Client, stamp: float, robot: Array) -> ParetoSet:
    """Plans from the robot's pose, until the answer is for the latest pose and obstacles."""

    def current() -> ParetoSet | None:
        answer = client.plan(None, messages.pose(*world.GOAL))
        moved = not answer.paths or np.allclose(messages.line(answer.paths[0].path)[0], robot)
        ready = answer.error_code not in (202, 207) and messages.seconds(answer.obstacles_stamp) == stamp
        return answer if ready and moved else None

    return client.wait(current, "a plan")


def tell_shadows(client: Client, scene: world.World, estimates: Array, stamp: float) -> None:
    """Publishes the detections with their covariance."""
    boxes = [
        messages.detection(f"crate-{i}", centre[0], centre[1], size, sigma)
        for i, (centre, size, sigma) in enumerate(zip(estimates, scene.sizes, scene.sigmas, strict=True))
    ]
    client.publish("detections", Detection3DArray(header=messages.header(stamp=stamp), detections=boxes))


def advance(way: Array) -> Array:
    """Returns points 1 cm apart along the first step of a path."""
    along = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(way, axis=0), axis=1))])
    marks = np.linspace(0, min(STEP, along[-1]), 51)[1:]
    return np.column_stack([np.interp(marks, along, way[:, 0]), np.interp(marks, along, way[:, 1])])


def drive(client: Client, scene: world.World, watch: Callable[[Array, ParetoSet], None]) -> Trip:
    """Follows the selected path, or the safest while none is within the limit.

    Where there is no path it goes on along the last one, and it gives up if it never had one.
    """
    trail, way = world.START[None], None
    for _ in range(MAX_STEPS):
        robot, stamp = trail[-1], float(next(_clock))
        estimates = scene.observe(robot)
        client.publish("/tf", messages.transform("base_link", messages.pose(robot[0], robot[1], stamp=stamp)))
        tell_shadows(client, scene, estimates, stamp)
        answer = ask(client, stamp, robot)
        watch(trail, answer)
        if answer.paths:
            way = messages.line(answer.paths[answer.selected].path)  # -1 is the safest
        elif way is None:
            break
        trail = np.vstack([trail, advance(way)])
        along = np.cumsum(np.linalg.norm(np.diff(way, axis=0), axis=1))
        way = np.vstack([trail[-1], way[1:][along > STEP]])
        if np.allclose(trail[-1], world.GOAL):
            break
    return Trip(trail, bool(np.allclose(trail[-1], world.GOAL)), bool(scene.gaps(trail).min() < world.RADIUS))
