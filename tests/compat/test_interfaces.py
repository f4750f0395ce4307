"""What a program or a parameter file that was written for the release relies on."""

import contextlib
import json
from pathlib import Path

import pytest
import yaml

from demo.session import tracker_command
from tests.compat import interfaces

RELEASE = Path(__file__).parent / "release"
RELEASED = json.loads((RELEASE / "interfaces.json").read_text())


def breaks(current):
    """Returns what is gone or has changed. Anything may be added, and a range may grow."""

    def kept(name, was):
        if name in current and name.startswith("range of"):
            return current[name][0] <= was[0] and was[1] <= current[name][1]
        return current.get(name) == was

    return {name: f"was {was}, is {current.get(name, 'gone')}" for name, was in RELEASED.items() if not kept(name, was)}


@pytest.fixture(scope="module")
def without_a_node():
    return interfaces.without_a_node()


def discovered_breaks(client, without_a_node, expected):
    """Returns the breaks once there are only as many as expected, or discovery has had its time."""
    known = without_a_node | interfaces.of_the_nodes(client, interfaces.parameters)

    def so_far():
        return breaks(known | interfaces.of_the_nodes(client, interfaces.graph))

    with contextlib.suppress(TimeoutError):
        client.wait(lambda: len(so_far()) <= expected)
    return so_far()


def test_every_released_interface_is_kept(start, client, without_a_node):
    start({})
    start({}, command=tracker_command())
    assert discovered_breaks(client, without_a_node, 0) == {}


def test_a_node_that_lacks_something_fails_the_check(start, client, without_a_node):
    start({"robot.radius": 0.3}, ["-r", "safest_path:=elsewhere", "-r", "make_plan:=gone"])
    start({}, ["-r", "tracks:=elsewhere"], tracker_command())
    assert set(discovered_breaks(client, without_a_node, 4)) == {
        "publishes /tracks RELIABLE VOLATILE, of the tracker",
        "parameter robot.radius",
        "publishes /safest_path RELIABLE TRANSIENT_LOCAL",
        "service /make_plan",
    }


def test_each_kind_of_break_fails_the_check():
    assert breaks(RELEASED | {"flag plan --new": {}, "range of robot.radius": [0, 1000]}) == {}
    for name in ["flag plan --eps-risk", "JSON of plan: .paths[].risk", "message Shadow", "parameter replay.slow"]:
        assert list(breaks({key: value for key, value in RELEASED.items() if key != name})) == [name]
    for name, value in [
        ("range of robot.radius", [0.1, 100]),
        ("message Shadow", [*RELEASED["message Shadow"], "double height 0.0"]),
        ("JSON of plan: .complete", "str"),
    ]:
        assert list(breaks(RELEASED | {name: value})) == [name]


def flat(tree, prefix=""):
    for key, value in tree.items():
        yield from flat(value, f"{prefix}{key}.") if isinstance(value, dict) else [(prefix + key, value)]


@pytest.mark.parametrize("name", sorted(str(p.relative_to(RELEASE)) for p in RELEASE.glob("params/**/*.yaml")))
def test_a_released_parameter_file_loads_whole(start, client, name):
    path = RELEASE / name
    ((pattern, section),) = yaml.safe_load(path.read_text()).items()
    owner = interfaces.TRACKER if pattern.endswith(interfaces.TRACKER) else interfaces.NODE
    node = start({}, ["--params-file", str(path)], tracker_command() if owner == interfaces.TRACKER else ())
    wanted, values = dict(flat(section["ros__parameters"])), interfaces.parameter_values(client, owner)
    assert {key: values.get(key) for key in wanted} == wanted
    assert "[WARN]" not in node.log()
