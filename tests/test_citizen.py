"""Parameters, logs, diagnostics, names and markers."""

import contextlib
import math
import re
from pathlib import Path

import numpy as np
import pytest
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from rcl_interfaces import srv
from rcl_interfaces.msg import Log, ParameterEvent, ParameterType
from shadow_planner.msg import Obstacle, Shadow
from visualization_msgs.msg import Marker, MarkerArray

from demo import messages
from demo.messages import obstacles, pose, rings, transform
from demo.session import RELIABLE, Client, Planner
from tests.conftest import OPEN
from tests.helpers import GOAL, POST, START, clearance, logged, parameter, set_parameter, show, when


def test_the_six_parameter_services(start, client):
    start()
    events = client.listen("/parameter_events", ParameterEvent, RELIABLE)

    def call(name, kind, **fields):
        return client.call(f"shadow_planner/{name}", kind, **fields)

    def get(name):
        return call("get_parameters", srv.GetParameters, names=[name]).values[0]

    names = call("list_parameters", srv.ListParameters).result.names
    documented = re.findall(r"^\| `([a-z_.]+)` \|", (Path(__file__).parents[1] / "docs/node.md").read_text(), re.M)
    assert set(names) <= set(documented)
    of_robot = call("list_parameters", srv.ListParameters, prefixes=["robot"]).result.names
    assert of_robot == ["robot.radius", "robot.clearance"]
    described = call("describe_parameters", srv.DescribeParameters, names=names).descriptors
    assert list(call("get_parameter_types", srv.GetParameterTypes, names=names).types) == [d.type for d in described]
    for d in described:
        assert d.description
        assert bool(d.floating_point_range) == (d.type == ParameterType.PARAMETER_DOUBLE)
        assert bool(d.integer_range) == (d.type == ParameterType.PARAMETER_INTEGER)
    assert (get("robot.radius").double_value, get("nothing").type) == (0.22, ParameterType.PARAMETER_NOT_SET)

    show(client, POST)
    assert set_parameter(client, "robot.radius", 1).successful  # an integer, for a float
    assert clearance(client.plan(START, GOAL).paths[0].path, (6, 4)) > 1.5
    client.wait(
        lambda: any(e.node == "/shadow_planner" and e.changed_parameters[0].value.double_value == 1 for e in events)
    )
    for name, value, reason in [
        ("robot.radius", -1.0, "want 0"),
        ("robot.radius", math.nan, "NaN"),
        ("robot.radius", True, "number"),
        ("robot.radus", 1.0, '"robot.radius"'),
        ("roadmap.bounds", [3, 0, 1, 1], "xmin"),
    ]:
        result = set_parameter(client, name, value)
        assert not result.successful
        assert reason in result.reason
    changes = [
        parameter("robot.radius", 0.1),
        parameter("roadmap.vertices_file", "no"),
        parameter("roadmap.edges_file", "no"),
    ]
    assert not call("set_parameters_atomically", srv.SetParametersAtomically, parameters=changes).result.successful
    assert get("robot.radius").double_value == 1
    assert call("set_parameters_atomically", srv.SetParametersAtomically, parameters=changes[:1]).result.successful
    assert get("robot.radius").double_value == 0.1


def test_a_parameter_file_as_windows_saves_it(start, client, tmp_path):
    path = tmp_path / "mine.YAML"
    rows = ["shadow_planner:", "\tros__parameters:", "\t\troadmap.bounds: [0, 0, 12.5, 8]"]
    text = "\r\n".join([*rows, "\t\tsearch: {eps_risk: 1, eps_lenght: 1}"])
    path.write_text(text, encoding="utf-16")
    node = start({}, ["--params-file", str(path), "-p", "search.eps_length:=0.5"])
    answer = show(client)
    assert (answer.error_code, answer.eps_risk, answer.eps_length) == (0, 1, 0.5)
    logged(client, node, "mine.YAML", "line 4", '"search.eps_length"')


@pytest.mark.parametrize(
    ("parameters", "word"),
    [
        ({"robot.radius": "0,3"}, "decimal comma"),
        ({"roadmap.vertices_file": "a.txt", "roadmap.edges_file": "b"}, "a.txt"),
    ],
)
def test_a_bad_parameter_stops_it_with_a_reason(domain, parameters, word):
    node = Planner(domain, parameters)
    assert node.process.wait(30) == 1
    assert word in node.log()
    assert "goroutine" not in node.log()


def test_rosout_and_diagnostics(start, client):
    start()
    logs, reports = client.listen("/rosout", Log), client.listen("/diagnostics", DiagnosticArray, RELIABLE)
    assert client.wait(lambda: reports)[0].status[0].level == DiagnosticStatus.WARN
    show(client)
    client.wait(lambda: reports[-1].status[0].level == DiagnosticStatus.OK)
    client.publish("obstacles", obstacles([rings("100%s", 0, 0, [(1, 2)])]))
    (entry,) = client.wait(lambda: [log for log in logs if "100%s" in log.msg])
    assert (entry.name, entry.level) == ("shadow_planner", Log.ERROR)
    client.wait(lambda: "100%s" in reports[-1].status[0].message)


def test_namespaces_and_remapping(start, domain):
    start(OPEN, ["-r", "__ns:=/left", "-r", "obstacles:=seen"])
    start(OPEN, ["-r", "__ns:=/right"])
    with contextlib.closing(Client(domain, "left")) as left, contextlib.closing(Client(domain, "right")) as right:
        left.publish("seen", obstacles([POST]))
        assert len(when(left, lambda answer: answer.paths).paths) == 4
        assert right.plan(START, GOAL).error_code == 207


def check_rviz_rules(array):
    assert array.markers[0].action == Marker.DELETEALL
    assert len({(m.ns, m.id) for m in array.markers}) == len(array.markers)
    for m in array.markers:
        numbers = [(v.x, v.y, v.z) for v in [m.pose.position, m.scale, *m.points]]
        assert np.isfinite(numbers).all()
        assert (m.header.frame_id, m.pose.orientation.w) == ("map", 1)
        assert min(m.scale.x, m.scale.y, m.scale.z) > 0
        assert len(m.colors) in (0, len(m.points))
        if m.action != Marker.DELETEALL:
            assert m.color.a > 0
            n = len(m.points)
            rules = {
                Marker.LINE_STRIP: n >= 2,
                Marker.LINE_LIST: n > 0 and n % 2 == 0,
                Marker.TRIANGLE_LIST: n > 0 and n % 3 == 0,
                Marker.TEXT_VIEW_FACING: bool(m.text.strip()),
            }
            assert rules[m.type]


def test_every_marker_keeps_rvizs_rules(start, client):
    start({**OPEN, "markers.roadmap": True})
    drawings, roadmaps = client.listen("markers", MarkerArray), client.listen("roadmap_markers", MarkerArray)
    bend = messages.polygon([(2, 6), (4, 6), (4, 7), (3.8, 7), (3.8, 6.2), (2, 6.2)])
    show(
        client,
        POST,
        Obstacle(id="bend", footprint=bend, covariance=[0.01, 0.01, 0.01, 0.01]),
        Obstacle(id="line", shadows=[Shadow(polygon=bend[:2], risk=0.5), Shadow(polygon=bend[:1], risk=0.6)]),
        rings("harmless", 9, 1, [(1, 0)]),
    )
    client.publish("/tf", transform("base_link", pose(1, 4, stamp=1)))

    def layers():
        return {m.ns for m in drawings[-1].markers} if drawings else set()

    for goal, shown in [
        (GOAL, {"paths", "labels", "selected"}),
        (START, set()),
        (GOAL, {"paths", "labels", "selected"}),
        (pose(99, 0), set()),
    ]:
        client.publish("goal_pose", goal)
        client.wait(lambda shown=shown: layers() == {"clear", "shadows"} | shown)
    assert len(client.wait(lambda: roadmaps)[0].markers[1].points) > 10000
    assert set_parameter(client, "markers.roadmap", False).successful
    client.wait(lambda: len(roadmaps[-1].markers) == 1)
    for array in drawings + roadmaps:
        check_rviz_rules(array)
