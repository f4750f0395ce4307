"""Builds the messages that the planner takes, and reads those that it sends."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from builtin_interfaces.msg import Time
from geometry_msgs.msg import Point, Pose, PoseStamped, Quaternion, TransformStamped
from nav_msgs.msg import OccupancyGrid, Path
from numpy.typing import NDArray
from shadow_planner.msg import Obstacle, ObstacleArray, Shadow
from std_msgs.msg import Header
from tf2_msgs.msg import TFMessage
from vision_msgs.msg import Detection3D, ObjectHypothesisWithPose

Array = NDArray[np.float64]


def header(frame: str = "map", stamp: float = 0.0) -> Header:
    """Returns a header with a stamp in seconds."""
    sec, nanosec = divmod(round(stamp * 1e9), 10**9)
    return Header(frame_id=frame, stamp=Time(sec=sec, nanosec=nanosec))


def seconds(stamp: Time) -> float:
    """Returns a time or a duration in seconds."""
    return stamp.sec + stamp.nanosec / 1e9


def flat_pose(x: float, y: float, yaw: float = 0.0) -> Pose:
    """Returns a pose on the ground."""
    turn = Quaternion(z=math.sin(yaw / 2), w=math.cos(yaw / 2))
    return Pose(position=Point(x=float(x), y=float(y)), orientation=turn)


def pose(x: float, y: float, yaw: float = 0.0, frame: str = "map", stamp: float = 0.0) -> PoseStamped:
    """Returns a stamped pose on the ground."""
    return PoseStamped(header=header(frame, stamp), pose=flat_pose(x, y, yaw))


def transform(child: str, at: PoseStamped) -> TFMessage:
    """Returns the message that puts a frame at a pose."""
    link = TransformStamped(header=at.header, child_frame_id=child)
    shift, p = link.transform.translation, at.pose.position
    shift.x, shift.y, shift.z, link.transform.rotation = p.x, p.y, p.z, at.pose.orientation
    return TFMessage(transforms=[link])


def polygon(corners: Iterable[Sequence[float]]) -> list[Point]:
    """Returns points on the ground."""
    return [Point(x=float(x), y=float(y)) for x, y in corners]


def rings(name: str, x: float, y: float, levels: Iterable[tuple[float, float]]) -> Obstacle:
    """Returns an obstacle of round shadows, each given as its radius and risk."""
    centre = polygon([(x, y)])
    return Obstacle(id=name, shadows=[Shadow(polygon=centre, margin=float(r), risk=float(p)) for r, p in levels])


def obstacles(items: Iterable[Obstacle] = (), frame: str = "map", stamp: float = 0.0) -> ObstacleArray:
    """Returns an array of obstacles."""
    return ObstacleArray(header=header(frame, stamp), obstacles=list(items))


def detection(name: str, x: float, y: float, size: Sequence[float], sigma: float) -> Detection3D:
    """Returns an upright box whose position has this standard deviation."""
    hypothesis = ObjectHypothesisWithPose()
    hypothesis.pose.covariance[[0, 7, 14]] = sigma**2
    box = Detection3D(id=name, results=[hypothesis])
    box.bbox.center = flat_pose(x, y)
    box.bbox.size.x, box.bbox.size.y, box.bbox.size.z = float(size[0]), float(size[1]), 1.0
    return box


def occupancy(cells: NDArray[np.int8], resolution: float, origin: Sequence[float] = (0, 0, 0)) -> OccupancyGrid:
    """Returns a map whose first row is at the origin, given as x, y and yaw."""
    grid = OccupancyGrid(header=header(), data=cells.ravel().tolist())
    grid.info.height, grid.info.width = cells.shape
    grid.info.resolution, grid.info.origin = resolution, flat_pose(*origin)
    return grid


def line(path: Path) -> Array:
    """Returns a path's positions, a row each."""
    return np.array([(p.pose.position.x, p.pose.position.y) for p in path.poses]).reshape(-1, 2)
