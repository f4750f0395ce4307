"""Reads what a robot is from its Nav2 parameter file. bringup.launch.py uses it, and it needs no ROS."""

import copy
import math
from pathlib import Path
from typing import Any

import yaml

Section = dict[str, Any]

PARAMS = Path(__file__).parent.parent / "params"
# What Nav2's controllers call their greatest speed, their least, and their greatest rate of turning.
SPEEDS = ["vx_max", "desired_linear_vel", "max_linear_vel", "max_vel_x", "v_linear_max"]
LEAST_SPEEDS = ["vx_min", "min_vel_x"]
TURN_RATES = ["wz_max", "max_vel_theta", "v_angular_max", "rotate_to_heading_angular_vel"]


def read(path: Path) -> Section:
    """Returns a parameter file. The error names it."""
    try:
        nav2 = yaml.safe_load(path.read_bytes())
    except yaml.YAMLError as error:
        raise ValueError(f"{path}: {error}") from error
    if not isinstance(nav2, dict) or not find(nav2, "bt_navigator"):
        raise ValueError(f"{path}: it has no parameters for bt_navigator; want the file that Nav2 is started with")
    return nav2


def flattened(group: Section, prefix: str = "") -> Section:
    """Returns a group of parameters by their dotted names."""
    flat: Section = {}
    for key, value in group.items():
        flat |= flattened(value, f"{prefix}{key}.") if isinstance(value, dict) else {f"{prefix}{key}": value}
    return flat


def find(tree: Section, node: str) -> Section | None:
    """Returns the parameters of a node as the file has them, under any namespace."""
    for key, value in tree.items():
        if not isinstance(value, dict) or key == "ros__parameters":
            continue
        if str(key).split("/")[-1] == node and isinstance(value.get("ros__parameters"), dict):
            return value["ros__parameters"]
        if found := find(value, node):
            return found
    return None


def section(nav2: Section, node: str) -> Section:
    """Returns those by their dotted names, with those for every node."""
    return flattened(find(nav2, "**") or {}) | flattened(find(nav2, node) or {})


def plugin(server: Section, kind: str, usual: str) -> Section:
    """Returns the parameters of a server's first plugin of a kind. Humble names one progress checker alone."""
    prefix = f"{(server.get(f'{kind}_plugins') or [server.get(f'{kind}_plugin', usual)])[0]}."
    return {key.removeprefix(prefix): value for key, value in server.items() if key.startswith(prefix)}


def number(name: str, value: object) -> float:
    """Returns a parameter's value. YAML takes 1e-3 for text."""
    try:
        return float(str(value))
    except ValueError:
        raise ValueError(f"{name} is {value!r}; want a number") from None


def motion_model(follower: Section) -> tuple[str, float]:
    """Returns the kind of MPPI's model in lower case, and its least turning radius. Lyrical's models are plugins."""
    name = follower.get("motion_model", "")
    kind = str(follower.get(f"{name}.plugin", name)).lower()
    if "ackermann" not in kind:
        return kind, 0.0
    radius = follower.get(f"{name}.min_turning_r", follower.get("AckermannConstraints.min_turning_r", 0.2))
    return kind, number("min_turning_r", radius)


def smoother_limits(nav2: Section, key: str) -> list[float] | None:
    """Returns the velocity smoother's limits on x, y and yaw, if the file has them."""
    values = section(nav2, "velocity_smoother").get(key)
    if values is not None and not (isinstance(values, list) and len(values) in (3, 6)):
        raise ValueError(f"velocity_smoother's {key} is {values!r}; want a number for x, for y and for yaw")
    return values and [abs(number(f"velocity_smoother's {key}", values[i])) for i in (0, 1, -1)]


def body(nav2: Section, turning_radius: float) -> Section:
    """Returns the robot's shape. A round car becomes an octagon."""
    costmaps = section(nav2, "local_costmap") | section(nav2, "global_costmap")
    radius = number("robot_radius", costmaps["robot_radius"]) if "robot_radius" in costmaps else None
    footprint = str(costmaps.get("footprint", ""))
    if not footprint.strip("[] "):
        if radius is None:
            raise ValueError("the costmaps have neither a robot_radius nor a footprint")
        if not turning_radius:
            return {"robot.type": "disc", "robot.radius": radius}
        reach, angles = radius / math.cos(math.pi / 8), [(i + 0.5) * math.pi / 4 for i in range(8)]
        footprint = str([[round(reach * math.cos(a), 4), round(reach * math.sin(a), 4)] for a in angles])
    return {"robot.type": "polygon", "robot.footprint": footprint, "robot.min_turning_radius": turning_radius}


def motion(nav2: Section, follower: Section) -> Section:
    """Returns the robot's limits: the lower of its controller's and its velocity smoother's."""

    def given(keys: list[str]) -> list[float]:
        return [number(key, follower[key]) for key in keys if key in follower]

    def smoothed(axis: int, *keys: str) -> list[float]:
        return [limits[axis] for key in keys if (limits := smoother_limits(nav2, key))]

    limits = {
        "robot.speed": given(SPEEDS) + smoothed(0, "max_velocity"),
        "robot.turn_rate": given(TURN_RATES) + smoothed(2, "max_velocity"),
        "robot.acceleration": smoothed(0, "max_accel", "max_decel"),
        "robot.turn_acceleration": smoothed(2, "max_accel", "max_decel"),
    }
    pursues = "PurePursuit" in str(follower.get("plugin")) + str(follower.get("primary_controller"))
    reverses = all(v < 0 for v in given(LEAST_SPEEDS)) and 0 not in smoothed(0, "min_velocity")
    slides = "omni" in motion_model(follower)[0] and 0 not in smoothed(1, "max_velocity")
    return {name: min(values) for name, values in limits.items() if values} | {
        "robot.forward_only": not (reverses and follower.get("allow_reversing", not pursues)),
        "robot.drive": "holonomic" if slides else "differential",
    }


def robot(nav2: Section) -> Section:
    """Returns the parameters of the three nodes that Nav2's own settle."""
    server, navigator = section(nav2, "controller_server"), section(nav2, "bt_navigator")
    follower = plugin(server, "controller", "FollowPath")
    goal, progress = (
        plugin(server, "goal_checker", "goal_checker"),
        plugin(server, "progress_checker", "progress_checker"),
    )
    taken = {
        "global_frame": navigator.get("global_frame"),
        "robot_frame": navigator.get("robot_base_frame"),
        "enable_stamped_cmd_vel": server.get("enable_stamped_cmd_vel"),
        "controller.xy_goal_tolerance": goal.get("xy_goal_tolerance"),
        "controller.yaw_goal_tolerance": goal.get("yaw_goal_tolerance"),
        "controller.patience": progress.get("movement_time_allowance"),
    }
    shape = body(nav2, motion_model(follower)[1])
    if shape["robot.type"] == "polygon":  # its path may end a little off the goal's yaw, and the two misses add up
        half = number("yaw_goal_tolerance", goal.get("yaw_goal_tolerance", 0.25)) / 2
        if half < math.pi / 2:
            taken |= {"selection.yaw_tolerance": half, "controller.yaw_goal_tolerance": half}
    return shape | motion(nav2, follower) | {k: v for k, v in taken.items() if v is not None}


def topics(nav2: Section) -> dict[str, str]:
    """Returns the topics of the laser and of odometry."""
    odom = section(nav2, "controller_server").get("odom_topic", section(nav2, "velocity_smoother").get("odom_topic"))
    return {"scan": section(nav2, "amcl").get("scan_topic", "scan"), "odom": odom or "odom"}


def with_our_trees(nav2: Section) -> Section:
    """Returns the file with the trees that call this package's nodes. They wait an hour for those to start."""
    changed = copy.deepcopy(nav2)
    navigator = find(changed, "bt_navigator")
    assert navigator  # read has seen to that
    navigator["default_nav_to_pose_bt_xml"] = str(PARAMS / "drive_to_pose.xml")
    navigator["default_nav_through_poses_bt_xml"] = str(PARAMS / "drive_through_poses.xml")
    navigator["wait_for_service_timeout"] = 3_600_000
    return changed
