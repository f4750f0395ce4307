"""What one distribution's Nav2 has and another's lacks."""

import os
import xml.etree.ElementTree as ET

import numpy as np
import pytest
from nav2_msgs.action import ComputePathThroughPoses, ComputePathToPose, FollowPath
from nav2_msgs.srv import IsPathValid
from nav_msgs.msg import Path

from demo import distro
from demo.messages import header, line, pose, transform
from demo.session import LATCHED, command_of, installed
from tests.compat import interfaces
from tests.helpers import GOAL, POST, START, clearance, connect, outcome, show

# By its name and not by its fields, so that a build on the wrong ones fails.
NAV2 = os.environ.get("NAV2_DISTRO", os.environ.get("ROS_DISTRO"))
AGE = ["humble", "jazzy", "kilted", "lyrical"].index


def since(name):
    return AGE(NAV2) >= AGE(name)


def needs(name):
    return pytest.mark.skipif(not since(name), reason=f"it came with {name}")


def test_the_installed_fields_are_those_of_the_distribution():
    assert hasattr(FollowPath.Result, "error_code") == since("jazzy")
    assert since("kilted") == distro.HAS_GOALS
    assert hasattr(ComputePathToPose.Goal, "viapoints") == since("lyrical")


def test_commands_are_stamped_where_nav2_stamps_them(start, client):
    start({}, command=command_of("controller"))
    assert interfaces.parameter_values(client, "shadow_controller")["enable_stamped_cmd_vel"] == since("kilted")


@pytest.mark.parametrize("follower", ["drive", "navigate"])
@pytest.mark.parametrize("trip", ["to_pose", "through_poses"])
def test_a_tree_has_the_ports_that_nav2_has(follower, trip):
    root = ET.parse(installed(f"share/shadow_planner/params/{follower}_{trip}.xml")).getroot()
    assert root.get("BTCPP_format") == ("4" if since("jazzy") else None)
    assert (root.find(".//Script") is not None) == since("jazzy")
    assert (root.find(".//RemovePassedGoals") is not None) == (trip == "through_poses")
    assert (root.find(".//FollowPath").get("server_name") == "shadow/follow_path") == (follower == "drive")
    for node, port, first in [
        ("*[@planner_id]", "error_code_id", "jazzy"),
        ("*[@planner_id]", "error_msg", "kilted"),
        ("FollowPath", "error_msg", "kilted"),
        ("FollowPath", "tracking_feedback", "lyrical"),
        ("RemovePassedGoals", "input_waypoint_statuses", "kilted"),
    ]:
        assert all((port in found.attrib) == since(first) for found in root.findall(f".//{node}")), (node, port)


@needs("kilted")
def test_a_goal_without_a_frame_has_that_of_its_list(start, client):
    start()
    show(client)
    client.publish("/tf_static", transform("dock", pose(5, 5)), LATCHED)
    goal = distro.through([pose(1, 1, frame=""), pose(9, 2)], start=START, use_start=True)
    goal.goals.header = header("dock")
    result = outcome(client, connect(client, ComputePathThroughPoses, "compute_path_through_poses"), goal)
    assert clearance(result.path, (6, 6)) < 1e-9
    assert line(result.path)[-1].tolist() == [9, 2]
    assert not since("lyrical") or result.last_reached_index == result.ALL_GOALS


@needs("lyrical")
def test_a_path_passes_its_viapoints_in_order(start, client):
    start()
    show(client, POST)
    action = connect(client, ComputePathToPose, "compute_path_to_pose")

    def via(*poses):
        return outcome(client, action, ComputePathToPose.Goal(start=START, use_start=True, goal=GOAL, viapoints=poses))

    way = line(via(pose(9, 7), pose(3, 1)).path).tolist()
    assert 0 < way.index([9, 7]) < way.index([3, 1]) < way.index([11, 4])
    assert via(pose(-5, 0)).error_code == 204


@needs("lyrical")
def test_a_check_of_a_path_heeds_its_options(start, client):
    start()
    show(client, POST)
    straight = Path(header=header(), poses=[pose(x, 4) for x in np.linspace(1, 11, 201)])

    def check(**options):
        verdict = client.call("is_path_valid", IsPathValid, path=straight, **options)
        return verdict.success, verdict.is_valid, min(len(verdict.invalid_pose_indices), 2)

    assert check() == (True, False, 1)
    assert check(stop_at_first_collision=False) == (True, False, 2)
    assert check(max_lookahead_distance=2.0) == (True, True, 0)
    assert check(max_lookahead_distance=2.0, footprint="[[1, 1], [-1, 1], [0, -1]]") == (False, False, 0)
