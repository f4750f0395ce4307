"""What bringup.launch.py reads from a robot's Nav2 parameters. The trials run the launch file itself."""

import runpy
import xml.etree.ElementTree as ET

import pytest
import yaml
from nav2_msgs.action import ComputePathThroughPoses, ComputePathToPose, FollowPath

from demo import drive
from demo.session import command_of, installed
from tests.compat import interfaces
from tests.helpers import connect

PARAMS = runpy.run_path(str(installed("share/shadow_planner/launch/nav2_params.py")))
CART = "[[0.6, 0.28], [-0.6, 0.28], [-0.6, -0.28], [0.6, -0.28]]"
MPPI = {"vx_max": 0.8, "vx_min": -0.35, "wz_max": 1.5, "motion_model": "DiffDrive"}


def nav2(follower=MPPI, **costmap):
    smoother = {"max_velocity": [0.7, 0.2, 2.0], "max_accel": [2.5, 0.0, 3.2], "max_decel": [-1.5, 0.0, -3.2]}
    server = {"controller_plugins": ["Drive"], "Drive": follower, "odom_topic": "wheels"}
    server |= {"goal_checker_plugins": ["near"], "near": {"xy_goal_tolerance": 0.1}}
    nodes = {
        "bt_navigator": {"robot_base_frame": "chassis"},
        "controller_server": server,
        "velocity_smoother": smoother,
    }
    file = {name: {"ros__parameters": values} for name, values in nodes.items()}
    return file | {"global_costmap": {"global_costmap": {"ros__parameters": costmap or {"robot_radius": 0.3}}}}


def test_the_robot_has_the_lower_of_each_two_limits():
    assert PARAMS["robot"]({"fleet": {"robot1": nav2()}}) == {
        "robot.type": "disc",
        "robot.radius": 0.3,
        "robot.drive": "differential",
        "robot.forward_only": False,
        "robot.speed": 0.7,
        "robot.turn_rate": 1.5,
        "robot.acceleration": 1.5,
        "robot.turn_acceleration": 3.2,
        "robot_frame": "chassis",
        "controller.xy_goal_tolerance": 0.1,
    }
    assert PARAMS["topics"](nav2()) == {"scan": "scan", "odom": "wheels"}


@pytest.mark.parametrize(
    ("file", "wanted"),
    [
        (
            nav2(footprint=CART, robot_radius=0.2),
            {"robot.type": "polygon", "robot.footprint": CART, "controller.yaw_goal_tolerance": 0.125},
        ),
        (nav2(footprint="[]", robot_radius="2e-1"), {"robot.type": "disc", "robot.radius": 0.2}),
        (nav2() | {"/**": {"ros__parameters": {"enable_stamped_cmd_vel": True}}}, {"enable_stamped_cmd_vel": True}),
        (nav2(MPPI | {"motion_model": "Omni"}), {"robot.drive": "holonomic"}),
        (nav2({"min_vel_x": 0.0, "max_vel_x": 0.26}), {"robot.speed": 0.26, "robot.forward_only": True}),
        (nav2({"plugin": "x::RegulatedPurePursuitController"}), {"robot.speed": 0.7, "robot.forward_only": True}),
        (
            nav2(MPPI | {"motion_model": "Ackermann", "AckermannConstraints": {"min_turning_r": 0.9}}),
            {"robot.type": "polygon", "robot.min_turning_radius": 0.9},
        ),
        (
            nav2(MPPI | {"motion_model": "car", "car": {"plugin": "mppi::AckermannMotionModel", "min_turning_r": 0.7}}),
            {"robot.type": "polygon", "robot.min_turning_radius": 0.7},
        ),
        (
            nav2(MPPI | {"motion_model": "omni", "omni": {"plugin": "mppi::OmniMotionModel"}, "max_linear_vel": 0.4}),
            {"robot.drive": "holonomic", "robot.speed": 0.4},
        ),
    ],
)
def test_the_controller_takes_each_kind_of_robot(start, client, tmp_path, file, wanted):
    (path := tmp_path / "robot.yaml").write_text(yaml.safe_dump({"/**": {"ros__parameters": PARAMS["robot"](file)}}))
    node = start({}, [*drive.arguments({}), "--params-file", str(path)], command_of("controller"))
    values = interfaces.parameter_values(client, "shadow_controller")
    assert {name: values[name] for name in wanted} == wanted
    assert "[WARN]" not in node.log()


def test_a_bad_file_says_what_is_wrong(tmp_path):
    for text, words in [("a: [", "nav2.yaml: while parsing"), ("", "no parameters for bt_navigator")]:
        (path := tmp_path / "nav2.yaml").write_text(text)
        with pytest.raises(ValueError, match=words):
            PARAMS["read"](path)
    for file, words in [(nav2(width=3), "neither a robot_radius"), (nav2(robot_radius="0,3"), "robot_radius is '0,3'")]:
        with pytest.raises(ValueError, match=words):
            PARAMS["robot"](file)


def test_all_that_the_trees_call_is_served(start, client):
    given = nav2()
    navigator = PARAMS["with_our_trees"](given)["bt_navigator"]["ros__parameters"]
    assert given == nav2()
    for name in ("planner", "controller"):
        start({}, drive.arguments({}), command_of(name))
    for key, plan in [("to_pose", ComputePathToPose), ("through_poses", ComputePathThroughPoses)]:
        tree = ET.parse(navigator[f"default_nav_{key}_bt_xml"])
        for kind in (plan, FollowPath):
            connect(client, kind, tree.find(f".//{kind.__name__}").get("server_name"))
