"""Drives the trips with the settings for Nav2, and a follower that cuts corners as Nav2's controller does."""

import math
import os
import time

import numpy as np
import pytest
from nav2_msgs.action import ComputePathThroughPoses, ComputePathToPose
from shadow_planner.msg import ParetoSet

from demo import distro
from demo.messages import line, pose, seconds
from demo.session import LATCHED
from tests.drives import trips
from tests.helpers import NAV2, connect, outcome, set_parameter

SPEED, ARRIVED, PASSED = 0.5, 0.25, 0.8
TOLERANCE, TRACKING_ERROR = 0.5, 0.1  # as in params/nav2.yaml
STOP_OCCUPIED = 306


def is_boxed_in(stop, seen):
    """Whether every place within the goal tolerance would touch a detected box that is off by 1.5 σ."""
    offsets = np.mgrid[-TOLERANCE:TOLERANCE:41j, -TOLERANCE:TOLERANCE:41j].reshape(2, -1).T
    places = stop[:2] + offsets[np.linalg.norm(offsets, axis=1) <= TOLERANCE]
    touches = np.zeros(len(places), bool)
    for box in seen.detections:
        centre, size = box.bbox.center.position, box.bbox.size
        gaps = trips.gap_to_boxes(places, np.array([centre.x, centre.y]), np.array([size.x, size.y]))
        touches |= gaps < trips.RADIUS + TRACKING_ERROR + 1.5 * math.sqrt(box.results[0].pose.covariance[0])
    return touches.all()


@pytest.fixture
def drive(start, client, world):
    """Returns a function that gives a trip's last state, or None if the robot is refused ten times in a row."""
    start({}, [*NAV2, "-p", "search.time_limit:=0", "-p", "obstacles.max_age:=0"])  # so that speed does not matter
    client.publish("map", trips.depot(), LATCHED)
    to_pose = connect(client, ComputePathToPose, "compute_path_to_pose")
    through_poses = connect(client, ComputePathThroughPoses, "compute_path_through_poses")
    sets = client.listen("action_set", ParetoSet)

    def ask(robot, via, goal):
        here = {"start": pose(*robot), "use_start": True}
        if via:
            goals = [pose(*stop) for stop in [*via, goal]]
            return outcome(client, through_poses, distro.through(goals, **here))
        return outcome(client, to_pose, ComputePathToPose.Goal(goal=pose(*goal), **here))

    def plan(trip, robot, via):
        seen = trip.detect(robot[:2], time.time())
        client.publish("detections", seen)
        while True:  # topics and actions are not ordered
            sets.clear()
            result = ask(robot, via, trip.goal)
            if seconds(client.wait(lambda: sets)[-1].obstacles_stamp) == seconds(seen.header.stamp):
                return result, seen

    def run(trip, via=()):
        world.begin(SPEED, limits={"speed": SPEED}, **trip.setting())  # it obeys at once
        refusals = 0
        for _ in range(120):
            result, seen = plan(trip, world.state.pose, via)
            if result.error_code == STOP_OCCUPIED and via and is_boxed_in(via[0], seen):
                via = via[1:]  # as a fleet manager would
                continue
            refusals = refusals + 1 if result.error_code else 0
            if refusals == 10:
                print(result.error_msg)
                break
            if result.error_code == 0:
                world.follow(path := line(result.path))
                for _ in range(10):
                    robot = world.run(0.1).pose
                    if via and np.linalg.norm(robot[:2] - via[0][:2]) < PASSED:
                        via = via[1:]
                    if np.linalg.norm(robot[:2] - path[-1]) < ARRIVED:
                        return world.state
        return None

    return run


@pytest.mark.parametrize("kind", [trips.among_walls, trips.among_boxes])
def test_every_trip_arrives_within_its_risk(drive, kind):
    touched = []
    for seed in range(20):
        trip = kind(seed)
        end = drive(trip)
        assert end is not None, f"trip {seed} is stranded"
        assert np.linalg.norm(end.pose[:2] - trip.goal[:2]) < ARRIVED + 0.5
        assert end.log.to_walls > 0, f"trip {seed}"
        if end.log.to_things <= 0:
            touched.append(seed)
    assert len(touched) <= 1  # at one trip in 250, more than that happens once in 350 runs of 20 trips


def test_the_weight_keeps_further_from_boxes_for_a_short_detour(drive, client):
    """With SHADOWPLAN_TRIPS=200 and -s, it prints the figures of docs/evidence/trials.md."""
    count, lengths, gaps = int(os.environ.get("SHADOWPLAN_TRIPS", 8)), [], []
    for settings in ("as shipped", "without the weight"):
        ends = [drive(trips.among_boxes(seed)) for seed in range(count)]
        assert all(end is not None for end in ends)
        lengths.append(np.mean([end.log.metres for end in ends]))
        to_walls, to_boxes = np.array([(end.log.to_walls, end.log.to_things) for end in ends]).T
        gaps.append(np.median(to_boxes))
        print(f"\n{settings}: {lengths[-1]:.3f} m, a median of {gaps[-1]:.3f} m from the nearest box")
        print(f"touched a box: {np.flatnonzero(to_boxes <= 0)}, a wall: {np.flatnonzero(to_walls <= 0)}")
        assert set_parameter(client, "selection.risk_weight", 0).successful
    assert gaps[0] > gaps[1] + 0.05
    assert lengths[0] < 1.05 * lengths[1]


def test_trips_through_waypoints_arrive(drive):
    for seed in range(10):
        trip = trips.among_boxes(seed)
        assert drive(trip, trip.waypoints()) is not None, f"trip {seed} is stranded"


def test_the_follower_strands_itself_under_the_plain_limit(drive, client):
    for name, value in [("selection.leave_shadows", False), ("selection.risk_weight", 0), ("robot.tracking_error", 0)]:
        assert set_parameter(client, name, value).successful
    assert any(drive(trips.among_boxes(seed)) is None for seed in range(20))
