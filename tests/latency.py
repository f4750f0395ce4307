"""Benchmarks the node through DDS: python -m tests.latency."""

import copy
import struct
import time

import numpy as np
from nav2_msgs.action import ComputePathToPose
from rclpy.serialization import deserialize_message
from shadow_planner.msg import ParetoSet

from demo.messages import obstacles, pose, transform
from demo.session import session
from tests import helpers
from tests.conftest import OPEN, data
from tests.test_actions import connect


def stamp_of(raw):
    """Reads obstacles_stamp.sec, which follows the two ε, without the 50 ms that rclpy takes to unpack a set."""
    return struct.unpack_from("<i", raw, raw.rindex(struct.pack("<dd", 0.01, 0.01)) + 16)[0]


def jittered(items, rng):
    items = copy.deepcopy(items)
    for obstacle in items:
        dx, dy = rng.normal(0, 0.01, 2)
        for point in (p for shadow in obstacle.shadows for p in shadow.polygon):
            point.x, point.y = point.x + dx, point.y + dy
    return items


def replans():
    folder, rng = data("point_robot"), np.random.default_rng(1)
    at, items = helpers.paper_positions(folder), helpers.paper_obstacles(folder / "shadows_12.txt")
    arrays = [obstacles(jittered(items, rng)) for _ in range(15)]
    runs, arrived, stamp = [], {}, 0
    with session(helpers.paper_roadmap(folder)) as client:

        def note(raw):
            arrived.setdefault(stamp_of(raw), (time.perf_counter(), raw))

        client.node.create_subscription(ParetoSet, "pareto_set", note, 10, raw=True)
        helpers.show(client, stamp=10**6)
        for a, b in np.loadtxt(folder / "queries.csv", delimiter=",", dtype=int):
            client.publish("/tf", transform("base_link", pose(*at[a], stamp=stamp + 1)))
            client.publish("goal_pose", pose(*at[b]))
            client.idle(0.3)
            for array in arrays:
                stamp = array.header.stamp.sec = stamp + 1
                sent = time.perf_counter()
                client.publish("obstacles", array)
                when, raw = client.wait(lambda stamp=stamp: arrived.get(stamp))
                runs.append((1e3 * (when - sent), raw))
                client.idle(max(0, sent + 0.1 - time.perf_counter()))
    times = [ms if deserialize_message(raw, ParetoSet).complete else np.inf for ms, raw in runs]
    print(
        f"obstacles to complete pareto_set, {len(times)} updates at 10 Hz: median {np.median(times):.1f} ms,", end=" "
    )
    print(f"90 % within {np.sort(times)[len(times) * 9 // 10]:.1f} ms, {times.count(np.inf)} incomplete")


def acknowledgements():
    times = []
    with session(OPEN) as client:
        helpers.show(client)
        action = connect(client, ComputePathToPose, "compute_path_to_pose")
        helpers.set_parameter(client, "roadmap.samples", 500000)
        for _ in range(200):
            sent = time.perf_counter()
            handle = client.result(
                action.send_goal_async(ComputePathToPose.Goal(start=helpers.START, goal=helpers.GOAL, use_start=True))
            )
            times.append(1e3 * (time.perf_counter() - sent))
            assert client.result(handle.cancel_goal_async()).goals_canceling, "the rebuild has ended"
            client.idle(0.02)
    print(f"goal acknowledged during a rebuild, {len(times)} goals: median {np.median(times):.1f} ms,", end=" ")
    print(f"slowest {max(times):.1f} ms, {sum(t > 20 for t in times)} over 20 ms")


if __name__ == "__main__":
    replans()
    acknowledgements()
