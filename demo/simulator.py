"""The client of the project's simulator, which is in Go. demo/server/main.go describes the requests."""

import json
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from nav_msgs.msg import OccupancyGrid
from numpy.typing import NDArray

from demo import messages
from demo.messages import Array

PROGRAM = Path(__file__).parents[1] / ".build" / "simulator"
RADIUS, PERSON_RADIUS, REACH = 0.22, 0.25, 12.0


@dataclass
class Log:
    """What has happened on a drive. The least distances are from the robot's rim."""

    seconds: float
    metres: float
    to_people: float
    to_things: float
    to_walls: float
    touches: int
    driven_into: int


@dataclass
class State:
    """The truth at one time, and what the laser has measured if it was asked to."""

    pose: Array  # x, y and yaw
    twist: Array  # the speed, and the rate of turning
    people: Array
    trail: Array
    log: Log
    ranges: Array
    echoes: Array


def floor_of(walls: NDArray[np.bool_], resolution: float, origin: Sequence[float] = (0, 0)) -> dict[str, Any]:
    """Returns a floor as the simulator takes it."""
    size = {"height": walls.shape[0], "width": walls.shape[1], "resolution": resolution}
    return size | {"origin": {"x": origin[0], "y": origin[1]}, "cells": 100 * walls.ravel().astype(int)}


class Simulator:
    """One world at a time. It is a context manager."""

    def __init__(self) -> None:
        """Starts the program."""
        self._process = subprocess.Popen([PROGRAM], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def __enter__(self) -> "Simulator":
        """Returns itself."""
        return self

    def __exit__(self, *_: object) -> None:
        """Ends the program."""
        self._process.communicate()

    def _ask(self, **request: object) -> dict[str, Any]:
        assert self._process.stdin and self._process.stdout
        print(json.dumps(request, default=lambda value: value.tolist()), file=self._process.stdin, flush=True)
        reply: dict[str, Any] = json.loads(self._process.stdout.readline())
        ranges = np.array(reply.get("ranges", []), float)
        self.state = State(
            np.array(reply["pose"], float),
            np.array(reply["twist"], float),
            np.array(reply["people"] or []).reshape(-1, 2),
            np.array(reply["trail"] or []).reshape(-1, 3),
            Log(**reply["log"]),
            np.where(ranges < 0, np.inf, ranges),
            np.array(reply.get("echoes", [])).reshape(-1, 2),
        )
        return reply

    def begin(self, speed: float, **setting: object) -> None:
        """Begins in the seeded hall with a stock robot, but for what the setting changes."""
        reply = self._ask(begin={"speed": speed, **setting}, scan=True)
        floor = reply["floor"]
        self.cells = np.array(floor["Cells"], np.int8).reshape(floor["Height"], floor["Width"])
        self.resolution, self.origin = floor["Resolution"], (floor["Origin"]["X"], floor["Origin"]["Y"], 0)
        self.things, self.goal = np.array(reply.get("things", [])), np.array(reply["goal"], float)

    def map(self) -> OccupancyGrid:
        """Returns the floor as a map."""
        return messages.occupancy(self.cells, self.resolution, self.origin)

    def command(self, speed: float, turn: float) -> None:
        """Gives the robot a command, which it keeps to."""
        self._ask(command=[speed, turn])

    def follow(self, poses: Array) -> None:
        """Lets the robot follow a path by pure pursuit."""
        self._ask(path=poses)

    def run(self, seconds: float, scan: bool = False) -> State:
        """Lets some time pass."""
        self._ask(seconds=seconds, scan=scan)
        return self.state
