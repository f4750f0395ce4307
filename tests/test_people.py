"""Moving obstacles: tracks into the planner."""

import functools
import math
import signal
import time

import numpy as np
import pytest
from geometry_msgs.msg import Vector3
from nav2_msgs.action import ComputePathToPose
from nav2_msgs.msg import SpeedLimit
from nav2_msgs.srv import IsPathValid
from nav_msgs.msg import Path
from shadow_planner.msg import ParetoSet, TrackArray

from demo import messages
from demo.messages import header, line, person, pose, seconds, transform
from demo.session import LATCHED, RELIABLE, Planner
from tests.conftest import OPEN
from tests.helpers import GOAL, POST, START, clearance, connect, logged, outcome, show, when
from tests.test_markers import Display

LANE = {"roadmap.bounds": [0, 3.9, 12, 4.1], "robot.may_wait": True, "robot.acceleration": 2.5}
WALKING = {**OPEN, "robot.speed": 1.0, "prediction.horizon": 6.0, "risk.bound": "tight"}
ALL_POSES = {"stop_at_first_collision": False} if hasattr(IsPathValid.Request, "stop_at_first_collision") else {}


def tell(client, *tracks, frame="map", age=0.0):
    """Publishes tracks, and returns their stamp and the first answer that is planned with them."""
    stamp = round(time.time() - age, 3)
    client.publish("tracks", TrackArray(header=header(frame, stamp), tracks=list(tracks)))
    return stamp, when(client, lambda answer: abs(seconds(answer.obstacles_stamp) - stamp) < 1e-4)


def share_that_collides(way, times, at, velocity):
    """Draws a person who was at a place at the time 0, with the errors of messages.person."""
    fine = np.arange(times[0], min(times[-1], times[0] + 6), 0.02)
    robot = np.column_stack([np.interp(fine, times, axis) for axis in way.T])
    errors = np.random.default_rng(1).normal(size=(4000, 1, 2)) * np.hypot(0.05, 0.05 * fine)[:, None]
    return (np.linalg.norm(at + np.outer(fine, velocity) + errors - robot, axis=2) < 0.47).any(1).mean()


@pytest.mark.parametrize("age", [0, 2])
def test_a_timed_path_has_its_true_risk_among_tracks_of_any_age(start, client, age):
    start(WALKING)
    show(client)
    at, velocity = (4, 1 - age), (0, 1)  # the straight run would meet this person
    stamp, answer = tell(client, person("walker", at, velocity), age=age)
    assert answer.paths[answer.selected].risk <= 0.05 < answer.paths[0].risk
    arrivals = [messages.times(p.path)[-1] for p in answer.paths]
    assert arrivals == sorted(arrivals)
    assert arrivals[answer.selected] < 11.5
    for path in (answer.paths[0], answer.paths[answer.selected]):
        times = np.array([seconds(p.header.stamp) for p in path.path.poses]) - stamp
        assert path.obstacle_ids == ["walker"]
        assert share_that_collides(line(path.path), times, at, velocity) == pytest.approx(path.risk, rel=0.15, abs=0.01)


def test_an_actions_path_is_safe_at_the_controllers_speed(start, client):
    start(WALKING)
    action = connect(client, ComputePathToPose, "compute_path_to_pose")
    sets = client.listen("action_set", ParetoSet)
    show(client)
    stamp, _ = tell(client, person("walker", (4, 1), (0, 1)))
    path = outcome(client, action, ComputePathToPose.Goal(start=START, use_start=True, goal=GOAL)).path
    driven = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(line(path), axis=0), axis=1))])
    assert not messages.times(path).any()  # or Nav2's controller looks for a transform in the future
    timed = client.wait(lambda: sets)[-1]
    assert messages.times(timed.paths[timed.selected].path)[-1] == pytest.approx(driven[-1], abs=1e-4)
    assert share_that_collides(line(path), driven + seconds(path.header.stamp) - stamp, (4, 1), (0, 1)) < 0.06

    straight = Path(header=header(), poses=[pose(x, 4) for x in np.linspace(1, 11, 201)])
    tell(client, person("walker", (4, 1), (0, 1)))
    verdict = client.call("is_path_valid", IsPathValid, path=straight, **ALL_POSES)
    assert not verdict.is_valid
    assert 20 < min(verdict.invalid_pose_indices) < max(verdict.invalid_pose_indices) < 90
    tell(client, person("walker", (4, 4), (0, 1)))  # is on the path now, and will have gone
    assert client.call("is_path_valid", IsPathValid, path=straight).is_valid


def test_the_robot_is_held_while_its_path_waits(start, client):
    start({**WALKING, **LANE})
    action = connect(client, ComputePathToPose, "compute_path_to_pose")
    limits, sets = client.listen("speed_limit", SpeedLimit, RELIABLE), client.listen("action_set", ParetoSet)
    client.publish("/tf_static", transform("base_link", START), LATCHED)
    client.wait(lambda: client.node.count_subscribers("speed_limit") > 1)
    client.publish("speed_limit", SpeedLimit(percentage=True, speed_limit=80.0))  # as from a speed filter
    show(client)
    tell(client, person("along the lane", (3.5, 3), (0, 0.4)))
    assert outcome(client, action, ComputePathToPose.Goal(goal=GOAL)).error_code == 0
    timed = client.wait(lambda: sets)[-1]
    way = timed.paths[timed.selected].path
    assert np.array_equal(*line(way)[:2])
    client.wait(lambda: len(limits) >= 3)
    assert [(m.percentage, m.speed_limit) for m in limits] == [(True, 80), (False, 0.001), (True, 80)]
    assert time.time() >= seconds(way.poses[1].header.stamp) > seconds(way.header.stamp) + 0.3


def hold(start, client, facing=0.0):
    """Returns a node whose robot must let a slow walker pass, and the answer to its action."""
    node = start({**WALKING, **LANE})
    action = connect(client, ComputePathToPose, "compute_path_to_pose")
    client.publish("/tf_static", transform("base_link", pose(1, 4, facing)), LATCHED)
    client.wait(lambda: client.node.count_subscribers("speed_limit") > 1)
    client.publish("speed_limit", SpeedLimit(speed_limit=0.3))
    show(client)
    tell(client, person("slow", (3.5, 3), (0, 0.4)))
    assert outcome(client, action, ComputePathToPose.Goal(goal=GOAL)).error_code == 0
    return node


@pytest.mark.parametrize("end", [signal.SIGHUP, signal.SIGKILL])
def test_a_hold_does_not_outlast_its_node(start, client, domain, end):
    limits = client.listen("speed_limit", SpeedLimit, RELIABLE)
    node = hold(functools.partial(Planner, domain), client)
    client.wait(lambda: limits[-1].speed_limit == 0.001)
    node.process.send_signal(end)
    if node.process.wait(10):
        start()
    client.wait(lambda: limits[-1].speed_limit == 0.3)


def test_a_limit_from_before_the_node_is_not_lifted(start, client):
    limits = client.listen("speed_limit", SpeedLimit, RELIABLE)
    client.publish("speed_limit", SpeedLimit(speed_limit=0.3))
    node = start({**WALKING, **LANE})
    action = connect(client, ComputePathToPose, "compute_path_to_pose")
    client.publish("/tf_static", transform("base_link", START), LATCHED)
    show(client)
    tell(client, person("slow", (3.5, 3), (0, 0.4)))
    assert outcome(client, action, ComputePathToPose.Goal(goal=GOAL)).error_code == 208  # since it may not wait
    logged(client, node, "no path will wait until")
    assert [m.speed_limit for m in limits] == [0.3]


def test_a_robot_that_must_turn_first_is_not_held(start, client):
    limits, sets = client.listen("speed_limit", SpeedLimit, RELIABLE), client.listen("action_set", ParetoSet)
    hold(start, client, facing=1.0)
    timed = client.wait(lambda: sets)[-1]
    assert np.array_equal(*line(timed.paths[timed.selected].path)[:2])
    client.idle(0.3)
    assert [m.speed_limit for m in limits] == [0.3]


def test_tracks_are_turned_into_the_global_frame_and_stand_beside_obstacles(start, client):
    start(WALKING)
    client.publish("/tf_static", transform("camera", pose(4, 0, math.pi / 2)), LATCHED)
    show(client, POST)
    _, answer = tell(client, person("post", (1, 0), (1, 0)), person("", (0, 30), (0, 0), 0), frame="camera")
    risks = dict(zip(answer.paths[0].obstacle_ids, answer.paths[0].obstacle_risks, strict=True))
    assert risks["track/post"] > 0.1
    assert "post" in risks
    _, answer = tell(client, person("still", (3, 4), (0, 0), 0))
    assert not messages.times(answer.paths[0].path).any()
    assert "still" in answer.paths[0].obstacle_ids


def test_bad_and_stale_tracks(start, client):
    node = start({**WALKING, "obstacles.max_age": 20.0})
    other = person("other", (8, 7), (1, 0))
    client.publish("tracks", TrackArray(header=header(stamp=time.time())))
    when(client, lambda answer: answer.paths)
    tell(client, person("walker", (4, 4), (0, 0.01)), other)
    for velocity, words in [((math.nan, 1), "NaN"), ((300, 0), "at most 50 m/s")]:
        _, answer = tell(client, person("walker", (9, 9), velocity), other)
        assert "walker" in answer.paths[0].obstacle_ids  # from its last good state
        logged(client, node, "doubted 1 and dropped 0 of the tracks", '"walker"', words)

    client.publish("tracks", TrackArray(tracks=[person("lone", (math.inf, 0), (0, 0))]))
    logged(client, node, "refused a message on tracks", '"lone"', "footprint")
    assert "walker" in client.plan(START, GOAL).paths[0].obstacle_ids

    client.publish("tracks", TrackArray(header=header(stamp=time.time() - 30), tracks=[other]))
    assert "on tracks is older" in when(client, lambda answer: answer.error_code == 207).error_msg


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("velocity", Vector3(x=math.nan)),
        ("velocity_covariance", [1e4, 0.0, 0.0, 1e4]),
        ("velocity_covariance", [400.0, 0.0, 0.0, 400.0]),
        ("covariance", [1e6, 0.0, 0.0, 1e6]),
        ("covariance", [math.nan] * 4),
        ("covariance", [-1.0, 0.0, 0.0, 0.0]),
        ("covariance", [0.01, 0.0101, 0.01, 0.01]),
        ("margin", math.nan),
    ],
)
def test_a_doubtful_track_is_kept(start, client, field, value):
    start(WALKING)
    show(client)
    doubtful = person("doubtful", (4, 4), (0, 0), 0)
    setattr(doubtful, field, value)
    _, answer = tell(client, doubtful)
    assert all(p.risk > 0.4 for p in answer.paths if clearance(p.path, (4, 4)) < 0.47)
    assert min(p.risk for p in answer.paths) < 0.1


def test_very_old_tracks_are_stale_without_a_greatest_age(start, client):
    start(WALKING)
    client.publish("tracks", TrackArray(header=header(stamp=time.time() - 100), tracks=[person("a", (4, 1), (0, 1))]))
    assert when(client, lambda answer: "may be anywhere" in answer.error_msg).error_code == 207


def test_predictions_are_drawn(start, client):
    start(WALKING)
    display = Display(client, "markers")
    client.publish("/tf_static", transform("base_link", START), LATCHED)
    client.publish("goal_pose", GOAL)
    client.publish("tracks", TrackArray(tracks=[person("walker", (4, 1), (0, 1))]))
    client.wait(lambda: ("times", 0) in display.kept)
    assert " s risk" in display.text("labels")
    outlines = display.kept["predictions", 0]
    assert np.ptp([p.y for p in outlines.points]) > 4
    client.publish("tracks", TrackArray())
    client.wait(lambda: not {"times", "predictions"} & {ns for ns, _ in display.kept})
