"""controller_node drives the simulated robot, with the tracker and the shipped settings, through DDS."""

import math
import signal

import numpy as np
import pytest
from action_msgs.msg import GoalStatus
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import Twist, TwistStamped
from lifecycle_msgs.msg import Transition
from lifecycle_msgs.srv import ChangeState
from nav2_msgs.action import ComputePathToPose, FollowPath
from nav2_msgs.msg import SpeedLimit
from nav_msgs.msg import Path
from shadow_planner.msg import ParetoSet, TrackArray
from visualization_msgs.msg import MarkerArray

from demo import drive, messages, simulator
from demo.drive import INPUTS, PERIOD, Drive
from demo.messages import header, person, pose, transform
from demo.session import LATCHED, RELIABLE, command_of
from tests.drives import trips
from tests.helpers import connect, logged, outcome, result_of
from tests.test_markers import check_rviz_rules

ROOM = np.pad(np.zeros((116, 196), bool), 2, constant_values=True)  # 10 m by 6 m


def path_through(*corners, frame="map"):
    return Path(header=header(frame), poses=[pose(*corner, frame=frame) for corner in corners])


ACROSS = path_through((2, 3), (8, 3, 1.0))


@pytest.fixture
def begin(start, client, world):
    """Returns a function that starts the tracker and the controller. By default the robot is in an empty room."""

    def in_the_room(parameters=(), **setting):
        room = {"floor": simulator.floor_of(ROOM, 0.05), "boxes": [], "walkers": [], "pose": (2, 3, 0)}
        world.begin(0.5, **room | setting)
        nodes = [start({}, drive.arguments(dict(parameters)), command_of(name)) for name in ("tracker", "controller")]
        trip = Drive(client, world)
        trip.node = nodes[1]
        return trip

    return in_the_room


def finish(trip, seconds=40, inputs=INPUTS):
    until = trip.stamp + seconds
    while trip.is_following and trip.stamp < until:
        trip.step(inputs)
    assert not trip.is_following
    trip.client.wait(lambda: not twists(trip)[-1].any(), "a zero")
    return result_of(trip.result.result())


def twists(trip):
    return np.array([(c.linear.x, c.angular.z) for c in trip.robot.commands])


def under_way(trip):
    handle = trip.follow(ACROSS)
    trip.run(1)
    assert twists(trip)[-1, 0] == pytest.approx(0.5, abs=0.02)
    return handle


@pytest.mark.parametrize("seed", [2, 3])
def test_a_robot_with_only_a_laser_crosses_the_hall(start, client, world, seed):
    world.begin(drive.SPEED, seed=seed)
    for command in drive.commands():
        start({}, drive.arguments({"robot.speed": drive.SPEED}), command)
    trip = Drive(client, world)
    moments, log = list(trip.navigate()), world.state.log
    assert trip.has_arrived
    assert min(log.to_things, log.to_walls) > 0 == log.driven_into
    assert log.seconds < 30
    assert not any(messages.times(p.path).any() for m in moments for p in m.routes.paths)


@pytest.mark.parametrize("turning_radius", [0.0, 0.8])
def test_a_cart_passes_a_door_though_its_localiser_is_off(start, client, world, turning_radius):
    """The door leaves it 12 cm on each side, and the localiser is off by 15 cm."""
    door = trips.among_doors(0)
    limits = {"speed": 0.5, "acceleration": 2.5, "turnAcceleration": 3.2, "turningRadius": turning_radius, "delay": 0.1}
    world.begin(0.5, footprint=trips.CART, limits=limits, **door.setting())
    world.goal = door.goal
    cart = {"robot.type": "polygon", "robot.footprint": str(trips.CART), "robot.min_turning_radius": turning_radius}
    for command in drive.commands():
        start({}, drive.arguments(cart), command)
    trip = Drive(client, world)
    trip.robot.odom_on_map = trip.robot.odom_on_map + (0, 0.15, 0)
    trip.run(1)
    list(trip.navigate())
    assert trip.has_arrived
    assert min(world.state.log.to_walls, world.state.log.to_things) > 0.02
    assert (np.abs(twists(trip)[:, 1]) * turning_radius <= np.abs(twists(trip)[:, 0]) + 1e-9).all()


def test_it_arrives_smoothly_with_a_command_for_each_period(begin, client, world):
    trip = begin()
    assert not trip.robot.commands
    began, first = trip.stamp, under_way(trip)
    trip.follow(path_through((2.5, 3), (8, 3, 1.0)), controller_id="FollowPath")
    assert client.result(first.get_result_async()).status == GoalStatus.STATUS_ABORTED
    assert finish(trip).error_code == 0
    assert trip.has_arrived

    commands = twists(trip)
    assert abs(len(commands) - (trip.stamp - began) / PERIOD) <= 2
    assert commands[:-3].any(axis=1).all()
    assert (np.abs(np.diff(commands, axis=0)) <= np.array([2.5, 3.2]) * PERIOD + 1e-9).all()
    trip.run(1)
    assert len(trip.robot.commands) == len(commands)
    assert np.linalg.norm(world.state.pose[:2] - (8, 3)) < 0.25 > abs(world.state.pose[2] - 1)
    feedback = [getattr(f, "tracking_feedback", f) for f in trip.feedback]
    assert (feedback[0].distance_to_goal, feedback[25].speed) == pytest.approx((6, 0.5), abs=0.05)


@pytest.mark.skipif(not hasattr(FollowPath.Feedback, "tracking_feedback"), reason="it came with lyrical")
def test_the_feedback_says_how_the_robot_lies_to_its_path(begin, client):
    trip = begin(pose=(2, 3.3, 0.2))
    trip.follow(path_through((1, 3), (1.5, 3), (8, 3), (8, 5)))
    f = client.wait(lambda: trip.feedback)[0].tracking_feedback
    assert (f.header.frame_id, f.current_path_index) == ("map", 1)
    told = (f.position_tracking_error, f.heading_tracking_error, f.robot_pose.pose.position.y, f.distance_to_goal)
    assert (*told, f.remaining_path_length) == pytest.approx((0.3, -0.2, 3.3, math.hypot(6, 1.7), 8), abs=0.03)


def test_it_keeps_to_a_speed_limit(begin, client):
    trip = begin()
    under_way(trip)
    for limit, percentage, speed in [(0.2, False, 0.2), (math.nan, False, 0.2), (60.0, True, 0.3), (0.0, False, 0.5)]:
        client.publish("speed_limit", SpeedLimit(speed_limit=limit, percentage=percentage))
        trip.run(1)
        assert twists(trip)[-8:, 0] == pytest.approx(speed, abs=0.02)
        assert twists(trip)[-8:, 0].max() <= speed + 1e-9


@pytest.mark.parametrize(("inputs", "code"), [(["tf", "odom"], 107), (["tf", "scan"], 107), (["odom"], 102)])
def test_it_brakes_while_an_input_is_stale_and_then_gives_up(begin, client, inputs, code):
    trip = begin({"controller.patience": 2.0})
    diagnostics = client.listen("/diagnostics", DiagnosticArray, RELIABLE)
    under_way(trip)
    trip.run(0.5, inputs)
    assert not twists(trip)[-1].any()
    logged(client, trip.node, "braking, since")
    client.wait(lambda: any("braking" in s.message for m in diagnostics for s in m.status))
    trip.run(1)
    assert twists(trip)[-1, 0] > 0.4
    assert finish(trip, 2.6, inputs).error_code == code


@pytest.mark.parametrize("how", ["cancel", "deactivate", signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_it_sends_a_zero_when_it_is_stopped(begin, client, how):
    trip = begin()
    handle = under_way(trip)
    if how == "cancel":
        client.result(handle.cancel_goal_async())
        assert client.result(trip.result).status == GoalStatus.STATUS_CANCELED
    elif how == "deactivate":
        client.call("shadow_controller/change_state", ChangeState, transition=Transition(label="deactivate"))
        assert client.result(trip.result).status == GoalStatus.STATUS_ABORTED
        assert not client.result(trip.follower.send_goal_async(FollowPath.Goal(path=ACROSS))).accepted
    else:
        trip.node.process.send_signal(how)
        assert trip.node.process.wait(10) == 0
    client.wait(lambda: not twists(trip)[-1].any(), "a zero")


def test_a_bad_goal_stops_the_robot_and_says_why(begin, client):
    trip = begin()
    for path, fields, code, words in [
        (Path(), {}, 103, "empty"),
        (path_through((2, 3), (math.nan, 3)), {}, 103, "path.poses[1].pose.position"),
        (path_through((2, 3), frame="nowhere"), {}, 102, '"nowhere"'),
        (ACROSS, {"controller_id": "MPPI"}, 101, '"MPPI"'),
    ]:
        under_way(trip)
        trip.follow(path, **fields)
        response = client.result(trip.result)
        assert (response.status, result_of(response).error_code) == (GoalStatus.STATUS_ABORTED, code)
        assert words in result_of(response).error_msg
        client.wait(lambda: not twists(trip)[-1].any(), "a zero")


@pytest.mark.parametrize("what", ["keepout", "obstacle"])
def test_a_blocked_way_ends_after_the_patience_though_the_goal_is_sent_again(begin, client, world, what):
    trip = begin({"controller.patience": 3.0}, boxes=[(4, 2.7, 4.6, 3.3)] if what == "obstacle" else [])
    if what == "keepout":
        mask = np.zeros((60, 100), np.int8)
        mask[:, 40:46] = 100
        client.publish("keepout_filter_mask", messages.occupancy(mask, 0.1), LATCHED)
    trip.follow(ACROSS)
    while trip.is_following and world.state.log.seconds < 12:
        trip.follow(ACROSS)
        trip.run(0.5)
    result = finish(trip, 0)
    assert (result.error_code, what in result.error_msg) == (105, True)
    assert 2.8 < world.state.pose[0] < 4 - simulator.RADIUS


def test_it_shows_its_trajectory_and_whom_it_waits_for(begin, client, world):
    lane = ROOM.copy()
    lane[:50, :78] = lane[70:, :78] = lane[:50, 102:] = lane[70:, 102:] = True  # a crossing of two corridors
    walker = {"speed": 0.4, "places": [(4.5, 0.5), (4.5, 5.6)]}
    trip = begin(floor=simulator.floor_of(lane, 0.05), walkers=[walker])
    pictures = client.listen("controller_markers", MarkerArray)
    trip.real_time = True  # since the picture is drawn by the wall's clock
    trip.follow(ACROSS)
    trip.run(4)
    trip.real_time = False
    assert finish(trip).error_code == 0
    assert world.state.log.to_people > 0

    (walker,) = {t.id for m in trip.tracks for t in m.tracks if t.velocity.y > 0.3}
    riskiest = max(trip.trajectories, key=lambda t: t.risk)
    assert walker in riskiest.obstacle_ids
    assert (np.diff(messages.times(riskiest.path)) >= 0).all()
    for picture in pictures:
        check_rviz_rules(picture)
    waiting = [p for p in pictures if any(f"waiting for {walker}" in m.text for m in p.markers)]
    assert {m.ns for m in waiting[0].markers} >= {"trajectory", "waiting", "shadows", "predictions"}


@pytest.mark.parametrize("stamped", [True, False])
def test_commands_are_stamped_on_request(start, client, stamped):
    start({"enable_stamped_cmd_vel": stamped}, command=command_of("controller"))
    commands = client.listen("cmd_vel", TwistStamped if stamped else Twist, RELIABLE)
    connect(client, FollowPath, "shadow/follow_path").send_goal_async(FollowPath.Goal(path=ACROSS))
    client.wait(lambda: len(commands) > 5)
    assert all(getattr(c, "twist", c) == Twist() for c in commands)
    assert not stamped or {c.header.frame_id for c in commands} == {"base_link"}


def test_a_passer_by_does_not_make_the_planner_refuse(start, client):
    start({}, drive.arguments({"use_sim_time": False, "roadmap.bounds": [0, 3.9, 12, 4.1]}))
    action, sets = (
        connect(client, ComputePathToPose, "shadow/compute_path_to_pose"),
        client.listen("action_set", ParetoSet),
    )
    client.publish("/tf_static", transform("base_link", pose(1, 4)), LATCHED)

    def code_among(track):
        client.publish("tracks", TrackArray(header=header(), tracks=[track]))
        client.idle(0.3)
        return outcome(client, action, ComputePathToPose.Goal(goal=pose(11, 4))).error_code

    assert code_among(person("oncoming", (3, 4), (-1, 0))) == 0
    assert client.wait(lambda: sets)[-1].paths[0].risk == 0
    assert code_among(person("lingering", (3, 4), (0, 0.05))) == 208
