"""Seeded trips on Nav2's depot map. The simulated follower and real Nav2 drive the same ones."""

import functools
import itertools
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from matplotlib.image import imread
from vision_msgs.msg import Detection3DArray

from demo import messages, simulator
from demo.robot import seen_from
from tests.conftest import data

RADIUS, RESOLUTION, ORIGIN = simulator.RADIUS, 0.05, np.array([-7.14, -7.83])
POPS_UP_AT = 1.5  # metres from the robot's centre to a hidden box


@functools.cache
def walls():
    return imread(data("maps") / "depot.pgm")[::-1] < 90


def depot():
    return messages.occupancy(100 * walls().astype(np.int8), RESOLUTION, (*ORIGIN, 0))


@functools.cache
def wall_centres():
    return ORIGIN + (np.argwhere(walls())[:, ::-1] + 0.5) * RESOLUTION


def gap_to_boxes(point, centres, sizes):
    return np.linalg.norm(np.maximum(np.abs(point - centres) - sizes / 2, 0), axis=1)


def gap_to_walls(point):
    return gap_to_boxes(point, wall_centres(), RESOLUTION).min()


@dataclass
class Trip:
    start: np.ndarray  # x, y and yaw
    goal: np.ndarray
    rng: np.random.Generator
    centres: np.ndarray = field(default_factory=lambda: np.zeros((0, 2)))
    sizes: np.ndarray = field(default_factory=lambda: np.zeros((0, 2)))
    hidden: np.ndarray = field(default_factory=lambda: np.zeros(0, bool))
    floor: Callable = walls

    def __post_init__(self):
        self.least_sigmas = self.rng.uniform(0.05, 0.15, len(self.centres))
        self.errors = self.rng.normal(size=self.centres.shape)  # in standard deviations

    def detect(self, robot, stamp):
        """Each box is off by an error that lasts, shrinks as the robot comes near, and jitters by 2 cm."""
        gaps = gap_to_boxes(robot, self.centres, self.sizes)
        self.hidden &= gaps > POPS_UP_AT
        sigmas = self.least_sigmas + 0.03 * gaps
        seen = self.centres + self.errors * sigmas[:, None] + self.rng.normal(0, 0.02, self.centres.shape)
        boxes = [
            messages.detection(f"box-{i}", *seen[i], self.sizes[i], float(np.hypot(sigmas[i], 0.02)))
            for i in np.flatnonzero(~self.hidden)
        ]
        return Detection3DArray(header=messages.header(stamp=stamp), detections=boxes)

    def detect_on_board(self, pose, stamp):
        """The same, in the frame of a robot that is truly at a pose."""
        seen = self.detect(pose[:2], stamp)
        seen.header.frame_id = "base_link"
        for box in seen.detections:
            at = box.bbox.center.position
            box.bbox.center = messages.flat_pose(*seen_from(pose, np.array([at.x, at.y, 0])))
        return seen

    def waypoints(self):
        """Two poses on the straight line. Among boxes they lie between the boxes."""
        return [self.start + share * (self.goal - self.start) for share in (0.37, 0.63)]

    def setting(self):
        """The trip as the simulator takes it."""
        boxes = np.hstack([self.centres - self.sizes / 2, self.centres + self.sizes / 2])
        floor = simulator.floor_of(self.floor(), RESOLUTION, ORIGIN)
        return {"floor": floor, "boxes": boxes, "walkers": [], "pose": self.start}


def ends(rng, least, most):
    """Two poses on the open floor. The insides of the pallets, which the map leaves free, are not on it."""
    shades = imread(data("maps") / "depot.pgm")[::-1]
    while True:
        a, b = ORIGIN + rng.uniform((0, 0), np.array(walls().shape[::-1]) * RESOLUTION, (2, 2))
        white = all(shades[tuple(((p - ORIGIN) / RESOLUTION).astype(int)[::-1])] > 250 for p in (a, b))
        if white and least < np.linalg.norm(b - a) < most and min(gap_to_walls(a), gap_to_walls(b)) > 0.45:
            return np.append(a, rng.uniform(-np.pi, np.pi)), np.append(b, rng.uniform(-np.pi, np.pi))


def among_walls(seed):
    """A trip of 8 to 16 m whose straight line is blocked."""
    rng = np.random.default_rng([1, seed])
    while True:
        start, goal = ends(rng, 8, 16)
        if min(map(gap_to_walls, np.linspace(start[:2], goal[:2], 80))) < RADIUS:
            return Trip(start, goal, rng)


def among_boxes(seed):
    """A trip of 9 to 12 m with three boxes on its straight line. One or two are hidden until the robot is near."""
    rng = np.random.default_rng([2, seed])
    while True:
        start, goal = ends(rng, 9, 12)
        shares = np.array([[0.25], [0.5], [0.75]])
        centres = start[:2] + shares * (goal[:2] - start[:2]) + rng.uniform(-0.3, 0.3, (3, 2))
        if min(map(gap_to_walls, centres)) > 0.5:
            hidden = rng.permutation([True, False, rng.random() < 0.5])
            return Trip(start, goal, rng, centres, rng.uniform(0.3, 0.7, (3, 2)), hidden)


def changes_of_side(routes):
    """How often a route lies over 0.8 m from the one before, as it does on the other side of a box."""

    def dense(route):
        return np.concatenate([np.linspace(a, b, 40) for a, b in itertools.pairwise([route[0], *route])])

    def apart(before, route):
        return np.linalg.norm(dense(route)[:, None] - dense(before), axis=2).min(axis=1).max()

    return sum(apart(*pair) > 0.8 for pair in itertools.pairwise(routes))


CART = [[0.6, 0.28], [-0.6, 0.28], [-0.6, -0.28], [0.6, -0.28]]


@functools.cache
def two_rooms():
    """A floor of 14 m by 8 m. The wall across its middle is 20 cm thick, and has a door of 0.8 m."""
    cells = np.pad(np.zeros((156, 276), bool), 2, constant_values=True)
    cells[:72, 138:142] = cells[88:, 138:142] = True
    return cells


def among_doors(seed):
    """A trip from one of the two rooms to the other, with a pallet in each. Either end may face any way."""
    rng = np.random.default_rng([3, seed])
    start, goal = (np.append(ORIGIN + rng.uniform((x, 2), (x + 1, 6)), rng.uniform(-np.pi, np.pi)) for x in (2, 11))
    centres = ORIGIN + np.column_stack([(5, 9), 4 + rng.choice([-1, 1], 2) * rng.uniform(1.5, 2.5, 2)])
    return Trip(start, goal, rng, centres, np.full((2, 2), 0.8), np.zeros(2, bool), two_rooms)
