"""A robot that is not round, through the node's parameters, services, actions and markers."""

import math

import numpy as np
import pytest
from nav2_msgs.action import ComputePathToPose
from nav2_msgs.srv import IsPathValid
from rcl_interfaces.srv import GetParameters

from demo import messages
from demo.messages import line, occupancy, person, pose, seconds, transform
from demo.session import LATCHED, Planner
from tests.helpers import connect, logged, outcome, set_parameter, show, when, yaw
from tests.test_markers import Display
from tests.test_people import WALKING, tell

CART = "[ [0.6, 0.28], [-0.6, 0.28], [-0.6, -0.28], [0.6, -0.28] ]"
WIDE = [0.6, 0.45, -0.6, 0.45, -0.6, -0.45, 0.6, -0.45]
POLYGON = {"robot.type": "polygon", "robot.footprint": f'"{CART}"', "search.time_limit": 0}
START, GOAL = pose(4, 1.5, 2), pose(9, 2, -2)


def enter_two_rooms(client):
    """Their door is 0.8 m wide."""
    cells = np.pad(np.zeros((158, 238), np.int8), 1, constant_values=100)
    cells[:80, 120:126] = cells[96:, 120:126] = 100
    client.publish("map", occupancy(cells, 0.05), LATCHED)
    show(client)


def steps(path):
    """Returns how far each step goes along the heading and across it, and how much it turns."""
    yaws = np.unwrap([yaw(p) for p in path.poses])
    (dx, dy), heading = np.diff(line(path), axis=0).T, (yaws[1:] + yaws[:-1]) / 2
    return dx * np.cos(heading) + dy * np.sin(heading), dy * np.cos(heading) - dx * np.sin(heading), np.diff(yaws)


def faces(stamped, want):
    return abs(math.remainder(yaw(stamped) - yaw(want), math.tau)) < 1e-6


@pytest.mark.parametrize("radius", [0, 1])
def test_an_action_leads_a_cart_through_a_door(start, client, radius):
    start({**POLYGON, "robot.min_turning_radius": radius})
    enter_two_rooms(client)
    action = connect(client, ComputePathToPose, "compute_path_to_pose")
    path = outcome(client, action, ComputePathToPose.Goal(start=START, use_start=True, goal=GOAL)).path
    ahead, aside, turns = steps(path)
    assert faces(path.poses[0], START)
    assert faces(path.poses[-1], GOAL)
    assert np.abs(aside).max() < 0.001
    assert 0 <= ahead.min() <= ahead.max() <= 0.0501
    assert (np.abs(turns) * radius <= 1.01 * ahead + 1e-9).all()
    assert np.abs(turns).max() <= 0.101
    assert client.call("is_path_valid", IsPathValid, path=path).is_valid

    # Its origin is clear of the drum, and its side is not.
    show(client, messages.rings("drum", 6.15, 4.7, [(0.05, 1)]))
    answer = client.call("is_path_valid", IsPathValid, path=path)
    assert not answer.is_valid
    assert (np.abs(line(path)[list(answer.invalid_pose_indices), 0] - 6.15) < 0.75).all()


def test_a_reversal_shows_in_the_poses(start, client):
    start({**POLYGON, "robot.min_turning_radius": 1})
    enter_two_rooms(client)
    ends = pose(3, 4), pose(2.2, 4.1)
    ahead, _, _ = steps(when(client, lambda a: a.paths, *ends).paths[0].path)
    assert ahead.max() < 0
    assert set_parameter(client, "robot.forward_only", True).successful
    ahead, _, _ = steps(when(client, lambda a: a.paths and a.paths[0].length > 6, *ends).paths[0].path)
    assert ahead.min() > 0


def test_a_car_that_is_a_little_off_drives_on_to_its_goal(start, client):
    car = {**POLYGON, "robot.min_turning_radius": 1, "robot.forward_only": True}
    node = start({**car, "selection.goal_tolerance": 0.5, "selection.yaw_tolerance": 0.25})
    enter_two_rooms(client)
    action = connect(client, ComputePathToPose, "compute_path_to_pose")
    request = ComputePathToPose.Goal(start=pose(2.6, 4.15), use_start=True, goal=pose(3, 4))
    path = outcome(client, action, request).path
    assert steps(path)[0].sum() < 0.5
    assert np.linalg.norm(line(path)[-1] - (3, 4)) < 0.2
    assert abs(yaw(path.poses[-1])) <= 0.25

    assert set_parameter(client, "selection.yaw_tolerance", 0).successful
    assert steps(outcome(client, action, request).path)[0].sum() > 6
    assert set_parameter(client, "selection.yaw_tolerance", 15).successful
    logged(client, node, "15 degrees would be 0.2618")


def share_that_hits_the_cart(path, stamp, at, velocity):
    """Draws a person who was at a place at the stamp, with the errors of messages.person."""
    times = np.array([seconds(p.header.stamp) for p in path.poses]) - stamp
    fine = np.arange(times[0], times[0] + WALKING["prediction.horizon"], 0.02)
    x, y, heading = (np.interp(fine, times, v) for v in (*line(path).T, np.unwrap([yaw(p) for p in path.poses])))
    errors = np.random.default_rng(1).normal(size=(4000, 1, 2)) * np.hypot(0.05, 0.05 * fine)[:, None]
    seen = ((at + np.outer(fine, velocity) + errors) @ [1, 1j] - (x + 1j * y)) * np.exp(-1j * heading)
    gaps = np.hypot((np.abs(seen.real) - 0.6).clip(0), (np.abs(seen.imag) - 0.28).clip(0))
    return (gaps < 0.25).any(1).mean()


@pytest.mark.parametrize("radius", [0, 1])
def test_a_cart_has_its_true_risk_among_tracks(start, client, radius):
    start({**WALKING, **POLYGON, "robot.min_turning_radius": radius})
    show(client)
    at, velocity = (4, 1), (0, 1)  # the straight run would meet this person
    stamp, answer = tell(client, person("walker", at, velocity))
    assert answer.paths[answer.selected].risk <= 0.05 < answer.paths[0].risk
    for path in answer.paths:
        assert np.abs(steps(path.path)[1]).max() < 0.001
        share = share_that_hits_the_cart(path.path, stamp, at, velocity)
        assert share - 0.02 <= path.risk <= 1.25 * share + 0.01


def test_a_bad_footprint_is_refused_and_the_last_good_one_stays(start, client):
    node = start({"search.time_limit": 0, "robot.radius": 0.66})
    enter_two_rooms(client)
    assert client.plan(START, GOAL).error_code == 208
    assert set_parameter(client, "robot.footprint", WIDE).successful
    logged(client, node, "robot.footprint is ignored until robot.type is polygon")
    assert set_parameter(client, "robot.type", "polygon").successful
    assert client.plan(START, GOAL).error_code == 208
    assert set_parameter(client, "robot.footprint", CART).successful
    length = when(client, lambda a: a.paths, START, GOAL).paths[0].length
    for footprint, cause in [
        ("[[1, 1], [-1, -1], [-1, 1], [1, -1]]", "crosses itself"),
        ("[[1, 1], [-1, 1]]", "at least 3"),
        ([1, 1, 0, 1], "at least 3"),
        ("[]", "at least 3"),
        ([1.0, 1.0, 0.0, 1.0, 0.0], "an x and a y"),
        ("[[0,6, 0,3], [1, 1], [0, 1]]", "decimal comma"),
        ([1.0, 1.0, 0.0, 1.0, 0.0, math.nan], "finite"),
        (0.3, "want a string"),
    ]:
        result = set_parameter(client, "robot.footprint", footprint)
        assert not result.successful
        assert cause in result.reason
    kept = client.call("shadow_planner/get_parameters", GetParameters, names=["robot.footprint"]).values[0]
    assert kept.string_value == CART
    assert client.plan(START, GOAL).paths[0].length == length


def test_a_polygon_without_a_footprint_does_not_start(domain):
    node = Planner(domain, {"robot.type": "polygon"})
    assert node.process.wait(30) == 1
    assert "robot.footprint has no corners" in node.log()


def test_the_body_is_drawn_along_the_selected_path(start, client):
    start(POLYGON)
    display = Display(client, "markers")
    enter_two_rooms(client)
    client.publish("/tf_static", transform("base_link", START), LATCHED)
    client.publish("goal_pose", GOAL)
    body = client.wait(lambda: display.kept.get(("body", 0)))
    points = np.array([(p.x + body.pose.position.x, p.y + body.pose.position.y) for p in body.points])
    sides = np.linalg.norm(points[::2] - points[1::2], axis=1)
    assert np.isclose(sides, 1.2).sum() == np.isclose(sides, 0.56).sum() >= 10
    assert points[:, 0].min() < 4 < 9 < points[:, 0].max()
    assert len(display.kept["robot", 0].points) == 5
