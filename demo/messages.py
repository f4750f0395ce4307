"""Builds the messages that the planner takes, and reads those that it sends."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from builtin_interfaces.msg import Time
from geometry_msgs.msg import Point, Pose, PoseStamped, Quaternion, TransformStamped
from nav_msgs.msg import OccupancyGrid, Path
from numpy.typing import NDArray
from sensor_msgs.msg import LaserScan
from shadow_planner.msg import Obstacle, ObstacleArray, Shadow, Track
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


def person(name: str, at: Sequence[float], velocity: Sequence[float], velocity_sigma: float = 0.05) -> Track:
    """Returns the track of a disc of 25 cm, whose place is known to 5 cm."""
    track = Track(id=name, footprint=polygon([at]), margin=0.25)
    track.velocity.x, track.velocity.y = map(float, velocity)
    track.covariance[[0, 3]], track.velocity_covariance[[0, 3]] = 0.05**2, velocity_sigma**2
    return track


def scan(ranges: Array, reach: float, frame: str, stamp: float) -> LaserScan:
    """Returns a scan whose beams go all round, from straight behind."""
    step = math.tau / len(ranges)
    angles = {"angle_min": -math.pi, "angle_max": math.pi - step, "angle_increment": step}
    return LaserScan(header=header(frame, stamp), range_min=0.05, range_max=reach, ranges=ranges.tolist(), **angles)


def occupancy(cells: NDArray[np.int8], resolution: float, origin: Sequence[float] = (0, 0, 0)) -> OccupancyGrid:
    """Returns a map whose first row is at the origin, given as x, y and yaw."""
    grid = OccupancyGrid(header=header(), data=cells.ravel().tolist())
    grid.info.height, grid.info.width = cells.shape
    grid.info.resolution, grid.info.origin = resolution, flat_pose(*origin)
    return grid


def line(path: Path) -> Array:
    """Returns a path's positions, a row each."""
    return np.array([(p.pose.position.x, p.pose.position.y) for p in path.poses]).reshape(-1, 2)


def times(path: Path) -> Array:
    """Returns the seconds from a path's stamp to each of its poses'."""
    return np.array([seconds(p.header.stamp) - seconds(path.header.stamp) for p in path.poses])
