"""Starts the planner for a robot that runs Nav2: beside planner_server, or in its place."""

import os
from pathlib import Path

from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.conditions import IfCondition, evaluate_condition_expression
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

from launch import LaunchContext, LaunchDescription

SHARE = Path(__file__).parent.parent

ARGUMENTS = [
    ("params_file", str(SHARE / "params" / "nav2.yaml"), "The node's parameters."),
    ("namespace", "", "The same as Nav2's."),
    ("use_sim_time", "", "true or false; empty leaves it to the parameter file."),
    ("replace_planner_server", "false", "Take planner_server's names, and wait for Nav2's lifecycle manager."),
    ("tracker", "false", "Start the tracker too, which finds people and boxes in the laser's scans."),
    ("scan", "scan", "The laser's topic, for the tracker."),
    ("rviz", "false", "Start RViz too."),
]

# Nav2 keeps each robot's transforms in its namespace.
TF = [("/tf", "tf"), ("/tf_static", "tf_static")]
# Under Humble's Fast DDS, heartbeats from outside can deadlock Nav2's container. Only its manager needs them.
BOND = [("bond", "shadow/bond")] if os.environ.get("ROS_DISTRO") == "humble" else []
# RViz sends these to Nav2 and its localiser. They are not meant as a standing goal and its start.
FOR_NAV2 = ["goal_pose", "initialpose"]
# planner_server has these too. The node moves its services along with the actions.
SHARED = ["compute_path_to_pose", "compute_path_through_poses", "plan"]


def nodes(context: LaunchContext) -> list[Node]:
    """Returns the nodes for the arguments given."""

    def is_set(name: str) -> bool:
        return bool(evaluate_condition_expression(context, [LaunchConfiguration(name)]))

    namespace, replace = LaunchConfiguration("namespace"), is_set("replace_planner_server")
    clock: list[dict[str, object]] = []
    if context.launch_configurations["use_sim_time"]:
        clock.append({"use_sim_time": is_set("use_sim_time")})
    moved = FOR_NAV2 if replace else FOR_NAV2 + SHARED
    settings: list[dict[str, object]] = [*clock, {"autostart": False}] if replace else [*clock]
    if is_set("tracker"):
        # The tracker takes the detections. A costmap would make a wall of every place that a person has been in.
        moved = [*moved, "detections"]
        settings.append({"roadmap.layers": ["keepout"]})
    # As an argument, a file that is missing is an error and not a warning.
    file = ["--params-file", LaunchConfiguration("params_file")]
    planner = Node(
        package="shadow_planner",
        executable="planner_node",
        name="planner_server" if replace else "shadow_planner",
        namespace=namespace,
        ros_arguments=file,
        parameters=settings,
        remappings=TF + ([] if replace else BOND) + [(name, f"shadow/{name}") for name in moved],
        output="screen",
    )
    tracker = Node(
        package="shadow_planner",
        executable="tracker_node",
        namespace=namespace,
        ros_arguments=file,
        parameters=clock,
        remappings=[*TF, *BOND, ("scan", LaunchConfiguration("scan"))],
        output="screen",
        condition=IfCondition(LaunchConfiguration("tracker")),
    )
    rviz = Node(
        package="rviz2",
        executable="rviz2",
        namespace=namespace,
        arguments=["-d", str(SHARE / "launch" / "planner.rviz")],
        parameters=clock,
        remappings=TF,
        condition=IfCondition(LaunchConfiguration("rviz")),
    )
    return [planner, tracker, rviz]


def generate_launch_description() -> LaunchDescription:
    """Is what ros2 launch calls."""
    declared = [DeclareLaunchArgument(name, default_value=value, description=text) for name, value, text in ARGUMENTS]
    return LaunchDescription([*declared, OpaqueFunction(function=nodes)])
