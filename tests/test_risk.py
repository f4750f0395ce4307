"""The tight bound, heavy tails and the robot's own error, through DDS."""

import math

import numpy as np
import pytest
from nav2_msgs.action import ComputePathToPose
from shadow_planner.msg import Obstacle, ParetoSet

from demo import messages
from demo.messages import line, pose
from demo.session import LATCHED
from tests.conftest import OPEN
from tests.helpers import GOAL, START, clearance, connect, outcome, set_parameter, show, when
from tests.test_markers import Display

SIGMA = 0.3
POST = Obstacle(id="post", footprint=messages.polygon([(6, 4)]), covariance=[SIGMA**2, 0.0, 0.0, SIGMA**2])


def sampled(path, dof):
    """The share of 400,000 places of the post that the robot touches."""
    rng = np.random.default_rng(1)
    errors = rng.normal(0, SIGMA, (400_000, 2))
    if dof:
        errors *= np.sqrt((dof - 2) / rng.chisquare(dof, (len(errors), 1)))
    places, way, hit = errors + (6, 4), line(path), False
    for a, step in zip(way[:-1], np.diff(way, axis=0), strict=True):
        share = np.clip((places - a) @ step / (step @ step), 0, 1)
        hit = hit | (np.linalg.norm(a + share[:, None] * step - places, axis=1) <= 0.22)
    return hit.mean()


def test_the_selected_path_collides_as_often_as_it_says(start, client):
    start()
    answer = show(client, POST)
    loose = answer.paths[answer.selected]
    assert sampled(loose.path, 0) < loose.risk / 4

    assert set_parameter(client, "risk.bound", "tight").successful
    for dof in (0, 4):
        assert set_parameter(client, "risk.tail_dof", dof).successful
        answer = client.plan(START, GOAL)
        tight = answer.paths[answer.selected]
        assert 0.045 < tight.risk <= 0.05
        assert 0.98 < tight.risk / sampled(tight.path, dof) < 1.1
        assert clearance(tight.path, (6, 4)) < clearance(loose.path, (6, 4)) - 0.15

    for name, value, reason in [("risk.tail_dof", 2, "no covariance"), ("risk.bound", "tihgt", '"tight"')]:
        refusal = set_parameter(client, name, value)
        assert not refusal.successful
        assert reason in refusal.reason


def test_a_robot_without_a_detector_weighs_its_doors(start, client):
    start({"robot.sigma": 0.08, "risk.bound": "tight", "robot.clearance": 0.4})
    cells = np.zeros((80, 120), np.int8)
    cells[:, 59:61] = 100
    cells[17:24, 59:61] = cells[55:70, 59:61] = 0  # doors of 0.7 m and 1.5 m
    client.publish("map", messages.occupancy(cells, 0.1), LATCHED)
    answer = when(client, lambda a: len(a.paths) > 1, pose(2, 2.05), pose(10, 2.05))
    short, selected = answer.paths[0], answer.paths[answer.selected]
    assert list(short.obstacle_ids) == ["walls"]
    assert short.length == pytest.approx(8)
    assert 1 <= short.risk / math.erfc(0.13 / 0.08 / math.sqrt(2)) < 1.1
    assert line(selected.path)[:, 1].max() > 5.5
    assert selected.risk <= 0.05

    assert set_parameter(client, "obstacles.max_age", 5).successful  # which says that there is a detector
    assert client.plan(START, GOAL).error_code == 207


def test_a_weight_selects_for_the_service_and_the_action_and_is_drawn(start, client):
    start({**OPEN, "risk.bound": "tight", "selection.risk_weight": 40})
    display = Display(client, "markers")
    answer = show(client, POST)
    selected = answer.paths[answer.selected]
    assert selected is min(answer.paths, key=lambda path: path.length + 40 * path.risk)
    assert 0.0005 < selected.risk < 0.005

    action, sets = connect(client, ComputePathToPose, "compute_path_to_pose"), client.listen("action_set", ParetoSet)
    path = outcome(client, action, ComputePathToPose.Goal(start=START, use_start=True, goal=GOAL)).path
    whole = client.wait(lambda: sets and sets[-1].complete and sets[-1], "the rest of the action's set")
    driven = whole.paths[whole.selected]
    assert clearance(path, (6, 4)) == pytest.approx(clearance(driven.path, (6, 4)), abs=1e-3)
    assert driven.length + 40 * driven.risk == pytest.approx(selected.length + 40 * selected.risk, abs=0.005)
    assert whole.paths[0].length == answer.paths[0].length
    client.wait(lambda: "least length + 40 m x risk" in display.text("labels"))

    for name in ("selection.risk_weight", "selection.yaw_tolerance", "selection.error_growth"):
        for value in (-1.0, math.nan, math.inf):
            refusal = set_parameter(client, name, value)
            assert not refusal.successful
            assert name in refusal.reason


def test_looking_ahead_passes_nearer_and_reports_the_whole_risk(start, client):
    start({**OPEN, "risk.bound": "tight", "selection.risk_weight": 40})
    wary = show(client, POST)
    assert "needs selection.horizon" in set_parameter(client, "selection.error_growth", 1).reason
    for name, value in [("selection.horizon", 1), ("selection.error_growth", 1)]:
        assert set_parameter(client, name, value).successful
    answer = client.plan(START, GOAL)
    bold = answer.paths[answer.selected]
    assert bold.length < wary.paths[wary.selected].length - 0.1
    assert bold.risk > 0.05
    assert 0.98 < bold.risk / sampled(bold.path, 0) < 1.1
