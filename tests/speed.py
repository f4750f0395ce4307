"""Times the node under params/nav2.yaml, through DDS: python -m tests.speed.

Another build of this package, and Nav2's own planners, can be timed in the same run.
The planners take each update in turn.
"""

import argparse
import contextlib
import os
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import yaml
from action_msgs.msg import GoalStatus
from lifecycle_msgs.msg import Transition
from lifecycle_msgs.srv import ChangeState
from nav2_msgs.action import ComputePathToPose
from rclpy.serialization import serialize_message
from shadow_planner.msg import ParetoSet, TrackArray

from demo import messages
from demo.messages import obstacles, occupancy, pose, transform
from demo.session import LATCHED, Client, Planner, installed, private_domain
from tests import helpers, latency

NAV2_PLANNERS = {"NavFn": "nav2_navfn_planner::NavfnPlanner", "Smac2D": "nav2_smac_planner::SmacPlanner2D"}
RESOLUTION = 0.05


@contextlib.contextmanager
def node_from(prefix, parameters=None):
    """Yields a client and the process of an installed planner_node, with that build's own nav2.yaml."""
    shipped = ["--params-file", str(prefix / "share/shadow_planner/params/nav2.yaml")]
    never_stale = {"obstacles.max_age": 0.0, "pose.max_age": 0.0}
    overrides = [word for item in (never_stale | (parameters or {})).items() for word in ("-p", "{}:={}".format(*item))]
    with private_domain() as domain, contextlib.closing(Client(domain)) as client:
        node = Planner(domain, {}, shipped + overrides, [str(prefix / "lib/shadow_planner/planner_node")])
        try:
            yield client, node.process
        finally:
            node.stop()


@contextlib.contextmanager
def planner_server(cells):
    """Yields a client of Nav2's planner_server. Its costmap is the stock one, with the map as its only source."""
    stock = yaml.safe_load(installed("share/nav2_bringup/params/nav2_params.yaml").read_text())
    costmap = stock["global_costmap"]["global_costmap"]["ros__parameters"]
    costmap |= {"plugins": ["static_layer", "inflation_layer"], "update_frequency": 10.0}
    server = {"planner_plugins": list(NAV2_PLANNERS)} | {name: {"plugin": p} for name, p in NAV2_PLANNERS.items()}
    with tempfile.NamedTemporaryFile("w", suffix=".yaml") as file, private_domain() as domain:
        yaml.safe_dump({"planner_server": {"ros__parameters": server}, "global_costmap": stock["global_costmap"]}, file)
        file.flush()
        command = [installed("lib/nav2_planner/planner_server"), "--ros-args", "--params-file", file.name]
        process = subprocess.Popen(command, env=os.environ | {"ROS_DOMAIN_ID": str(domain)}, stderr=subprocess.DEVNULL)
        try:
            with contextlib.closing(Client(domain)) as client:
                configure, activate = (
                    Transition(id=Transition.TRANSITION_CONFIGURE),
                    Transition(id=Transition.TRANSITION_ACTIVATE),
                )
                client.call("planner_server/change_state", ChangeState, transition=configure)
                client.publish("map", occupancy(cells, RESOLUTION), LATCHED)
                client.publish("/tf_static", transform("base_link", pose(2, 2)), LATCHED)
                client.call("planner_server/change_state", ChangeState, transition=activate)
                yield client
        finally:
            process.kill()


def peak_memory(process):
    status = Path(f"/proc/{process.pid}/status").read_text()
    return f"{int(status.split('VmHWM:')[1].split()[0]) * 1024 / 1e6:.0f} MB"


def report(what, times, more=""):
    print(f"{what}: median {np.median(times):.1f} ms, 95 % within {np.percentile(times, 95):.1f} ms,", end=" ")
    print(f"slowest {max(times):.1f} ms, of {len(times)}{more}", flush=True)


def time_action(client, action, start, goal, planner_id=""):
    """Returns the milliseconds until the goal has ended. rclpy would be slow to unpack its result."""
    sent = time.perf_counter()
    request = ComputePathToPose.Goal(start=pose(*start), goal=pose(*goal), use_start=True, planner_id=planner_id)
    handle = client.result(action.send_goal_async(request))
    ended = (GoalStatus.STATUS_SUCCEEDED, GoalStatus.STATUS_ABORTED)
    client.wait(lambda: handle.status in ended)
    return 1e3 * (time.perf_counter() - sent)


def painted(cells, crates):
    cells = cells.copy()
    for crate in crates:
        low, high = (np.array([p.x, p.y]) / RESOLUTION for p in crate.footprint[::2])
        (x0, y0), (x1, y1) = np.maximum(low, 0).astype(int), np.maximum(high, 0).astype(int)
        cells[y0 : y1 + 1, x0 : x1 + 1] = 100
    return cells


def depot(builds, with_nav2, seed):
    """In 40 trips, all 12 crates move six times. Each move is followed by an action or a service call."""
    cells, rng, times = latency.depot_cells(), np.random.default_rng(seed), {}
    with contextlib.ExitStack() as stack:
        nodes = {name: stack.enter_context(node_from(prefix)) for name, prefix in builds.items()}
        clients = {name: client for name, (client, _) in nodes.items()}
        for client in clients.values():
            latency.show_depot(client)
        trips = latency.depot_trips(clients["this build"], rng, 40)
        nav2 = stack.enter_context(planner_server(cells)) if with_nav2 else None
        everyone = [*clients.values(), *filter(None, [nav2])]
        actions = {c: helpers.connect(c, ComputePathToPose, "compute_path_to_pose") for c in everyone}
        for start, goal, crates in trips:
            if nav2:
                nav2.publish("map", occupancy(painted(cells, crates), RESOLUTION), LATCHED)
                nav2.idle(0.3)
            for _ in range(3):
                moves = [obstacles(latency.jittered(crates, rng)) for _ in range(2)]
                for name, client in clients.items():
                    client.publish("obstacles", moves[0])
                    client.idle(0.01)
                    times.setdefault(f"{name}, an action", []).append(time_action(client, actions[client], start, goal))
                    client.publish("obstacles", moves[1])
                    client.idle(0.05)
                    took = client.plan(pose(*start), pose(*goal)).planning_time
                    times.setdefault(f"{name}, the set", []).append(1e3 * messages.seconds(took))
                for name in NAV2_PLANNERS if nav2 else ():
                    times.setdefault(f"{name}, an action", []).append(
                        time_action(nav2, actions[nav2], start, goal, name)
                    )
        for what, all_times in sorted(times.items(), key=lambda item: item[0].split(", ")[::-1]):
            report(f"depot, {what}", all_times)
        for name, (_, process) in nodes.items():
            print(f"depot, {name}: {peak_memory(process)}")


def processor_seconds(process):
    fields = Path(f"/proc/{process.pid}/stat").read_text().rsplit(")")[-1].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def idle_among_tracks(name, prefix):
    """200 tracks come at 50 Hz for 20 s, with no request and no viewer."""
    rng, rate, seconds = np.random.default_rng(1), 50, 20
    people = [messages.person(str(i), rng.uniform(0, 15, 2), rng.normal(0, 0.7, 2)) for i in range(200)]
    encoded = bytearray(serialize_message(TrackArray(header=messages.header(), tracks=people)))
    with node_from(prefix) as (client, process):
        latency.show_depot(client)
        client.publish("tracks", TrackArray())
        before, began = processor_seconds(process), time.perf_counter()
        for i in range(rate * seconds):
            stamp = divmod(time.time_ns(), 10**9)
            encoded[4:12] = np.array(stamp, "<u4").tobytes()
            client.publisher("tracks", TrackArray).publish(bytes(encoded))
            time.sleep(max(0, began + (i + 1) / rate - time.perf_counter()))
        share = (processor_seconds(process) - before) / (time.perf_counter() - began)
        print(f"200 tracks at 50 Hz, {name}: {100 * share:.1f} % of a core, {peak_memory(process)}", flush=True)


def shutting_doors(name, prefix):
    """A hall of 100 m by 100 m with racks, in which the aisle of the standing goal's path is shut and opened."""
    cells = np.zeros((2000, 2000), np.int8)
    for y in range(80, 1900, 80):
        for x in range(80, 1600, 460):
            cells[y : y + 24, x : x + 400] = 100
    shut = cells.copy()
    shut[104:160, 300:302] = 100
    maps, lengths, times = [occupancy(shut, RESOLUTION), occupancy(cells, RESOLUTION)], [], []
    with node_from(prefix) as (client, process):
        client.node.create_subscription(
            ParetoSet, "pareto_set", lambda s: lengths.extend(p.length for p in s.paths), 10
        )
        helpers.show(client)
        client.publish("/tf", transform("base_link", pose(10, 6.6, stamp=1)))
        client.publish("goal_pose", pose(20, 6.6))
        for i in range(61):
            sent = time.perf_counter()
            client.publish("map", maps[i % 2], LATCHED)
            client.wait(lambda i=i: lengths and (lengths[-1] < 11) == i % 2)
            times.append(1e3 * (time.perf_counter() - sent))
            client.idle(0.3)
        report(f"a map of 2000 by 2000 to pareto_set, {name}", times[1:], f", {peak_memory(process)}")


def main():
    cases = ["depot", "tracks", "maps"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--beside", type=Path, help="the install prefix of another build")
    parser.add_argument("--nav2", action="store_true", help="also time NavFn and Smac, which must be installed")
    parser.add_argument("--seed", type=int, default=2027, help="choose constants on another than the default")
    parser.add_argument("--only", choices=cases)
    o = parser.parse_args()
    builds = {"this build": installed("lib/shadow_planner").parents[1]} | ({"the other": o.beside} if o.beside else {})
    if o.only in (None, "depot"):
        depot(builds, o.nav2, o.seed)
    for case, measure in (("tracks", idle_among_tracks), ("maps", shutting_doors)):
        for name, prefix in builds.items() if o.only in (None, case) else ():
            measure(name, prefix)


if __name__ == "__main__":
    main()
