"""One client of the soak: python -m tests.soak_client DOMAIN SECONDS SEED. It prints how many answers it got."""

import random
import sys
import time

from action_msgs.msg import GoalStatus
from nav2_msgs.action import ComputePathToPose
from nav_msgs.srv import GetPlan

from demo.messages import pose
from demo.session import Client
from tests.test_actions import connect

domain, seconds, seed = map(int, sys.argv[1:])
client, rng, answers = Client(domain), random.Random(seed), 0
action = connect(client, ComputePathToPose, "compute_path_to_pose")
end = time.monotonic() + seconds
while time.monotonic() < end:
    start, goal = (pose(x, rng.uniform(0, 8)) for x in (1, rng.choice([11, 11, 11, 99])))
    reachable = goal.pose.position.x < 12
    match rng.randrange(4):
        case 0:
            assert client.plan(start, goal).error_code == (0 if reachable else 204)
        case 1:
            assert bool(client.call("make_plan", GetPlan, start=start, goal=goal).plan.poses) == reachable
        case kind:
            handle = client.result(
                action.send_goal_async(ComputePathToPose.Goal(start=start, goal=goal, use_start=True))
            )
            cancelled = kind == 2 and client.result(handle.cancel_goal_async()).goals_canceling
            ending = GoalStatus.STATUS_SUCCEEDED if reachable else GoalStatus.STATUS_ABORTED
            assert client.result(handle.get_result_async()).status == (
                GoalStatus.STATUS_CANCELED if cancelled else ending
            )
    answers += 1
    client.idle(0.1)
print(answers)
client.close()
