"""Starts the planner for a robot that runs Nav2: beside planner_server, or in its place."""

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
    ("rviz", "false", "Start RViz too."),
]

# Nav2 keeps each robot's transforms in its namespace.
TF = [("/tf", "tf"), ("/tf_static", "tf_static")]
# RViz sends these to Nav2 and its localiser. They are not meant as a standing goal and its start.
FOR_NAV2 = ["goal_pose", "initialpose"]
# planner_server has these too. The node moves its services along with the actions.
SHARED = ["compute_path_to_pose", "compute_path_through_poses", "plan"]


def nodes(context: LaunchContext) -> list[Node]:
    """Returns the nodes for the arguments given."""

    def is_set(name: str) -> bool:
        return bool(evaluate_condition_expression(context, [LaunchConfiguration(name)]))

    namespace, replace = LaunchConfiguration("namespace"), is_set("replace_planner_server")
    clock = [{"use_sim_time": is_set("use_sim_time")}] if context.launch_configurations["use_sim_time"] else []
    moved = FOR_NAV2 if replace else FOR_NAV2 + SHARED
    planner = Node(
        package="shadow_planner",
        executable="planner_node",
        name="planner_server" if replace else "shadow_planner",
        namespace=namespace,
        # As an argument, a file that is missing is an error and not a warning.
        ros_arguments=["--params-file", LaunchConfiguration("params_file")],
        parameters=[*clock, {"autostart": False}] if replace else clock,
        remappings=TF + [(name, f"shadow/{name}") for name in moved],
        output="screen",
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
    return [planner, rviz]


def generate_launch_description() -> LaunchDescription:
    """Is what ros2 launch calls."""
    declared = [DeclareLaunchArgument(name, default_value=value, description=text) for name, value, text in ARGUMENTS]
    return LaunchDescription([*declared, OpaqueFunction(function=nodes)])
