"""The planner under a localiser that jumps, and that states its own error."""

import math

import numpy as np
from geometry_msgs.msg import PoseWithCovarianceStamped
from nav2_msgs.action import ComputePathToPose
from shadow_planner.msg import ParetoSet
from tf2_msgs.msg import TFMessage
from vision_msgs.msg import Detection3DArray

from demo.messages import detection, header, line, occupancy, pose, seconds, transform
from demo.session import LATCHED
from tests.conftest import OPEN
from tests.helpers import GOAL, NAV2, connect, logged, outcome, set_parameter, show, when


def test_the_route_keeps_its_side_of_a_box_that_jumps_with_the_robot(start, client):
    start(OPEN, [*NAV2, "-p", "search.time_limit:=0", "-p", "obstacles.max_age:=0", "-p", "pose.max_age:=0"])
    action, sets = connect(client, ComputePathToPose, "compute_path_to_pose"), client.listen("action_set", ParetoSet)
    sides = set()
    for stamp, off in enumerate([-0.5, 0.5, -0.5, 0.5, -0.5], 1):
        links = [("odom", pose(1, 4 + off, stamp=stamp)), ("base_link", pose(0, 0, frame="odom", stamp=stamp))]
        client.publish("/tf", TFMessage(transforms=[transform(*link).transforms[0] for link in links]))
        box = detection("box", 5, 0.1 * (-1) ** stamp, (0.6, 0.6), 0.1)  # so the other side is always a little shorter
        seen = Detection3DArray(header=header("base_link", stamp), detections=[box])
        client.publish("detections", seen)
        when(client, lambda answer, stamp=stamp: seconds(answer.obstacles_stamp) == stamp)
        way = line(outcome(client, action, ComputePathToPose.Goal(goal=GOAL)).path)
        sides.add(np.interp(6, *way.T) > 4 + off)
    assert len(sides) == 1
    assert client.wait(lambda: sets)[-1].paths[0].length > 10


def test_the_robots_own_error_comes_from_amcl(start, client):
    node = start({"risk.bound": "tight", "search.time_limit": 0, "roadmap.samples": 300, "pose.sigma_scale": 1.0})
    cells = np.zeros((160, 240), np.int8)
    cells[:70, 118:122] = cells[90:, 118:122] = 100  # the door leaves 28 cm on each side
    client.publish("map", occupancy(cells, 0.05), LATCHED)
    show(client)
    assert when(client, lambda answer: answer.paths).paths[-1].risk == 0

    def state(place, heading):
        message = PoseWithCovarianceStamped(header=header())
        message.pose.covariance[[0, 7, 35]] = place**2, place**2, heading**2
        client.publish("amcl_pose", message, LATCHED)

    def risk_where(holds):
        return when(client, lambda answer: answer.paths and holds(answer.paths[-1].risk)).paths[-1].risk

    state(0.1, 0)
    by_place = risk_where(lambda risk: risk > 0)
    assert math.erfc(0.28 / 0.1 / math.sqrt(2)) <= by_place < 0.05
    state(0.1, 0.2)
    assert risk_where(lambda risk: risk > by_place) >= math.erfc(0.28 / math.hypot(0.1, 0.2) / math.sqrt(2))
    state(math.nan, 0)
    logged(client, node, "refused a message on amcl_pose")
    risk_where(lambda risk: risk > by_place)
    assert set_parameter(client, "pose.sigma_scale", 0).successful
    risk_where(lambda risk: risk == 0)
