"""Obstacles in, Pareto sets out: the topics and the services."""

import json
import math
import os
import signal
import subprocess

import numpy as np
import pytest
from geometry_msgs.msg import PoseWithCovarianceStamped
from nav2_msgs.action import ComputePathThroughPoses
from nav_msgs.msg import Path
from nav_msgs.srv import GetPlan
from rclpy.qos import qos_profile_sensor_data
from shadow_planner.msg import Obstacle, ParetoSet, Shadow
from shadow_planner.srv import PlanPareto

from demo import distro, messages
from demo.messages import line, obstacles, pose, rings
from demo.session import LATCHED, installed
from tests import helpers
from tests.conftest import OPEN, data
from tests.helpers import GOAL, POST, START, clearance, logged, show, when, yaw
from tests.test_actions import connect, outcome


def stand(client):
    """Sets the standing goal, and returns the sets that the node publishes."""
    sets = client.listen("pareto_set", ParetoSet)
    initial = PoseWithCovarianceStamped(header=START.header)
    initial.pose.pose = START.pose
    client.publish("initialpose", initial)
    client.publish("goal_pose", GOAL)
    return sets


def latest(client, sets, stamp):
    return client.wait(
        lambda: sets and messages.seconds(sets[-1].obstacles_stamp) == stamp and sets[-1].paths and sets[-1]
    )


@pytest.mark.parametrize("count", [4, 8, 12])
def test_the_papers_fronts_through_dds(start, client, count):
    folder = data("point_robot")
    start({**helpers.paper_roadmap(folder), "robot.radius": 0, "search.time_limit": 0})
    show(client, *helpers.paper_obstacles(folder / f"shadows_{count}.txt"))
    at, rows = helpers.paper_positions(folder), np.loadtxt(folder / f"fronts_{count}.csv", delimiter=",", skiprows=1)
    for a, b in np.unique(rows[:, :2], axis=0):
        answer = client.plan(pose(*at[a]), pose(*at[b]), eps_risk=0.0, eps_length=0.0)
        got, want = np.array([(p.risk, p.length) for p in answer.paths]), rows[(rows[:, :2] == (a, b)).all(1), 2:]
        assert answer.complete
        for these, those in [(got, want), (want, got)]:
            assert (these[:, None] <= those + (1e-9, 1e-5)).all(2).any(0).all()


def test_a_set_is_ordered_priced_and_selected(start, client):
    start()
    assert client.plan(START, GOAL).error_code == 207  # silence is not safety
    answer = show(client, POST)
    assert [p.risk for p in answer.paths] == [0.4, 0.04, 0.004, 0]
    assert (answer.selected, answer.complete, answer.header.frame_id, answer.eps_risk) == (1, True, "map", 0.01)
    for path, ring in zip(answer.paths, [0.5, 1.0, 1.5, 2.0], strict=True):
        assert ring + 0.22 < clearance(path.path, (6, 4))
        assert path.length == pytest.approx(np.linalg.norm(np.diff(line(path.path), axis=0), axis=1).sum())
        assert dict(zip(path.obstacle_ids, path.obstacle_risks, strict=True)) == (
            {"post": path.risk} if path.risk else {}
        )
    coarse = client.plan(START, GOAL, eps_risk=100.0, eps_length=100.0, max_risk=0.01)
    assert coarse.paths[coarse.selected].risk <= 0.01  # ε never prunes across the line
    assert len(show(client).paths) == 1


def test_ends_and_settings_that_cannot_be_used(start, client):
    start()
    show(
        client,
        POST,
        Obstacle(
            id="fence",
            shadows=[
                Shadow(polygon=messages.polygon([(9, 9), (9, 6), (13, 6), (13, 6.1), (9.1, 6.1), (9.1, 9)]), risk=1.0)
            ],
        ),
    )
    for a, b, code in [
        (START, pose(1e6, 0), 204),
        (START, pose(1e300, 0), 204),
        (START, pose(math.nan, 0), 204),
        (pose(-0.01, 4), GOAL, 203),
        (pose(6, 4), GOAL, 205),
        (START, pose(6.7, 4), 206),
        (START, pose(11, 7), 208),
        (START, pose(11, 4, frame="nowhere"), 202),
        (None, GOAL, 202),
        (START, pose(12, 0), 0),
        (START, pose(11, 4, frame=""), 0),
    ]:
        answer = client.plan(a, b)
        assert (answer.error_code, bool(answer.error_msg), bool(answer.paths)) == (code, code != 0, code == 0)
    for name, value in [("eps_risk", math.nan), ("eps_length", -2.0), ("time_limit", math.inf), ("max_risk", 1.5)]:
        answer = client.plan(START, GOAL, **{name: value})
        assert (answer.error_code, answer.selected) == (200, -1)
        assert name in answer.error_msg


def test_a_start_inside_a_shadow_carries_its_risk(start, client):
    start()
    show(client, POST)
    inside = pose(5.1, 4)
    for goal in (GOAL, pose(5.1, 4, 2.0)):
        answer = client.plan(inside, goal)
        assert {p.risk for p in answer.paths} == {0.4}
        assert answer.selected == -1
    assert client.plan(inside, GOAL, time_limit=1e-9).paths


def test_poses_are_dense_and_the_goals_yaw_survives(start, client):
    start()
    show(client)
    for goal in (pose(11, 4, math.pi / 2), pose(1, 4, -2.5)):
        poses = client.call("make_plan", GetPlan, start=START, goal=goal).plan
        steps = np.linalg.norm(np.diff(line(poses), axis=0), axis=1)
        assert np.all((steps > 0.045) & (steps < 0.05 + 1e-9))
        assert [yaw(p) for p in poses.poses] == pytest.approx([0] * len(steps) + [yaw(goal)])
        assert line(poses)[[0, -1]].tolist() == [[1, 4], [goal.pose.position.x, 4]]
        assert yaw(client.plan(START, goal).paths[0].path.poses[-1]) == pytest.approx(yaw(goal))
    show(client, rings("wall", 11, 4, [(0.2, 1)]))
    assert not client.call("make_plan", GetPlan, start=START, goal=GOAL).plan.poses
    near = client.call("make_plan", GetPlan, start=START, goal=GOAL, tolerance=0.6).plan
    assert 0.42 < np.linalg.norm(line(near)[-1] - (11, 4)) <= 0.6


def test_the_standing_goal_follows_the_last_message(start, client):
    start()
    sets = stand(client)
    assert client.wait(lambda: sets)[-1].error_code == 207
    for stamp in range(300, 100, -1):  # falling stamps, as fast as they can be sent
        client.publish("obstacles", obstacles([rings("post", stamp / 50, 4, [(1, 0.5)])], stamp=stamp))
    latest(client, sets, 101)
    assert len(sets) < 200
    client.publish("obstacles", obstacles([POST], stamp=7))
    answer, count = latest(client, sets, 7), len(sets)
    for topic, index in [("plan", answer.selected), ("shortest_path", 0), ("safest_path", -1)]:
        heard = client.listen(topic, Path)  # late, so it is the latch that delivers
        client.wait(lambda heard=heard: heard and heard[-1].header.stamp == answer.header.stamp)
        assert np.linalg.norm(np.diff(line(heard[-1]), axis=0), axis=1).sum() == pytest.approx(
            answer.paths[index].length
        )
    client.plan(START, pose(2, 2))
    client.idle(0.3)
    assert len(sets) == count  # one set per message, and none for a service call
    client.publish("goal_pose", pose(1e6, 0))
    client.wait(lambda: sets[-1].error_code == 204)
    client.wait(lambda: not heard[-1].poses)


def test_jitter_does_not_flip_the_route(start, client):
    start({**OPEN, "roadmap.samples": 5000, "roadmap.seed": 3})
    sets, rng, stamps = stand(client), np.random.default_rng(1), iter(range(1, 1000))

    def side(y):
        stamp, box = next(stamps), messages.polygon([(5.5, y - 0.5), (6.5, y - 0.5), (6.5, y + 0.5), (5.5, y + 0.5)])
        client.publish(
            "obstacles", obstacles([Obstacle(id="box", footprint=box, covariance=[0.04, 0.0, 0.0, 0.04])], stamp=stamp)
        )
        answer = latest(client, sets, stamp)
        assert answer.paths[answer.selected].risk <= 0.05
        assert [p.length for p in answer.paths] == sorted(p.length for p in answer.paths)
        return line(answer.paths[answer.selected].path)[:, 1].mean() > 4

    assert len({side(4 + rng.uniform(-0.001, 0.001)) for _ in range(20)}) == 1
    swing = [4.1, 3.9] * 4
    assert len({side(y) for y in swing}) == 1
    assert side(3.0) != side(5.0)  # it does give up a route that is much longer
    assert helpers.set_parameter(client, "selection.keep_route", 0).successful
    assert len({side(y) for y in swing}) == 2


def test_bad_messages_are_named_and_change_nothing(start, client):
    node = start()
    good = show(client, POST, stamp=5)
    square = messages.polygon([(0, 0), (1, 0), (1, 1)])
    for bad, field in [
        ([rings("a", 1, 1, [(1, 1.5)])], "shadows[0].risk"),
        ([rings("b", 1, 1, [(1, 0.5), (-1, 0.5)])], "shadows[1].margin"),
        ([rings("c", math.nan, 1, [(1, 0.5)])], "polygon"),
        ([Obstacle(id="d", shadows=[Shadow(risk=0.5)])], "polygon"),
        ([Obstacle(id="e")], "neither"),
        ([Obstacle(id="f", footprint=square)], "covariance is zero"),
        ([Obstacle(id="g", footprint=square, covariance=[1.0, 2.0, 2.0, 1.0])], "positive semi-definite"),
        ([rings("h", 1, 1, [(1, 0.5)])] * 2, "repeated"),
    ]:
        client.publish("obstacles", obstacles(bad, stamp=6))
        logged(client, node, f'"{bad[0].id}"', field)
    client.publish("goal_pose", pose(math.inf, 0))
    logged(client, node, "goal_pose", "position")
    after = client.plan(START, GOAL)
    assert after.obstacles_stamp.sec == 5
    assert [(p.risk, p.length) for p in after.paths] == [(p.risk, p.length) for p in good.paths]


def test_a_best_effort_publisher_is_heard(start, client):
    start()

    def heard():
        client.publish("obstacles", obstacles([POST], stamp=2), qos_profile_sensor_data)
        return client.plan(START, GOAL).obstacles_stamp.sec == 2

    client.wait(heard)


def test_a_burst_of_requests_is_answered_or_refused(start, client):
    start({**OPEN, "roadmap.samples": 20000})
    show(client, POST)
    service = client.service("plan_pareto", PlanPareto)
    futures = [service.call_async(PlanPareto.Request(start=START, goal=GOAL)) for _ in range(150)]
    answers = [client.result(future).result for future in futures]
    assert sum(a.error_code == 0 for a in answers) >= 66
    assert {(a.error_code, "waiting" in a.error_msg) for a in answers} == {(0, False), (200, True)}


def test_a_failed_request_replays(start, client, tmp_path):
    start({"replay.directory": tmp_path, "replay.slow": 1000, "roadmap.samples": 800, "search.time_limit": 0})
    cells = np.zeros((80, 120), np.int8)
    cells[:50, 30], cells[60:, 90] = 100, -1
    client.publish("map", messages.occupancy(cells, 0.1), LATCHED)
    box = Obstacle(
        id="box: 1", footprint=messages.polygon([(8, 2), (9, 2), (9, 3)]), covariance=[0.1, 0.01, 0.01, 0.05]
    )
    client.publish("obstacles", obstacles([POST, box]))
    when(client, lambda answer: answer.paths)
    assert not list(tmp_path.iterdir())
    answer = client.plan(pose(5.1, 4), pose(11, 1))  # nothing is within max_risk from there
    (scene,) = tmp_path.glob("*.yaml")
    replayed = json.loads(subprocess.check_output([installed("bin/shadowplan"), "plan", scene, "--json"]))
    assert [(p["risk"], p["length"]) for p in replayed["paths"]] == [(p.risk, p.length) for p in answer.paths]
    assert client.plan(START, pose(6, 4)).error_code == 206
    assert len(list(tmp_path.glob("*.yaml"))) == 2


def test_a_moved_goal_and_further_stops_replay_on_the_command_line(start, client, tmp_path):
    start()
    show(client, POST, rings("wall", 11, 4, [(0.2, 1)]))
    assert helpers.set_parameter(client, "replay.slow", 0).successful
    action = connect(client, ComputePathThroughPoses, "compute_path_through_poses")
    trip = distro.through([pose(10, 7), pose(2, 1), pose(9, 1)], start=START, use_start=True)
    for name, ask in {
        "moved": lambda: client.call("make_plan", GetPlan, start=START, goal=GOAL, tolerance=0.6).plan,
        "stops": lambda: outcome(client, action, trip).path,
    }.items():
        assert helpers.set_parameter(client, "replay.directory", str(tmp_path / name)).successful
        driven = line(ask())
        (scene,) = (tmp_path / name).glob("*.yaml")
        replayed = json.loads(subprocess.check_output([installed("bin/shadowplan"), "plan", scene, "--json"]))
        selected = replayed["paths"][replayed["selected"]]
        assert all(waypoint in driven.tolist() for waypoint in selected["waypoints"])
        assert selected["length"] == pytest.approx(np.linalg.norm(np.diff(driven, axis=0), axis=1).sum())


@pytest.mark.parametrize("signals", [[signal.SIGINT, signal.SIGINT], [signal.SIGTERM], [signal.SIGHUP]])
def test_signals_end_it_cleanly_even_during_a_build(start, client, signals):
    node = start({**OPEN, "roadmap.samples": 300000})
    client.service("plan_pareto", PlanPareto).call_async(PlanPareto.Request(start=START, goal=GOAL))
    for number in signals:
        os.kill(node.process.pid, number)
    assert node.process.wait(60) == 0
