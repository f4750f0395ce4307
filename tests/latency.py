"""Benchmarks the node through DDS, with the default parameters: python -m tests.latency."""

import copy
import itertools
import struct
import time

import numpy as np
from geometry_msgs.msg import Point
from matplotlib.image import imread
from nav2_msgs.action import ComputePathToPose
from rclpy.serialization import deserialize_message, serialize_message
from shadow_planner.msg import Obstacle, ObstacleArray, ParetoSet

from demo.messages import line, obstacles, occupancy, pose, transform
from demo.session import LATCHED, session
from tests import helpers
from tests.conftest import OPEN, data
from tests.drives import trips


def stamp_of(raw):
    """Reads obstacles_stamp.sec, which follows the two ε, without the 50 ms that rclpy takes to unpack a set."""
    return struct.unpack_from("<i", raw, raw.rindex(struct.pack("<dd", 0.01, 0.01)) + 16)[0]


def jittered(items, rng):
    items = copy.deepcopy(items)
    for obstacle in items:
        dx, dy = rng.normal(0, 0.01, 2)
        for point in [*obstacle.footprint, *(p for shadow in obstacle.shadows for p in shadow.polygon)]:
            point.x, point.y = point.x + dx, point.y + dy
    return items


def time_replans(client, name, queries):
    """Times 15 updates of each trip, which is a start, a goal and its obstacles."""
    runs, arrived, stamp, rng = [], {}, 0, np.random.default_rng(1)

    def note(raw):
        arrived.setdefault(stamp_of(raw), (time.perf_counter(), raw))

    client.node.create_subscription(ParetoSet, "pareto_set", note, 10, raw=True)
    helpers.show(client, stamp=10**6)
    for start, goal, items in queries:
        arrays = [obstacles(jittered(items, rng)) for _ in range(15)]
        client.publish("/tf", transform("base_link", pose(*start, stamp=stamp + 1)))
        client.publish("goal_pose", pose(*goal))
        client.idle(0.3)
        for array in arrays:
            stamp = array.header.stamp.sec = stamp + 1
            sent = time.perf_counter()
            client.publish("obstacles", array)
            when, raw = client.wait(lambda stamp=stamp: arrived.get(stamp))
            runs.append((1e3 * (when - sent), raw))
            client.idle(max(0, sent + 0.1 - time.perf_counter()))
    times = [ms if deserialize_message(raw, ParetoSet).complete else np.inf for ms, raw in runs]
    print(f"{name}, obstacles to complete pareto_set, {len(times)} updates at 10 Hz:", end=" ")
    print(f"median {np.median(times):.1f} ms, 95 % within {np.sort(times)[len(times) * 19 // 20]:.1f} ms,", end=" ")
    print(f"{times.count(np.inf)} incomplete")


def paper_replans():
    folder = data("point_robot")
    at, items = helpers.paper_positions(folder), helpers.paper_obstacles(folder / "shadows_12.txt")
    queries = np.loadtxt(folder / "queries.csv", delimiter=",", dtype=int)
    with session(helpers.paper_roadmap(folder)) as client:
        time_replans(client, "the paper's roadmap", [(at[a], at[b], items) for a, b in queries])


def crate(name, centre, sigma):
    corners = [
        Point(x=centre[0] + x, y=centre[1] + y) for x, y in 0.25 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    ]
    return Obstacle(id=name, footprint=corners, covariance=[sigma**2, 0.0, 0.0, sigma**2])


def depot_cells():
    return np.where(imread(data("maps") / "depot.pgm")[::-1] < 90, 100, 0).astype(np.int8)


def show_depot(client):
    client.publish("map", occupancy(depot_cells(), 0.05), LATCHED)
    helpers.show(client)
    helpers.when(client, lambda answer: answer.paths, pose(2, 2), pose(3, 3))


def depot_trips(client, rng, count):
    """Trips of over 10 m, each with 12 crates within 2 m of its shortest path and over 1.5 m from its ends."""
    found = []
    while len(found) < count:
        ends = rng.uniform((0, 0), (30, 15), (2, 2))
        answer = client.plan(pose(*ends[0]), pose(*ends[1]))
        if answer.paths and np.linalg.norm(ends[1] - ends[0]) > 10:
            way = line(answer.paths[0].path)
            along = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(way, axis=0), axis=1))])
            metres = rng.uniform(0, along[-1], 200)
            places = np.column_stack([np.interp(metres, along, axis) for axis in way.T]) + rng.uniform(
                -1.4, 1.4, (200, 2)
            )
            places = [p for p in places if np.linalg.norm(ends - p, axis=1).min() > 1.5][:12]
            found.append((*ends, [crate(str(i), p, rng.uniform(0.05, 0.2)) for i, p in enumerate(places)]))
    return found


def depot_replans():
    with session({}) as client:
        show_depot(client)
        time_replans(client, "depot", depot_trips(client, np.random.default_rng(1), 20))


def time_acknowledgements(client, what, goal, count, between):
    """Sends goals one after another. between is called with each goal's handle."""
    times = []
    action = helpers.connect(client, ComputePathToPose, "compute_path_to_pose")
    for _ in range(count):
        sent = time.perf_counter()
        handle = client.result(action.send_goal_async(goal))
        times.append(1e3 * (time.perf_counter() - sent))
        between(handle)
    print(f"goal acknowledged {what}, {count} goals: median {np.median(times):.1f} ms,", end=" ")
    print(f"99 % within {np.percentile(times, 99):.1f} ms, slowest {max(times):.1f} ms")


def acknowledgements_in_a_rebuild():
    def cancel(handle):
        assert client.result(handle.cancel_goal_async()).goals_canceling, "the rebuild has ended"
        client.idle(0.02)

    with session(OPEN) as client:
        helpers.show(client)
        helpers.set_parameter(client, "roadmap.samples", 500000)
        goal = ComputePathToPose.Goal(start=helpers.START, goal=helpers.GOAL, use_start=True)
        time_acknowledgements(client, "during a rebuild", goal, 200, cancel)


def acknowledgements_beside_a_standing_goal(count):
    """The crates move at 10 Hz. With 200 of them, the standing goal keeps both cores busy all the time."""
    rng, due = np.random.default_rng(1), 0
    crates = [
        crate(str(i), p, rng.uniform(0.05, 0.2)) for i, p in enumerate(rng.uniform((-3, -7), (19, 7), (count, 2)))
    ]
    arrays = itertools.cycle([serialize_message(obstacles(jittered(crates, rng))) for _ in range(10)])

    def stream(handle):
        nonlocal due
        result, resume = handle.get_result_async(), time.perf_counter() + rng.uniform(0.01, 0.1)
        while not result.done() or time.perf_counter() < resume:
            if time.perf_counter() > due:
                due = time.perf_counter() + 0.1
                client.publisher("obstacles", ObstacleArray).publish(next(arrays))
            client.idle(0.002)

    with session({}) as client:
        client.publish("map", trips.depot(), LATCHED)
        helpers.show(client)
        client.publish("/tf", transform("base_link", pose(-5.5, 0, stamp=1)))
        client.publish("goal_pose", pose(21.5, 0))
        goal = ComputePathToPose.Goal(goal=pose(-5.5, 2))
        time_acknowledgements(client, f"beside a standing goal among {count} crates", goal, 500, stream)


if __name__ == "__main__":
    paper_replans()
    depot_replans()
    acknowledgements_in_a_rebuild()
    for crowd in (12, 200):
        acknowledgements_beside_a_standing_goal(crowd)
