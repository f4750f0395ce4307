"""Scans and detections into the tracker, and the planner behind it."""

import math
import signal
import time

import numpy as np
import pytest
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from lifecycle_msgs import srv as lifecycle
from lifecycle_msgs.msg import Transition
from map_msgs.msg import OccupancyGridUpdate
from rcl_interfaces.srv import ListParameters, SetParameters
from shadow_planner.msg import TrackArray
from vision_msgs.msg import Detection3DArray

from demo import messages, simulator
from demo.messages import header, pose, seconds, transform
from demo.session import LATCHED, RELIABLE, tracker_command
from tests.conftest import OPEN
from tests.helpers import GOAL, NAV2, START, clearance, logged, parameter

BEARINGS = np.linspace(-math.pi, math.pi, 720, endpoint=False)
NO_ECHO = np.full(720, np.inf)


def drum(distance, bearing=0.0, radius=0.3):
    """Returns the ranges of a scan that sees only a drum."""
    ahead, aside = distance * np.cos(BEARINGS - bearing), distance * np.sin(BEARINGS - bearing)
    met = (ahead > 0) & (abs(aside) < radius)
    return np.where(met, ahead - np.sqrt(np.where(met, radius**2 - aside**2, 0)), np.inf)


def mount(client, frame, height=0.0):
    link = transform(frame, pose(0, 0, frame="base_link"))
    link.transforms[0].transform.translation.z = height
    client.publish("/tf_static", link, LATCHED)


@pytest.fixture
def tracker(start, client, request):
    """The tracker's process, with only a test's own parameters, and a function that returns its answer to a message."""
    node = start(getattr(request, "param", {}), command=tracker_command())
    heard = client.listen("tracks", TrackArray, RELIABLE)
    client.wait(lambda: client.node.count_publishers("tracks"))
    client.idle(0.3)

    def answer(topic, message):
        heard.clear()
        client.publish(topic, message)
        return client.wait(lambda: heard)[-1]

    return node, answer


@pytest.mark.parametrize("upside_down", [False, True])
def test_the_tracker_finds_what_the_map_does_not_show(tracker, client, world, upside_down):
    node, answer = tracker
    laser = (2.0, 4.5, 0.0)
    world.begin(1, pose=laser, boxes=[[2.5, 2, 3, 2.5]], walkers=[{"speed": 1, "places": [[4, 8], [4, 1]]}])
    truths = [world.state, *(world.run(0.1, scan=True) for _ in range(31))]
    mount = transform("laser", pose(*laser))
    if upside_down:
        mount.transforms[0].transform.rotation.x, mount.transforms[0].transform.rotation.w = 1.0, 0.0
    client.publish("/tf_static", mount, LATCHED)
    client.publish("map", world.map(), LATCHED)
    client.idle(0.3)

    def scan(step):
        ranges = np.roll(truths[step].ranges[::-1], 1) if upside_down else truths[step].ranges
        return messages.scan(ranges, simulator.REACH, "laser", 100 + step / 10)

    for step in range(1, 30):
        tracks = answer("scan", scan(step))
    crate, walker = tracks.tracks
    assert (tracks.header.frame_id, seconds(tracks.header.stamp)) == ("map", pytest.approx(102.9))
    assert not crate.velocity_covariance.any()
    assert all(2.4 < p.x < 3.1 and 1.9 < p.y < 2.6 for p in crate.footprint)
    assert np.allclose([walker.footprint[0].x, walker.footprint[0].y], truths[29].people[0], atol=0.1)
    assert np.allclose([walker.velocity.x, walker.velocity.y], [0, -1], atol=0.2)

    bad, lost = scan(30), scan(30)
    bad.angle_increment, lost.header.frame_id = math.nan, "nowhere"
    for message, words in [(bad, "angle_increment is NaN"), (lost, "nowhere")]:
        client.publish("scan", message)
        logged(client, node, "refused a message on scan", words)
    assert [t.id for t in answer("scan", scan(31)).tracks] == [crate.id, walker.id]

    for step in (1, 2):  # a bag starts again
        client.publish("scan", scan(step))
    assert seconds(answer("scan", scan(3)).header.stamp) == pytest.approx(100.3)


def test_the_tracker_gives_detections_a_velocity(tracker, client):
    node, answer = tracker
    for step in range(1, 20):
        boxes = [messages.detection("", 0.12 * step, 2, (0.5, 0.5), 0.05), messages.detection("", 5, 5, (1, 1), 0.05)]
        tracks = answer("detections", Detection3DArray(header=header(stamp=step / 10), detections=boxes))
    walker, box = tracks.tracks
    assert walker.velocity.x == pytest.approx(1.2, abs=0.1)
    assert (box.velocity.x, len(box.footprint)) == (0, 4)
    assert "robot.radius" in client.call("shadow_tracker/list_parameters", ListParameters).result.names
    node.process.send_signal(signal.SIGTERM)
    assert node.process.wait(10) == 0


@pytest.mark.parametrize("failure", ["sent nothing", "blind", "clock ahead"])
def test_the_planner_refuses_while_a_laser_has_failed(start, client, failure):
    start({**OPEN, "search.time_limit": 0.25}, NAV2)
    node = start({}, NAV2, command=tracker_command())
    diagnostics = client.listen("/diagnostics", DiagnosticArray, RELIABLE)
    client.service("shadow_tracker/set_parameters", SetParameters)
    client.publish("/tf_static", transform("base_link", START), LATCHED)
    mount(client, "front")
    mount(client, "rear")

    def answer_after(duration, front, ahead=0.0):
        end = time.time() + duration
        while time.time() < end:
            if front is not None:
                client.publish("scan", messages.scan(front, 12.0, "front", time.time() + ahead))
            client.publish("scan", messages.scan(NO_ECHO, 12.0, "rear", time.time()))
            client.idle(0.1)
        return client.plan(START, GOAL)

    def goes_round(answer):
        return answer.error_code == 0 and clearance(answer.paths[answer.selected].path, (2.8, 4)) > 0.45

    def status():
        return [s for m in diagnostics for s in m.status if s.name == "shadow_tracker: scan front"][-1]

    client.wait(lambda: goes_round(answer_after(0.3, drum(2))))
    failed = {"sent nothing": (None,), "blind": (NO_ECHO * np.nan,), "clock ahead": (drum(2), 1.5)}[failure]
    assert answer_after(2.1, *failed).error_code == 207
    logged(client, node, 'scan in frame "front" has failed', failure)
    assert status().level == DiagnosticStatus.ERROR
    assert failure in status().message

    optional = [parameter("tracker.optional_sources", ["front"])]
    assert client.call("shadow_tracker/set_parameters", SetParameters, parameters=optional).results[0].successful
    client.wait(lambda: goes_round(answer_after(0.3, *failed)) and status().level == DiagnosticStatus.WARN)


def test_a_high_laser_leaves_what_a_low_one_has_seen(tracker, client):
    _, answer = tracker
    client.publish("/tf_static", transform("base_link", START), LATCHED)
    for frame, height in ("low", 0.15), ("high", 1.2), ("low_too", 0.15):
        mount(client, frame, height)
    client.idle(0.2)
    wall, stamps = np.full(720, 20.0), iter(np.arange(100, 200, 0.1))

    def counts(frame, ranges):
        arrays = (answer("scan", messages.scan(ranges, 25.0, frame, next(stamps))) for _ in range(15))
        return {sum(math.dist((t.footprint[0].x, t.footprint[0].y), (3, 4)) < 1 for t in a.tracks) for a in arrays}

    assert counts("low", np.minimum(drum(2), wall)) == {1}
    assert counts("high", wall) == {1}
    assert 0 in counts("low_too", wall)


CART = {"robot.type": "polygon", "robot.footprint": "[[0.3, 0.4], [-1.5, 0.4], [-1.5, -0.4], [0.3, -0.4]]"}


@pytest.mark.parametrize("tracker", [CART], indirect=True)
def test_a_cart_does_not_see_itself_and_a_map_update_explains_a_drum(tracker, client):
    _, answer = tracker
    client.publish("/tf_static", transform("base_link", pose(3, 3, math.pi / 2)), LATCHED)
    client.publish("map", messages.occupancy(np.zeros((80, 80), np.int8), 0.1), LATCHED)
    client.idle(0.3)
    ranges = np.minimum(drum(1.2, math.pi, 0.2), drum(2))
    (track,) = answer("scan", messages.scan(ranges, 12.0, "base_link", 100)).tracks
    assert track.footprint[0].y > 4.5

    client.publish("map_updates", OccupancyGridUpdate(header=header(), x=27, y=47, width=6, height=6, data=[100] * 36))
    stamps = iter(np.arange(100.1, 200, 0.1))
    client.wait(lambda: not answer("scan", messages.scan(ranges, 12.0, "base_link", next(stamps))).tracks)


def test_the_walls_stay_put_while_the_robot_turns(tracker, client):
    _, answer = tracker
    cells = np.zeros((122, 202), np.int8)
    cells[[0, -1]] = cells[:, [0, -1]] = 100
    client.publish("map", messages.occupancy(cells, 0.05, (-0.05, -0.05, 0)), LATCHED)
    for t in np.arange(0, 4, 0.05):
        client.publish("/tf", transform("base_link", pose(4, 2.5, 2 * t, stamp=100 + t)))
    client.idle(0.3)
    for t in np.arange(0.2, 3.5, 0.1):  # the driver stamps the end of a sweep, which it has reversed
        bearings = BEARINGS + 2 * (t - 0.1 * np.arange(720) / 720) + 1e-9
        cos, sin = np.cos(bearings), np.sin(bearings)
        ranges = np.minimum((10 * (cos > 0) - 4) / cos, (6 * (sin > 0) - 2.5) / sin)
        scan = messages.scan(ranges, 12.0, "base_link", 100 + t)
        scan.time_increment = 0.1 / 720
        assert not answer("scan", scan).tracks


def test_the_trackers_lifecycle(start, client):
    start({"autostart": False}, command=tracker_command())
    heard = client.listen("tracks", TrackArray, RELIABLE)

    def arrays_after(*transitions):
        for number in transitions:
            assert client.call(
                "shadow_tracker/change_state", lifecycle.ChangeState, transition=Transition(id=number)
            ).success
        client.idle(0.2)
        heard.clear()
        for _ in range(5):
            client.publish("scan", messages.scan(drum(2), 12.0, "map", time.time()))
            client.idle(0.1)
        return len(heard)

    assert arrays_after(Transition.TRANSITION_CONFIGURE) == 0
    assert arrays_after(Transition.TRANSITION_ACTIVATE) > 0
    assert len(heard[0].tracks) == 1
    assert arrays_after(Transition.TRANSITION_DEACTIVATE) == 0


def test_the_planners_autostart_does_not_hold_the_tracker_back(start, client, tmp_path):
    path = tmp_path / "both.yaml"
    path.write_text("/**: {ros__parameters: {autostart: false, tracker.optional_sources: [camera]}}")
    nodes = [start(OPEN, ["--params-file", str(path)], command) for command in ((), tracker_command())]
    for name, state in ("shadow_planner", "unconfigured"), ("shadow_tracker", "active"):
        assert client.call(f"{name}/get_state", lifecycle.GetState).current_state.label == state
    logged(client, nodes[1], "both.yaml", "autostart is ignored")
    assert "unknown parameter" not in nodes[0].log()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGHUP])
def test_a_signal_ends_the_tracker_in_dense_clutter(tracker, client, number):
    node, answer = tracker
    rng = np.random.default_rng(1)
    scans = [messages.scan(np.repeat(rng.uniform(0.3, 0.8, 1500), 2), 12.0, "map", 100 + i / 40) for i in range(40)]
    assert answer("scan", scans[0]).tracks
    for scan in scans[1:]:
        client.publish("scan", scan)
    node.process.send_signal(number)
    assert node.process.wait(30) == 0
