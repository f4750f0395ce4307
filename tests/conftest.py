import contextlib
import os
from pathlib import Path

import pytest

from demo.session import Client, Planner, private_domain
from demo.simulator import Simulator

OPEN = {"roadmap.bounds": [0, 0, 12, 8], "roadmap.samples": 1200, "search.time_limit": 0}


def data(name):
    path = Path(os.environ.get("SHADOWPLAN_DATA", Path(__file__).parents[2] / "shared" / "data"), name)
    if not path.exists():
        give_up = pytest.fail if os.environ.get("SHADOWPLAN_REQUIRE_DATA") else pytest.skip
        give_up(f"set SHADOWPLAN_DATA to the folder of public test data: {path} is missing")
    return path


@pytest.fixture(autouse=True)
def ros_home(tmp_path, monkeypatch):
    """What a node that is killed leaves behind must not reach another test."""
    monkeypatch.setenv("ROS_HOME", str(tmp_path / "ros"))


@pytest.fixture
def domain():
    with private_domain() as number:
        yield number


@pytest.fixture
def client(domain):
    with contextlib.closing(Client(domain)) as c:
        yield c


@pytest.fixture
def world():
    with Simulator() as simulator:
        yield simulator


@pytest.fixture
def start(domain):
    """Starts nodes, each of which must live to the end of the test and then exit cleanly."""
    started = []

    def launch(parameters=OPEN, arguments=(), command=()):
        started.append(Planner(domain, parameters, arguments, command))
        return started[-1]

    yield launch
    codes = [node.stop() for node in started]
    for node, code in zip(started, codes, strict=True):
        print(node.log()[-5000:])
        assert code == 0
        assert "internal error" not in node.log()
