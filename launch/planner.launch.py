"""Starts the planner, and RViz on request."""

from pathlib import Path

from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.conditions import IfCondition
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

from launch import LaunchContext, LaunchDescription

SHARE = Path(__file__).parent.parent

ARGUMENTS = [
    ("params_file", str(SHARE / "params" / "planner.yaml"), "The node's parameters."),
    ("namespace", "", "Of the node and all its relative names."),
    ("use_sim_time", "", "true or false; empty leaves it to the parameter file."),
    ("beside_nav2", "false", "Leave planner_server its actions and its plan topic."),
    ("rviz", "false", "Start RViz too."),
]

# The names that planner_server has too. Beside it, ours move under shadow/.
NAV2_NAMES = ["compute_path_to_pose", "compute_path_through_poses", "plan"]


def nodes(context: LaunchContext) -> list[Node]:
    """Returns the nodes for the arguments given."""
    given = {name: LaunchConfiguration(name).perform(context) for name, _, _ in ARGUMENTS}
    clock = [{"use_sim_time": given["use_sim_time"].lower() == "true"}] if given["use_sim_time"] else []
    beside = given["beside_nav2"].lower() == "true"
    return [
        Node(
            package="shadow_planner",
            executable="planner_node",
            namespace=given["namespace"],
            # As an argument, a file that is missing is an error and not a warning.
            ros_arguments=["--params-file", given["params_file"]],
            parameters=clock,
            remappings=[(name, f"shadow/{name}") for name in NAV2_NAMES if beside],
            output="screen",
        ),
        Node(
            package="rviz2",
            executable="rviz2",
            namespace=given["namespace"],
            arguments=["-d", str(SHARE / "launch" / "planner.rviz")],
            parameters=clock,
            condition=IfCondition(given["rviz"]),
        ),
    ]


def generate_launch_description() -> LaunchDescription:
    """Is what ros2 launch calls."""
    declared = [DeclareLaunchArgument(name, default_value=value, description=text) for name, value, text in ARGUMENTS]
    return LaunchDescription([*declared, OpaqueFunction(function=nodes)])
