"""The client on the far host: for each stamp on its input, it prints when the node plans with those obstacles."""

import sys

from shadow_planner.srv import PlanPareto

from demo.messages import obstacles
from demo.session import Client
from tests.helpers import GOAL, POST, START

client = Client(int(sys.argv[1]))
service = client.service("plan_pareto", PlanPareto)
for row in sys.stdin:
    stamp, tries = map(int, row.split())
    paths = 0
    while tries and not paths:
        client.publisher("obstacles", type(obstacles())).publish(obstacles([POST], stamp=stamp))
        future = service.call_async(PlanPareto.Request(start=START, goal=GOAL))
        client.idle(0.5)
        if future.done() and future.result().result.obstacles_stamp.sec == stamp:
            paths = len(future.result().result.paths)
        tries -= 1
    print(paths, flush=True)
