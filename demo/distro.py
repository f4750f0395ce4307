"""What a client of Nav2's actions must do differently from one distribution to the next."""

from collections.abc import Sequence

import nav_msgs.msg
from geometry_msgs.msg import PoseStamped
from nav2_msgs.action import ComputePathThroughPoses

# Since Kilted a list of goals is a message of its own, and cmd_vel is stamped.
HAS_GOALS = ComputePathThroughPoses.Goal.get_fields_and_field_types()["goals"] == "nav_msgs/Goals"


def goals(poses: Sequence[PoseStamped]) -> object:
    """Returns some poses as an action takes them."""
    return nav_msgs.msg.Goals(goals=poses) if HAS_GOALS else poses


def through(poses: Sequence[PoseStamped], **fields: object) -> ComputePathThroughPoses.Goal:
    """Returns a goal of compute_path_through_poses."""
    return ComputePathThroughPoses.Goal(goals=goals(poses), **fields)
