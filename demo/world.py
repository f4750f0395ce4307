"""A seeded hall with crates, and a detector whose errors shrink as the robot comes near."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from demo.messages import Array

WIDTH, HEIGHT, RESOLUTION = 20.0, 10.0, 0.05
START, GOAL = np.array([1.0, 5.0]), np.array([19.0, 5.0])
RADIUS = 0.22
CRATES = 12
# The detector's standard deviation is SIGMA_NEAR plus SIGMA_PER_METRE for each metre of the nearest
# approach so far, times a factor of the crate's own: some things are harder to make out than others.
SIGMA_NEAR, SIGMA_PER_METRE, DIFFICULTY = 0.06, 0.012, (0.4, 2.0)


def hall() -> NDArray[np.int8]:
    """Returns the map: four walls, and a partition with three doors."""
    cells = np.full((round(HEIGHT / RESOLUTION), round(WIDTH / RESOLUTION)), 100, np.int8)
    cells[3:-3, 3:-3] = 0
    for low, high in [(0, 0.8), (2.6, 4.1), (5.9, 7.4), (9.2, 10)]:
        cells[round(low / RESOLUTION) : round(high / RESOLUTION), 198:202] = 100
    return cells


@dataclass
class World:
    """Crates that stand still, and what the detector believes of them."""

    centres: Array
    sizes: Array
    difficulty: Array
    errors: Array
    sigmas: Array
    rng: np.random.Generator

    @classmethod
    def seeded(cls, seed: int) -> "World":
        """Returns a world that the detector has barely seen."""
        rng = np.random.default_rng(seed)
        sides = rng.choice([3.0, 11.5], CRATES) + rng.uniform(0, 5.5, CRATES)
        centres = np.column_stack([sides, rng.uniform(1, HEIGHT - 1, CRATES)])
        sizes, difficulty = rng.uniform(0.5, 1.2, (CRATES, 2)), rng.uniform(*DIFFICULTY, CRATES)
        sigmas = np.full(CRATES, 2.0)
        return cls(centres, sizes, difficulty, sigmas[:, None] * rng.normal(size=(CRATES, 2)), sigmas, rng)

    def observe(self, robot: Array) -> Array:
        """Returns the estimated centres, each off by a Gaussian error of its sigma, as a filter's would be."""
        sharper = self.difficulty * (SIGMA_NEAR + SIGMA_PER_METRE * self.gaps(robot[None])[0])
        kept = np.minimum(1, sharper / self.sigmas)[:, None] ** 2
        fresh = self.sigmas[:, None] * np.sqrt(kept * (1 - kept)) * self.rng.normal(size=self.errors.shape)
        self.errors, self.sigmas = kept * self.errors + fresh, np.minimum(self.sigmas, sharper)
        return self.centres + self.errors

    def gaps(self, points: Array) -> Array:
        """Returns the true distance from each point to each crate."""
        outside = np.maximum(np.abs(points[:, None] - self.centres) - self.sizes / 2, 0)
        return np.linalg.norm(outside, axis=2)


def corners(centre: Array, size: Array) -> Array:
    """Returns the corners of an upright box."""
    return centre + size / 2 * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
