"""What a program or a parameter file that was written for the release relies on."""

import contextlib
import json
from pathlib import Path

import pytest
import yaml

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
    known = without_a_node | interfaces.parameters(client)
    with contextlib.suppress(TimeoutError):
        client.wait(lambda: len(breaks(known | interfaces.graph(client))) <= expected)
    return breaks(known | interfaces.graph(client))


def test_every_released_interface_is_kept(start, client, without_a_node):
    start({})
    assert discovered_breaks(client, without_a_node, 0) == {}


def test_a_node_that_lacks_something_fails_the_check(start, client, without_a_node):
    start({"robot.radius": 0.3}, ["-r", "safest_path:=elsewhere", "-r", "make_plan:=gone"])
    assert set(discovered_breaks(client, without_a_node, 3)) == {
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


@pytest.mark.parametrize("name", ["planner", "nav2", "dump"])
def test_a_released_parameter_file_loads_whole(start, client, name):
    path = RELEASE / "params" / f"{name}.yaml"
    node = start({}, ["--params-file", str(path)])
    (section,) = yaml.safe_load(path.read_text()).values()
    wanted, values = dict(flat(section["ros__parameters"])), interfaces.parameter_values(client)
    assert {key: values.get(key) for key in wanted} == wanted
    assert "[WARN]" not in node.log()
