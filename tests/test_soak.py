"""Updates at 50 Hz, four clients, cancels, and clients that are killed. `make soak` runs it for 20 minutes."""

import math
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from shadow_planner.msg import ParetoSet

from demo.messages import obstacles, pose, rings, transform
from tests.conftest import OPEN
from tests.helpers import GOAL, show

SECONDS = int(os.environ.get("SOAK_SECONDS", 20))
RACE_BUILD = Path(__file__).parents[1] / ".build" / "planner_node_race"


def resident_mb(node):
    return int(Path(f"/proc/{node.process.pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


@pytest.mark.parametrize("build", ["plain", "race"])
def test_soak(start, client, domain, build):
    node = start({**OPEN, "roadmap.samples": 600}, command=[RACE_BUILD] if build == "race" else ())
    show(client)
    sets = []
    client.node.create_subscription(ParetoSet, "pareto_set", lambda _: sets.append(1), 10, raw=True)
    client.publish("goal_pose", GOAL)

    def spawn(seed):
        command = [sys.executable, "-m", "tests.soak_client", str(domain), str(SECONDS), str(seed)]
        return subprocess.Popen(command, stdout=subprocess.PIPE, text=True)

    living, victim = [spawn(seed) for seed in range(4)], spawn(4)
    began, updates, kills, memory = time.monotonic(), 0, 0, []
    try:
        while any(c.poll() is None for c in living):
            updates += 1
            wobble = 0.3 * math.sin(updates / 40)
            moving = [rings(f"o{i}", 4 + 2 * i, 3 + i + wobble, [(0.3, 1), (0.7, 0.2), (1.1, 0.02)]) for i in range(3)]
            client.publish("obstacles", obstacles(moving, stamp=time.time()))
            client.publish("/tf", transform("base_link", pose(1, 4 + wobble, stamp=time.time())))
            if updates % 50 == 0:
                memory.append(resident_mb(node))
            if updates % 400 == 0:
                victim.kill()
                victim.wait()
                victim, kills = spawn(updates), kills + 1
            client.idle(max(0, began + updates / 50 - time.monotonic()))
    finally:
        for process in [*living, victim]:
            process.kill()
    assert [c.wait() for c in living] == [0] * 4  # a client fails if any request goes unanswered
    answers = sum(int(c.stdout.read()) for c in living)
    assert answers > 0 and kills > 0 and len(sets) > 1
    assert "DATA RACE" not in node.log()
    tenth = len(memory) // 10 + 1
    warm, last = np.median(memory[tenth : 2 * tenth]), np.median(memory[-tenth:])
    print(
        f"\n{build}: {updates} updates, {len(sets)} sets, {answers} answers, {kills} kills, {warm:.1f} -> {last:.1f} MB"
    )
    if SECONDS >= 600 and build == "plain":  # a short run has no warm-up, and the detector has memory of its own
        assert last - warm < 20
