import itertools
import math
import os
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from action_msgs.msg import GoalStatus
from rcl_interfaces.msg import Parameter as ParameterMessage
from rcl_interfaces.srv import SetParameters
from rclpy.action import ActionClient
from rclpy.parameter import Parameter
from rclpy.utilities import get_rmw_implementation_identifier
from shadow_planner.msg import Obstacle, Shadow

from demo import messages
from demo.messages import obstacles, pose

START, GOAL = pose(1, 4), pose(11, 4)
POST = messages.rings("post", 6, 4, [(0.5, 1), (1.0, 0.4), (1.5, 0.04), (2.0, 0.004)])
NAV2 = ["--params-file", str(Path(__file__).parents[1] / "params" / "nav2.yaml")]
_stamps = itertools.count(1)


def node_middleware():
    return os.environ.get("NODE_RMW_IMPLEMENTATION") or get_rmw_implementation_identifier()


def when(client, accept, start=START, goal=GOAL, **settings):
    """Calls plan_pareto until the answer is accepted: topics and services are not ordered."""
    last = []

    def attempt():
        last[:] = [client.plan(start, goal, **settings)]
        return accept(last[0])

    try:
        client.wait(attempt)
    except TimeoutError as error:
        raise AssertionError(f"the last answer was {last[0].error_code} {last[0].error_msg}") from error
    return last[0]


def show(client, *items, frame="map", stamp=None):
    """Publishes obstacles, and waits until the node plans with them."""
    stamp = stamp or next(_stamps)
    client.publish("obstacles", obstacles(items, frame, stamp))
    return when(client, lambda answer: messages.seconds(answer.obstacles_stamp) == stamp)


def connect(client, kind, name):
    action = ActionClient(client.node, kind, name)
    client.wait(action.server_is_ready, name)
    client.idle(0.1)
    return action


class Untold:
    """The error of a goal that Humble's actions have aborted. They do not say which it is, so it may be any."""

    def __eq__(self, code):
        return code != 0

    def __contains__(self, words):
        return True


def result_of(response):
    """Returns an action's result with a code and a message, whether or not the distribution sends them."""
    if hasattr(response.result, "error_code"):
        return response.result
    code, message = (Untold(), Untold()) if response.status == GoalStatus.STATUS_ABORTED else (0, "")
    return SimpleNamespace(path=getattr(response.result, "path", None), error_code=code, error_msg=message)


def outcome(client, action, goal):
    handle = client.result(action.send_goal_async(goal))
    assert handle.accepted
    response = client.result(handle.get_result_async())
    result = result_of(response)
    succeeded = result.error_code == 0
    assert response.status == (GoalStatus.STATUS_SUCCEEDED if succeeded else GoalStatus.STATUS_ABORTED)
    assert bool(result.path.poses) == succeeded != bool(result.error_msg)
    return result


def parameter(name, value) -> ParameterMessage:
    return Parameter(name, value=value).to_parameter_msg()


def set_parameter(client, name, value):
    return client.call("shadow_planner/set_parameters", SetParameters, parameters=[parameter(name, value)]).results[0]


def logged(client, node, *words):
    client.wait(lambda: any(all(w in line for w in words) for line in node.log().splitlines()), f"a log of {words}")


def yaw(stamped):
    q = stamped.pose.orientation
    return 2 * math.atan2(q.z, q.w)


def clearance(path, point):
    """The least distance from a path to a point."""
    way, point = messages.line(path), np.array(point)
    a, step = way[:-1], np.diff(way, axis=0)
    share = np.clip(((point - a) * step).sum(1) / (step * step).sum(1), 0, 1)
    return np.linalg.norm(a + share[:, None] * step - point, axis=1).min()


def paper_obstacles(path):
    found = []
    for row in path.read_text().splitlines():
        if row.startswith("#"):
            found.append(Obstacle(id=str(len(found) + 1)))
        elif row.strip():
            x, y, w, h, risk = map(float, row.split())
            corners = [(x, y), (x + w, y), (x + w, y - h), (x, y - h)]
            found[-1].shadows.append(Shadow(polygon=messages.polygon(corners), risk=risk))
    return found


def paper_roadmap(folder):
    return {"roadmap.vertices_file": folder / "vertex_positions.txt", "roadmap.edges_file": folder / "edges.txt"}


def paper_positions(folder):
    return {int(i): (x, y) for i, x, y in np.loadtxt(folder / "vertex_positions.txt")}
