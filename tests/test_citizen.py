"""Parameters, logs, diagnostics and names."""

import contextlib
import math
import os
import re
import subprocess
from pathlib import Path

import pytest
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from rcl_interfaces import srv
from rcl_interfaces.msg import Log, ParameterEvent, ParameterType

from demo.messages import obstacles, rings, transform
from demo.session import LATCHED, RELIABLE, Client, Planner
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
    manual = (Path(__file__).parents[1] / "docs/reference/settings.md").read_text()
    assert set(names) == set(re.findall(r"^\| `([a-z_.]+)` \|[^|]*\|[^|]*planner", manual, re.M))
    of_robot = call("list_parameters", srv.ListParameters, prefixes=["robot"]).result.names
    assert of_robot == [
        "robot.type",
        "robot.radius",
        "robot.footprint",
        "robot.min_turning_radius",
        "robot.forward_only",
        "robot.clearance",
        "robot.tracking_error",
        "robot.sigma",
        "robot.speed",
        "robot.acceleration",
        "robot.drive",
        "robot.turn_rate",
        "robot.turn_acceleration",
        "robot.may_wait",
    ]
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
    assert set_parameter(client, "search.eps_risk", "1e-3").successful  # as `ros2 param set` sends it
    assert get("search.eps_risk").double_value == 0.001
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
    assert (entry.name, entry.level) == ("shadow_planner", 40)  # Log.ERROR, which Humble has as a byte
    client.wait(lambda: "100%s" in reports[-1].status[0].message)


def test_the_diagnostics_say_what_is_proved(start, client):
    start(OPEN | {"search.eps_risk": 0.03})
    reports = client.listen("/diagnostics", DiagnosticArray, RELIABLE)

    def proves(eps):
        return reports and {v.key: v.value for v in reports[-1].status[0].values}.get("eps_proved") == eps

    show(client, POST)
    client.publish("/tf_static", transform("base_link", START), LATCHED)
    client.publish("goal_pose", GOAL)
    client.wait(lambda: proves("0.03"))
    client.publish("obstacles", obstacles([rings("gate", 6, 4, [(4.2, 1)])]))
    client.wait(lambda: proves("none"))


def test_namespaces_and_remapping(start, domain):
    start(OPEN, ["-r", "__ns:=/left", "-r", "obstacles:=seen"])
    start(OPEN, ["-r", "__ns:=/right"])
    with contextlib.closing(Client(domain, "left")) as left, contextlib.closing(Client(domain, "right")) as right:
        left.publish("seen", obstacles([POST]))
        assert len(when(left, lambda answer: answer.paths).paths) == 4
        assert right.plan(START, GOAL).error_code == 207


def test_rosout_can_be_switched_off(start, client):
    node = start(OPEN, ["--disable-rosout-logs"])
    show(client)
    logged(client, node, "roadmap is ready")
    assert "shadow_planner" not in [p.node_name for p in client.node.get_publishers_info_by_topic("/rosout")]


def test_a_go_that_is_too_old_is_named(tmp_path):
    def check(version):
        go = tmp_path / "go"
        go.write_text(f"#!/bin/sh\necho {version}\n")
        go.chmod(0o755)
        script = Path(__file__).parents[1] / "scripts" / "check-go.sh"
        return subprocess.run(["bash", script], env=os.environ | {"GO": str(go)}, capture_output=True, text=True)

    old = check("go1.22.2")
    assert old.returncode == 1
    assert re.search(r"Go 1\.\d+.* is needed.* 1\.22\.2", old.stderr)
    assert check("go1.100.1").returncode == 0
