"""Maps, frames, time and detections."""

import math
import time

import numpy as np
import pytest
from geometry_msgs.msg import Quaternion
from map_msgs.msg import OccupancyGridUpdate
from rosgraph_msgs.msg import Clock
from shadow_planner.msg import Obstacle, ParetoSet
from vision_msgs.msg import Detection3DArray

from demo import messages
from demo.messages import detection, header, line, obstacles, occupancy, pose, rings, transform
from demo.session import LATCHED
from tests.conftest import OPEN
from tests.helpers import GOAL, POST, START, clearance, logged, set_parameter, show, when, yaw

MAPPED = {"roadmap.samples": 800, "search.time_limit": 0}


def room(door=60):
    """12 m by 8 m, with a wall at x = 6 that has one door of 0.6 m."""
    cells = np.zeros((80, 120), np.int8)
    cells[:, 60] = 100
    cells[door : door + 6, 60] = 0
    return cells


def crossing(answer):
    way = line(answer.paths[0].path)
    return np.interp(6.05, way[:, 0], way[:, 1])


def test_an_early_map_is_used_and_a_new_one_replaces_it(start, client):
    client.publisher("map", type(occupancy(room(), 0.1)), LATCHED).publish(occupancy(room(), 0.1))
    node = start(MAPPED)
    show(client)
    assert 6.2 < crossing(when(client, lambda answer: answer.paths)) < 6.4
    assert client.plan(START, pose(6.05, 2)).error_code == 206
    assert client.plan(START, pose(1e6, 0)).error_code == 204
    assert client.plan(START, pose(12.001, 8.001)).error_code == 204
    assert {client.plan(START, pose(x, y)).error_code for x, y in [(0, 0), (12, 8), (12, 0)]} <= {0, 204}
    client.publish("map", occupancy(room(door=10), 0.1))
    when(client, lambda answer: answer.paths and crossing(answer) < 1.6)
    short = occupancy(room(), 0.1)
    short.data = short.data[:-1]
    for bad, field in [
        (occupancy(room(), 0.1, (math.nan, 0, 0)), "origin"),
        (occupancy(room(), 0.0), "resolution"),
        (short, "data"),
    ]:
        client.publish("map", bad)
        logged(client, node, "map", field)
    assert crossing(client.plan(START, GOAL)) < 1.6


def test_map_updates_and_the_wall_threshold(start, client):
    node = start(MAPPED)
    client.publish("map", occupancy(room(), 0.1))
    show(client)
    when(client, lambda answer: answer.paths)
    column = room(door=10)[:, 60]
    column[60:66] = 58
    update = OccupancyGridUpdate(header=header(), x=60, y=0, width=1, height=80, data=column.tolist())
    client.publish("map_updates", update)
    when(client, lambda answer: crossing(answer) < 1.6, pose(1, 1), pose(11, 1))
    assert crossing(client.plan(pose(1, 6), pose(11, 6))) > 6
    set_parameter(client, "roadmap.wall_threshold", 50)
    assert crossing(client.plan(pose(1, 6), pose(11, 6))) < 1.6
    update.y = 1
    client.publish("map_updates", update)
    logged(client, node, "map_updates", "do not lie on the map")


def test_paths_keep_their_clearance(start, client):
    start(MAPPED)
    cells = np.zeros((100, 100), np.int8)
    cells[20:, :80] = 100
    client.publish("map", occupancy(cells, 0.1))
    show(client)

    def spare():
        answer = when(client, lambda answer: answer.paths, pose(1, 1), pose(9, 9))
        return np.linalg.norm(line(answer.paths[0].path) - (8, 2), axis=1).min() - 0.22

    assert spare() == pytest.approx(0.2, abs=0.02)
    set_parameter(client, "robot.clearance", 0.5)
    assert spare() == pytest.approx(0.5, abs=0.02)


def test_unknown_cells_are_walls_unless_told(start, client):
    start(MAPPED)
    assert "map" in show(client).error_msg
    cells = room()
    cells[cells[:, 60] == 0, 60] = -1
    client.publish("map", occupancy(cells, 0.1))  # not latched
    when(client, lambda answer: answer.error_code == 208)
    assert set_parameter(client, "roadmap.unknown_is_free", True).successful
    assert client.plan(START, GOAL).paths


def test_a_turned_map_and_a_start_too_near_a_wall(start, client):
    start(MAPPED)
    origin = (-21.2, -14.9, 1.56)
    turn = np.array([[math.cos(1.56), -math.sin(1.56)], [math.sin(1.56), math.cos(1.56)]])

    def at(x, y):
        return pose(*(turn @ (x, y) + origin[:2]))

    client.publish("map", occupancy(room(), 0.1, origin), LATCHED)
    show(client)
    answer = when(client, lambda answer: answer.paths, at(1, 4), at(11, 4))
    assert clearance(answer.paths[0].path, turn @ (6.05, 6.3) + origin[:2]) < 0.09
    assert client.plan(START, GOAL).error_code == 203
    way = (line(client.plan(at(5.8, 2), at(11, 4)).paths[0].path) - origin[:2]) @ turn
    assert way[0] == pytest.approx((5.8, 2))
    assert way[1, 0] < 5.78
    assert client.plan(at(5.97, 2), at(11, 4)).error_code == 205


def test_everything_is_placed_at_its_own_stamp(start, client):
    node = start()
    show(client)
    for stamp, x in [(10, 0), (12, 4)]:
        client.publish("/tf", transform("odom", pose(x, 0, math.pi / 2, stamp=stamp)))
        client.publish("/tf", transform("base_link", pose(1, 1, frame="odom", stamp=stamp)))
    answer = when(
        client, lambda a: a.paths and line(a.paths[0].path)[0, 0] > 2, None, pose(6, -7, frame="odom", stamp=11)
    )
    assert line(answer.paths[0].path)[[0, -1]] == pytest.approx(np.array([[3, 1], [9, 6]]))
    assert yaw(answer.paths[0].path.poses[-1]) == pytest.approx(math.pi / 2)
    assert client.plan(START, pose(6, -7, frame="odom", stamp=13)).error_code == 202

    # Uncertain along odom's x, which is the map's y.
    show(
        client,
        Obstacle(id="thin", footprint=messages.polygon([(4, -4)]), covariance=[1.0, 0.0, 0.0, 1e-4]),
        frame="odom",
        stamp=11,
    )
    assert client.plan(pose(6, 5.5), pose(6, 5.5)).paths[0].risk > 0.3
    assert client.plan(pose(7, 4), pose(7, 4)).paths[0].risk == 0

    client.publish("obstacles", obstacles([POST], "nowhere", 20))
    logged(client, node, "obstacles", "nowhere")
    assert client.plan(START, GOAL).obstacles_stamp.sec == 11

    # A message may come before its transform.
    assert set_parameter(client, "transform_timeout", 10).successful
    client.publish("obstacles", obstacles([rings("late", 4, 0, [(1, 0.5)])], "odom", 14))
    client.idle(0.2)
    client.publish("/tf", transform("odom", pose(6, 0, math.pi / 2, stamp=14)))
    assert when(client, lambda a: a.obstacles_stamp.sec == 14).paths[0].obstacle_ids == ["late"]


def test_a_standing_goal_waits_for_its_frame(start, client):
    start()
    show(client)
    sets = client.listen("pareto_set", ParetoSet)
    client.publish("goal_pose", pose(1, 0, frame="dock"))
    assert client.wait(lambda: sets)[-1].error_code == 202
    client.publish("/tf_static", transform("dock", pose(9, 4)), LATCHED)
    client.publish("/tf", transform("base_link", pose(2, 2, stamp=1)))
    assert line(client.wait(lambda: sets[-1].paths)[0].path).tolist() == [[2, 2], [10, 4]]


def test_simulated_time_that_jumps_back(start, client):
    start({**OPEN, "use_sim_time": True, "obstacles.max_age": 2})

    def set_clock(now):
        def seen():
            client.publish("/clock", Clock(clock=header(stamp=now).stamp))
            return messages.seconds(client.plan(START, GOAL).header.stamp) == now

        client.wait(seen)

    set_clock(80)
    client.publish("/tf", transform("base_link", pose(2, 2, stamp=80)))
    show(client, stamp=80)
    answer = when(client, lambda a: a.paths, None)
    assert {p.header.stamp.sec for p in answer.paths[0].path.poses} == {80}
    set_clock(83)
    assert client.plan(START, GOAL).error_code == 207
    set_clock(75)
    assert client.plan(START, GOAL).error_code == 207  # what was seen in the future is not fresh
    assert show(client, stamp=75).paths
    assert client.plan(None, GOAL).error_code == 202
    client.publish("/tf", transform("base_link", pose(3, 3, stamp=75)))
    assert line(when(client, lambda a: a.paths, None).paths[0].path)[0].tolist() == [3, 3]


def test_obstacles_that_stop_arriving(start, client):
    start({**OPEN, "obstacles.max_age": 1.5})
    sets = client.listen("pareto_set", ParetoSet)
    client.publish("/tf", transform("base_link", pose(1, 4, stamp=1)))
    client.publish("goal_pose", GOAL)

    def fresh():
        client.publish("obstacles", obstacles(stamp=time.time()))
        client.idle(0.1)
        return sets and sets[-1].paths

    for _ in range(2):
        client.wait(fresh)
        client.wait(lambda: sets[-1].error_code == 207)
        assert "max_age" in client.plan(START, GOAL).error_msg


def test_detections_stand_beside_obstacles(start, client):
    node = start()
    stamps = iter(range(100, 200))

    def detect(*boxes, frame="map"):
        stamp = next(stamps)
        client.publish("detections", Detection3DArray(header=header(frame, stamp), detections=boxes))
        return when(client, lambda a: a.obstacles_stamp.sec == stamp)

    def risk(x, y):
        return client.plan(pose(x, y), pose(x, y)).paths[0].risk

    # 0.51 m from the box to the robot's rim is 2.55 sigma, and the largest shadow missed gives 0.04.
    detect(detection("crate", 6, 4, (1, 2), 0.2))
    assert (risk(7.23, 4), risk(6, 5.73)) == (0.04, 0.04)
    detect(detection("", 6, 4, (1, 2), 0.0), detection("", 2, 7, (0.2, 0.2), 0.0))
    assert risk(7.23, 4) == 0.04  # zero covariance is the fallback, never certainty
    assert set_parameter(client, "detections.fallback_sigma", 0.4).successful
    assert risk(7.23, 4) == 0.5

    client.publish("detections", Detection3DArray(detections=[detection("person", 320, 240, (80, 200), 0.0)]))
    logged(client, node, "person", "bbox.size")
    assert risk(7.23, 4) == 0.5

    # A camera at (0, 4) looks along the map's x, which is its z. Depth is what it is unsure of.
    camera = pose(0, 4)
    camera.pose.orientation = Quaternion(x=-0.5, y=0.5, z=-0.5, w=0.5)
    client.publish("/tf_static", transform("optical", camera), LATCHED)
    box = detection("post", 0, 0, (2, 0.5), 0.01)
    box.bbox.center.position.z, box.results[0].pose.covariance[14] = 6.0, 0.04
    detect()
    detect(box, frame="optical")
    assert (risk(7.23, 4), risk(6, 5.73)) == (0.04, 0)

    show(client, rings("post", 7.23, 4, [(0.1, 0.5)]))
    both = client.plan(pose(7.23, 4), pose(7.23, 4)).paths[0]
    assert (both.obstacle_ids, both.risk) == (["post", "detection/post"], pytest.approx(0.52))
