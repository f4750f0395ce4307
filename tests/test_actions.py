"""Nav2's two actions."""

import numpy as np
import pytest
from action_msgs.msg import GoalStatus
from action_msgs.srv import CancelGoal
from nav2_msgs.action import ComputePathThroughPoses, ComputePathToPose
from nav2_msgs.srv import IsPathValid

from demo import distro
from demo.messages import line, pose, rings, transform
from tests.conftest import OPEN
from tests.helpers import GOAL, POST, START, clearance, connect, outcome, set_parameter, show, when, yaw


def test_to_pose_as_the_default_tree_asks(start, client):
    start()
    action = connect(client, ComputePathToPose, "compute_path_to_pose")

    def ask(**fields):
        return outcome(client, action, ComputePathToPose.Goal(**{"goal": GOAL, "planner_id": "GridBased", **fields}))

    assert ask().error_code == 207
    show(client, POST)
    assert ask().error_code == 202
    client.publish("/tf", transform("base_link", pose(1, 4, stamp=1)))
    when(client, lambda answer: answer.paths, None)
    path = ask().path
    assert path.header.frame_id == "map"
    assert line(path)[[0, -1]].tolist() == [[1, 4], [11, 4]]
    assert 1.22 < clearance(path, (6, 4)) < 1.72
    assert ask(planner_id="Other").error_code == 201
    assert ask(goal=pose(1e6, 0)).error_code == 204
    assert ask(use_start=True, start=pose(6, 4)).error_code == 205
    assert ask(use_start=True, start=pose(5.1, 4)).error_code == 208  # there are paths, but all too risky
    assert set_parameter(client, "search.time_limit", 1e-9).successful
    assert 1.22 < clearance(ask().path, (6, 4)) < 2.5  # the first answer is always finished


def test_through_poses_pays_for_each_obstacle_once(start, client):
    start()
    action = connect(client, ComputePathThroughPoses, "compute_path_through_poses")

    def ask(*goals):
        return outcome(client, action, distro.through(goals, start=START, use_start=True))

    show(client, rings("a", 4, 2, [(1, 0.04)]), rings("b", 8, 6, [(1, 0.04)]))
    path = ask(pose(4, 2), pose(4, 2), pose(4.2, 2.2), pose(11, 7, 1.0)).path
    assert clearance(path, (4.2, 2.2)) < 1e-9
    assert clearance(path, (8, 6)) > 1.22  # a second 0.04 would pass the limit
    assert np.linalg.norm(np.diff(line(path), axis=0), axis=1).max() < 0.05 + 1e-9
    assert yaw(path.poses[-1]) == pytest.approx(1.0)
    assert ask(pose(4, 2), pose(8, 6)).error_code == 308
    assert ask(pose(4, 2), pose(-1, 0), GOAL).error_code == 304
    assert ask().error_code == 309


def test_a_goal_during_a_rebuild_is_accepted_and_can_be_cancelled(start, client):
    start()
    show(client)
    action = connect(client, ComputePathToPose, "compute_path_to_pose")
    assert set_parameter(client, "roadmap.samples", 500000).successful
    goal = ComputePathToPose.Goal(start=START, use_start=True, goal=GOAL)
    cancelled, patient = (client.result(action.send_goal_async(goal)) for _ in range(2))
    assert len(client.result(cancelled.cancel_goal_async()).goals_canceling) == 1
    assert client.result(cancelled.get_result_async()).status == GoalStatus.STATUS_CANCELED
    assert set_parameter(client, "roadmap.samples", 500).successful
    assert client.result(patient.get_result_async()).status == GoalStatus.STATUS_SUCCEEDED
    assert client.result(patient.cancel_goal_async()).return_code == 3  # it has ended
    assert client.call("compute_path_to_pose/_action/cancel_goal", CancelGoal).return_code == 0  # all of none


def test_an_action_can_be_remapped_by_its_name(start, client):
    start(OPEN, ["-r", "compute_path_to_pose:=shadow/compute_path_to_pose"])
    action = connect(client, ComputePathToPose, "shadow/compute_path_to_pose")
    assert outcome(client, action, ComputePathToPose.Goal()).error_code == 207
    client.service("shadow/is_path_valid", IsPathValid)
    of_planner_server = ("/compute_path_to", "/is_path_valid", "/global_costmap")
    assert not [name for name, _ in client.node.get_service_names_and_types() if name.startswith(of_planner_server)]
