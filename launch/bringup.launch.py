"""Starts Nav2's own bringup with the tracker, the planner and the controller, from a robot's Nav2 parameter file."""

import atexit
import runpy
import shutil
import tempfile
from pathlib import Path

import yaml
from ament_index_python.packages import get_package_share_directory
from launch.actions import DeclareLaunchArgument, GroupAction, IncludeLaunchDescription, OpaqueFunction
from launch.conditions import IfCondition, evaluate_condition_expression
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

from launch import Action, LaunchContext, LaunchDescription

SHARE = Path(__file__).parent.parent
NAV2 = Path(get_package_share_directory("nav2_bringup"))
NAV2_PARAMS = runpy.run_path(str(SHARE / "launch" / "nav2_params.py"))  # a launch file's folder is no package

# Nav2's bringup gets these too, and any other that is given, such as map or slam.
ARGUMENTS = [
    ("params_file", str(NAV2 / "params" / "nav2_params.yaml"), "Nav2's parameters, as they are."),
    ("shadow_params", "", "A further file for this package's nodes, which has the last word."),
    ("namespace", "", "Of Nav2 and of this package's nodes."),
    ("use_sim_time", "false", "Take the time from /clock."),
    ("scan", "", "The laser's topic; empty takes AMCL's."),
    ("rviz", "false", "Start RViz too."),
]

# Nav2 keeps each robot's transforms in its namespace.
TF = [("/tf", "tf"), ("/tf_static", "tf_static")]
# No manager waits for these nodes' heartbeats. On Nav2's own topic they can deadlock its container under Fast DDS 2.6.
BOND = [("bond", "shadow/bond")]
# planner_server has the first three too, the next two are meant for Nav2, and the tracker takes the detections.
MOVED = ["compute_path_to_pose", "compute_path_through_poses", "plan", "goal_pose", "initialpose", "detections"]


def actions(context: LaunchContext) -> list[Action]:
    """Returns Nav2 and the nodes, for the arguments given."""
    given = context.launch_configurations
    namespace, source = given["namespace"], Path(given["params_file"])
    clock = {"use_sim_time": evaluate_condition_expression(context, [LaunchConfiguration("use_sim_time")])}
    nav2 = NAV2_PARAMS["read"](source)
    try:
        robot = NAV2_PARAMS["robot"](nav2)
    except ValueError as error:
        raise ValueError(f"{source}: {error}") from error
    topics = {
        name: topic.replace("<robot_namespace>", f"/{namespace}") for name, topic in NAV2_PARAMS["topics"](nav2).items()
    }

    folder = Path(tempfile.mkdtemp(prefix="shadow_planner-"))
    atexit.register(shutil.rmtree, folder)
    (folder / "nav2.yaml").write_text(yaml.safe_dump(NAV2_PARAMS["with_our_trees"](nav2)))
    (folder / "robot.yaml").write_text(yaml.safe_dump({"/**": {"ros__parameters": robot | clock}}))
    files = [SHARE / "params" / "nav2.yaml", SHARE / "params" / "controller.yaml", folder / "robot.yaml"]
    files += [Path(given["shadow_params"]).resolve(strict=True)] if given["shadow_params"] else []

    def node(executable: str, remappings: list[tuple[str, str]]) -> Node:
        return Node(
            package="shadow_planner",
            executable=executable,
            namespace=namespace,
            ros_arguments=[word for file in files for word in ("--params-file", str(file))],
            remappings=TF + BOND + remappings,
            output="screen",
            respawn=True,
            respawn_delay=1.0,
        )

    bringup = IncludeLaunchDescription(
        PythonLaunchDescriptionSource(str(NAV2 / "launch" / "bringup_launch.py")),
        launch_arguments=[
            ("params_file", str(folder / "nav2.yaml")),
            ("use_namespace", str(bool(namespace))),
            ("map", given.get("map", "")),  # Humble's has no default, so it is not enough that it has been given
        ],
    )
    return [
        node("tracker_node", [("scan", given["scan"] or topics["scan"])]),
        node("planner_node", [(name, f"shadow/{name}") for name in MOVED]),
        node("controller_node", [("cmd_vel", "cmd_vel_nav"), ("odom", topics["odom"])]),
        Node(
            package="rviz2",
            executable="rviz2",
            namespace=namespace,
            arguments=["-d", str(SHARE / "launch" / "planner.rviz")],
            parameters=[clock],
            remappings=TF,
            condition=IfCondition(given["rviz"]),
        ),
        GroupAction([bringup]),
    ]


def generate_launch_description() -> LaunchDescription:
    """Is what ros2 launch calls."""
    declared = [DeclareLaunchArgument(name, default_value=value, description=text) for name, value, text in ARGUMENTS]
    return LaunchDescription([*declared, OpaqueFunction(function=actions)])
