"""What Nav2 needs of a node that takes the place of planner_server, with the settings for Nav2."""

import math
import time
import xml.etree.ElementTree as ET

import numpy as np
import pytest
from bond.msg import Status
from diagnostic_msgs.msg import DiagnosticArray
from lifecycle_msgs import srv as lifecycle
from lifecycle_msgs.msg import State, Transition, TransitionEvent
from nav2_msgs.action import ComputePathThroughPoses, ComputePathToPose
from nav2_msgs.srv import ClearEntireCostmap, IsPathValid
from nav_msgs.msg import Path as PathMessage
from shadow_planner.msg import ParetoSet
from vision_msgs.msg import Detection3DArray

from demo import distro
from demo.messages import detection, header, line, occupancy, pose, rings, seconds, transform
from demo.session import LATCHED, RELIABLE, installed
from tests.conftest import OPEN
from tests.helpers import GOAL, NAV2, POST, START, clearance, connect, logged, node_middleware, outcome, show, when

ACROSS = ComputePathToPose.Goal(start=START, use_start=True, goal=GOAL)


@pytest.fixture
def node(start, client):
    """The node in an empty room of 12 m by 8 m."""
    started = start({}, [*NAV2, "-p", "obstacles.max_age:=0", "-p", "search.time_limit:=0"])
    client.publish("map", occupancy(np.pad(np.zeros((158, 238), np.int8), 1, constant_values=100), 0.05), LATCHED)
    show(client)
    when(client, lambda answer: answer.paths)
    return started


def test_the_lifecycle_and_the_bond(start, client):
    start({**OPEN, "autostart": False}, ["-r", "__node:=planner_server"])
    beats = client.listen("bond", Status, RELIABLE)
    events = client.listen("planner_server/transition_event", TransitionEvent, RELIABLE)
    action = connect(client, ComputePathToPose, "compute_path_to_pose")

    def change(number):
        done = client.call("planner_server/change_state", lifecycle.ChangeState, transition=Transition(id=number))
        return done.success, client.call("planner_server/get_state", lifecycle.GetState).current_state.id

    assert change(Transition.TRANSITION_ACTIVATE) == (False, State.PRIMARY_STATE_UNCONFIGURED)
    assert change(Transition.TRANSITION_CONFIGURE) == (True, State.PRIMARY_STATE_INACTIVE)
    offered = client.call("planner_server/get_available_transitions", lifecycle.GetAvailableTransitions)
    assert [t.transition.label for t in offered.available_transitions] == ["cleanup", "activate", "shutdown"]
    assert "not active" in show(client, POST).error_msg
    assert not client.result(action.send_goal_async(ACROSS)).accepted
    assert not beats

    assert change(Transition.TRANSITION_ACTIVATE) == (True, State.PRIMARY_STATE_ACTIVE)
    assert outcome(client, action, ACROSS).error_code == 0
    client.wait(lambda: len(beats) >= 3)
    assert {(b.id, b.active, b.instance_id) for b in beats} == {("planner_server", True, beats[0].instance_id)}

    assert change(Transition.TRANSITION_DEACTIVATE) == (True, State.PRIMARY_STATE_INACTIVE)
    client.wait(lambda: not beats[-1].active)
    client.wait(lambda: [e.goal_state.label for e in events[-2:]] == ["deactivating", "inactive"])
    assert client.plan(START, GOAL).error_code == 207
    stamp = seconds(events[-1].stamp) if hasattr(events[-1], "stamp") else events[-1].timestamp / 1e9
    assert stamp == pytest.approx(time.time(), abs=60)


def test_a_second_planner_server_is_named_as_the_fault(start, client):
    node = start({**OPEN, "autostart": False}, ["-r", "__node:=planner_server"])
    start(OPEN, ["-r", "__node:=planner_server"])

    def complains():
        client.call("planner_server/change_state", lifecycle.ChangeState, transition=Transition(label="activate"))
        return "take planner_server out of Nav2's launch file" in node.log()

    client.wait(complains)
    assert "autostart:=false" not in node.log()


def test_a_path_over_the_limit_shows_in_the_log_and_the_diagnostics(node, client):
    diagnostics = client.listen("/diagnostics", DiagnosticArray, RELIABLE)
    action = connect(client, ComputePathToPose, "compute_path_to_pose")
    show(client, POST)
    from_its_shadow = ComputePathToPose.Goal(start=pose(6, 4.9), use_start=True, goal=GOAL)
    assert [outcome(client, action, goal).error_code for goal in (from_its_shadow, ACROSS)] == [0, 0]
    logged(client, node, "WARN", "0.4 is over max_risk", '"post"')
    status = client.wait(lambda: [s for m in diagnostics for s in m.status if "over max_risk" in s.message])[0]
    assert status.level == status.WARN


def test_it_starts_itself_by_default(start, client):
    start()
    assert client.call("shadow_planner/get_state", lifecycle.GetState).current_state.label == "active"


@pytest.mark.parametrize("tree", ["navigate_to_pose", "navigate_through_poses"])
def test_all_that_our_trees_ask_of_a_planner_is_served(node, client, tree):
    root = ET.parse(installed(f"share/shadow_planner/params/{tree}.xml"))
    kind = ComputePathToPose if tree == "navigate_to_pose" else ComputePathThroughPoses
    connect(client, kind, root.find(f".//{kind.__name__}").get("server_name"))
    cleared = client.call(root.findall(".//ClearEntireCostmap")[-1].get("service_name"), ClearEntireCostmap)
    assert getattr(cleared, "success", True)
    assert root.find(".//RateController//RemovePassedGoals") is None
    assert all(int(call.get("server_timeout")) >= 500 for call in root.findall(".//*[@path]"))


def test_an_actions_path_is_published_and_can_be_checked(node, client):
    plans, sets = client.listen("plan", PathMessage), client.listen("action_set", ParetoSet)
    action = connect(client, ComputePathToPose, "compute_path_to_pose")
    path = outcome(client, action, ACROSS).path
    assert client.wait(lambda: plans) == [path]
    assert client.wait(lambda: sets)[0].paths[0].length == pytest.approx(10)
    assert client.call("is_path_valid", IsPathValid, path=path).is_valid
    show(client, POST)
    verdict = client.call("is_path_valid", IsPathValid, path=path)
    assert not verdict.is_valid
    assert np.abs(line(path)[verdict.invalid_pose_indices, 0] - 6).max() < 1.4

    # A standing goal keeps the topic to itself.
    client.publish("/tf_static", transform("base_link", START), LATCHED)
    client.publish("goal_pose", pose(2, 2))
    client.wait(lambda: line(plans[-1])[-1:].tolist() == [[2, 2]])
    outcome(client, action, ACROSS)
    client.wait(lambda: len(sets) == 2)
    client.idle(0.2)
    assert line(plans[-1])[-1].tolist() == [2, 2]


def test_a_path_through_a_drum_at_the_bumper_is_not_valid(node, client):
    """The drum is within the tracking error, so the robot starts in its shadow, and may only leave."""
    client.publish("/tf_static", transform("base_link", pose(6, 4)), LATCHED)
    through, away = (
        PathMessage(header=header(), poses=[pose(x, 4) for x in np.linspace(6, end, 81)]) for end in (10, 2)
    )
    for gap in (0.03, 0.05, 0.08):
        for radius in (0.01, 0.05, 0.3):
            show(client, rings("drum", 6 + 0.22 + gap + radius, 4, [(radius, 1)]))
            assert not client.call("is_path_valid", IsPathValid, path=through).is_valid
            assert client.call("is_path_valid", IsPathValid, path=away).is_valid


@pytest.mark.parametrize("topic", ["global_costmap/costmap", "local_costmap/costmap", "keepout_filter_mask"])
def test_what_only_a_layer_shows_is_a_wall(node, client, topic):
    cells = np.full((60, 60), 99, np.int8)  # inflation is no wall
    cells[20:40, 20:40] = 100
    client.publish(topic, occupancy(cells, 0.05, (4.5, 2.5, 0)), LATCHED)
    path = when(client, lambda answer: answer.paths[0].length > 10.05).paths[0].path
    assert clearance(path, (6, 4)) == pytest.approx(0.5 + 0.22 + 0.3, abs=0.05)
    client.call("global_costmap/clear_entirely_global_costmap", ClearEntireCostmap)
    assert (client.plan(START, GOAL).paths[0].length > 10.05) == (topic == "keepout_filter_mask")


def test_the_robot_is_not_frozen(node, client):
    to_pose = connect(client, ComputePathToPose, "compute_path_to_pose")
    through = connect(client, ComputePathThroughPoses, "compute_path_through_poses")

    def see(*boxes):
        stamp = round(time.time() * 1000) % 10**9
        client.publish("detections", Detection3DArray(header=header(stamp=stamp), detections=boxes))
        when(client, lambda answer: answer.obstacles_stamp.sec == stamp)

    see(detection("beside", 1.1, 4.5, (0.5, 0.5), 0.15))
    assert clearance(outcome(client, to_pose, ACROSS).path, (1.1, 4.25)) > 0.25
    see(detection("rough", 10, 4, (0.5, 0.5), 1.5))
    assert outcome(client, to_pose, ACROSS).error_code == 0
    assert (
        outcome(client, to_pose, ComputePathToPose.Goal(start=pose(8, 4), use_start=True, goal=GOAL)).error_code == 208
    )
    logged(client, node, "code 208", "the goal", '"rough"')

    see()
    at_walls = distro.through([pose(6, 7.8), pose(11.8, 6)], start=START, use_start=True)
    path = outcome(client, through, at_walls).path
    assert clearance(path, (6, 7.8)) < 0.1
    assert np.linalg.norm(line(path)[-1] - (11.8, 6)) < 0.1
    assert client.plan(START, pose(11.8, 6)).error_code == 206  # the tolerance is the actions'


def test_two_cameras_in_one_frame(node, client):
    reports = client.listen("/diagnostics", DiagnosticArray, RELIABLE)
    front, rear = (client.node.create_publisher(Detection3DArray, "detections", 10) for _ in range(2))
    client.wait(lambda: front.get_subscription_count() == rear.get_subscription_count() == 2)
    client.idle(0.2)

    def shortest_after(camera, stamp, *boxes):
        camera.publish(Detection3DArray(header=header(stamp=stamp), detections=boxes))
        return when(client, lambda answer: answer.obstacles_stamp.sec == stamp).paths[0].length

    crate, far = detection("crate", 6, 4, (1, 1), 0.05), detection("far", math.nan, 0, (1, 1), 0)
    assert shortest_after(front, 10**9, crate, far) == shortest_after(rear, 10**9 + 1) > 10.1
    logged(client, node, '"far"', "no depth")
    client.wait(lambda: reports and '"far"' in reports[-1].status[0].message)

    client.node.destroy_publisher(front)
    client.idle(0.5)
    if "cyclonedds" in node_middleware():  # which cannot say who has left, so the crate stays
        assert shortest_after(rear, 10**9 + 2) > 10.1
        client.idle(5)
    assert shortest_after(rear, 10**9 + 3) == pytest.approx(10)
    logged(client, node, "has gone")


def test_a_map_with_a_yaw_and_a_clock_that_is_not_used_are_named(node, client):
    client.publish("map", occupancy(np.zeros((40, 40), np.int8), 0.1, (0, 0, 0.3)), LATCHED)
    logged(client, node, "WARN", "yaw of 0.300")
    client.publish("/tf", transform("base_link", pose(1, 1, stamp=12)))
    assert when(client, lambda answer: "use_sim_time" in answer.error_msg, None).error_code == 202
