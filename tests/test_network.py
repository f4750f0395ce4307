"""The node and a client on two hosts, made of network namespaces that are joined only to each other."""

import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

from demo.session import installed
from tests.conftest import OPEN
from tests.helpers import logged, node_middleware

of_fast_dds = pytest.mark.skipif("fastrtps" not in node_middleware(), reason="the nodes configure only Fast DDS")


def ip(*words):
    subprocess.run(["ip", *words], check=True)


def plug_in(host):
    ip("-n", host, "link", "set", "wire", "up")
    ip("-n", host, "route", "add", "224.0.0.0/4", "dev", "wire")


@pytest.fixture
def hosts():
    names = [f"shadowplan-{os.getpid()}-{side}" for side in "ab"]
    if not shutil.which("ip") or subprocess.run(["ip", "netns", "add", names[0]], capture_output=True).returncode:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("network namespaces need root and iproute2")
    try:
        ip("netns", "add", names[1])
        ip("-n", names[0], "link", "add", "wire", "type", "veth", "peer", "name", "wire", "netns", names[1])
        for number, name in enumerate(names, 1):
            ip("-n", name, "link", "set", "wire", "addrgenmode", "none")  # no IPv6, and none of its chatter
            ip("-n", name, "address", "add", f"10.77.0.{number}/24", "dev", "wire")
            ip("-n", name, "link", "set", "lo", "up")
            plug_in(name)
        time.sleep(1.5)  # DDS ignores a link whose carrier the kernel has not reported yet
        yield names
    finally:
        for name in names:
            subprocess.run(["ip", "netns", "delete", name])


def on(host, reach="SUBNET"):
    return ["ip", "netns", "exec", host, "env", "ROS_LOCALHOST_ONLY=0", f"ROS_AUTOMATIC_DISCOVERY_RANGE={reach}"]


@of_fast_dds
def test_localhost_sends_nothing_down_the_link(hosts, start, client):
    def packets():
        return int(subprocess.check_output([*on(hosts[0]), "cat", "/sys/class/net/wire/statistics/tx_packets"]))

    program = installed("lib/shadow_planner/planner_node")
    for reach, silent in [("LOCALHOST", True), ("SUBNET", False)]:
        before, node = packets(), start(OPEN, command=[*on(hosts[0], reach), program])
        logged(client, node, "ready")
        client.idle(1)
        assert (packets() == before) == silent


def test_two_hosts_recover_from_a_cut_link(hosts, start, domain):
    start(OPEN, command=[*on(hosts[0]), installed("lib/shadow_planner/planner_node")])
    command = [*on(hosts[1]), sys.executable, "-m", "tests.remote_client", str(domain)]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, cwd=Path(__file__).parents[1]
    ) as far:

        def paths(stamp, tries):
            print(stamp, tries, file=far.stdin, flush=True)
            return int(far.stdout.readline())

        try:
            assert paths(1, 120) == 4
            # The second cut outlasts the 20 s after which DDS forgets a peer.
            for stamp, outage in [(2, 4), (4, 50)]:
                ip("-n", hosts[0], "link", "set", "wire", "down")
                assert paths(stamp, outage) == 0
                plug_in(hosts[0])
                assert paths(stamp + 1, 120) == 4
        finally:
            far.kill()


@of_fast_dds
@pytest.mark.parametrize("reach", ["LOCALHOST", "SUBNET"])
def test_the_sockets_hold_as_much_of_a_map_as_the_kernel_allows(hosts, start, client, reach):
    logged(client, start(OPEN, command=[*on(hosts[0], reach), installed("lib/shadow_planner/planner_node")]), "ready")
    sockets = subprocess.check_output([*on(hosts[0]), "ss", "--udp", "--all", "--memory"], text=True)
    allowed = min(int(Path("/proc/sys/net/core/rmem_max").read_text()), 16_000_000)
    # The kernel doubles what it grants. One socket is for discovery, and another for messages.
    assert sum(int(size) >= 2 * allowed - 1 for size in re.findall(r"\brb(\d+)", sockets)) >= 2
