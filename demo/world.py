"""A seeded hall with crates and walking people, none of which is on the map, and a laser that sees them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from demo.messages import Array

WIDTH, HEIGHT, RESOLUTION = 16.0, 9.0, 0.05
START, GOAL = np.array([1.0, 4.5]), np.array([15.0, 4.5])
RADIUS, PERSON_RADIUS, LEG_RADIUS = 0.22, 0.25, 0.06
BEAMS, REACH, RANGE_NOISE = 720, 12.0, 0.01
CRATES = 5

# Each box is xmin, ymin, xmax, ymax: four walls, and two stubs of a partition.
WALLS = np.array(
    [[0, 0, 16, 0.15], [0, 8.85, 16, 9], [0, 0, 0.15, 9], [15.85, 0, 16, 9], [7.9, 0, 8.1, 1.8], [7.9, 7.2, 8.1, 9]]
)
# People walk round tracks of two straights and two half turns. Each has the centres of its turns, and its walkers.
LANES = [((3.6, 1.5), (4.4, 7.5), 2), ((12.4, 1.5), (11.2, 7.5), 2), ((6.0, 5.9), (10.0, 3.6), 2)]
TURN_RADIUS = 0.75


def hall() -> NDArray[np.int8]:
    """Returns the map."""
    cells = np.zeros((round(HEIGHT / RESOLUTION), round(WIDTH / RESOLUTION)), np.int8)
    for left, bottom, right, top in np.round(WALLS / RESOLUTION).astype(int):
        cells[bottom:top, left:right] = 100
    return cells


def gaps_to_boxes(points: Array, boxes: Array) -> Array:
    """Returns the distance from each point to each box."""
    outside = np.maximum(boxes[:, :2] - points[:, None], points[:, None] - boxes[:, 2:])
    return np.linalg.norm(np.maximum(outside, 0), axis=2)


def lap(first: Array, second: Array) -> Array:
    """Returns points on a closed track round two centres."""
    heading = np.arctan2(*(second - first)[::-1])
    angles = heading + np.linspace(-np.pi / 2, np.pi / 2, 24)
    turn = TURN_RADIUS * np.column_stack([np.cos(angles), np.sin(angles)])
    return np.vstack([second + turn, first - turn, second + turn[:1]])


@dataclass
class Walker:
    """Someone who keeps to a track, and takes no notice of the robot."""

    track: Array
    speed: float
    lead: float  # the share of a lap at the time 0

    def at(self, time: float) -> Array:
        """Returns the body's centre."""
        along = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(self.track, axis=0), axis=1))])
        distance = (self.lead * along[-1] + self.speed * time) % along[-1]
        return np.array([np.interp(distance, along, axis) for axis in self.track.T])

    def legs(self, time: float) -> Array:
        """Returns the centres of two legs that swing."""
        velocity = (self.at(time + 0.05) - self.at(time - 0.05)) / 0.1
        aside = np.array([-velocity[1], velocity[0]]) / self.speed
        leg = 0.1 * aside + 0.2 * velocity * np.sin(5.6 * time + 20 * self.lead)
        return self.at(time) + np.array([leg, -leg])


@dataclass
class World:
    """What is really in the hall."""

    crates: Array
    people: list[Walker]
    rng: np.random.Generator

    @classmethod
    def seeded(cls, seed: int) -> "World":
        """Returns a world whose crates are clear of the people's tracks, of each other and of the trip's ends."""
        rng, people = np.random.default_rng(seed), []
        for first, second, walkers in LANES:
            track, speed, lead = lap(np.array(first), np.array(second)), rng.uniform(0.7, 1.2), rng.random()
            track = track[:: rng.choice([-1, 1])]
            people += [Walker(track, speed, lead + i / walkers) for i in range(walkers)]
        walked = np.array([p.at(t) for p in people for t in np.arange(0, 30, 0.2)])
        crates = np.zeros((0, 4))
        while len(crates) < CRATES:
            centre, half = rng.uniform((1.5, 1.5), (WIDTH - 1.5, HEIGHT - 1.5)), rng.uniform(0.22, 0.4, 2)
            crate = np.concatenate([centre - half, centre + half])[None]
            apart = gaps_to_boxes(centre[None], np.vstack([crates, WALLS])).min() > 1.1
            if (
                apart
                and gaps_to_boxes(walked, crate).min() > 0.35
                and gaps_to_boxes(np.array([START, GOAL]), crate).min() > 1
            ):
                crates = np.vstack([crates, crate])
        return cls(crates, people, rng)

    def ranges(self, robot: Array, yaw: float, time: float) -> Array:
        """Returns what a laser at the robot's centre measures all round, from straight behind."""
        bearings = yaw + np.linspace(-np.pi, np.pi, BEAMS, endpoint=False) + 1e-9  # no beam runs along an axis
        beams = np.column_stack([np.cos(bearings), np.sin(bearings)])
        sides = (np.vstack([WALLS, self.crates]).reshape(-1, 2, 2) - robot) / beams[:, None, None]
        enters, leaves = sides.min(2).max(2), sides.max(2).min(2)
        to_boxes = np.where((enters > 0) & (enters <= leaves), enters, np.inf)

        legs = np.vstack([p.legs(time) for p in self.people]) - robot
        ahead = beams @ legs.T
        inside = LEG_RADIUS**2 - (legs**2).sum(1) + ahead**2
        to_legs = np.where((inside > 0) & (ahead > 0), ahead - np.sqrt(np.abs(inside)), np.inf)
        ranges = np.hstack([to_boxes, to_legs]).min(1) + self.rng.normal(0, RANGE_NOISE, BEAMS)
        return np.where(ranges < REACH, ranges, np.inf)

    def room(self, robot: Array, time: float) -> tuple[float, float]:
        """Returns the true distances from the robot's rim to the nearest person, and to the nearest crate or wall."""
        to_people = min(float(np.linalg.norm(p.at(time) - robot)) for p in self.people) - PERSON_RADIUS
        return to_people - RADIUS, float(gaps_to_boxes(robot[None], np.vstack([WALLS, self.crates])).min()) - RADIUS
