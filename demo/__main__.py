"""Drives one simulated robot across the hall, prints its first front, and saves a picture."""

import argparse
from pathlib import Path

import numpy as np
from shadow_planner.msg import ParetoSet
from visualization_msgs.msg import MarkerArray

from demo import messages, picture, world
from demo.drive import STEP, drive
from demo.messages import Array
from demo.session import LATCHED, Client, session

MOMENTS = {0: "At the start, distant crates are known only roughly", 17: "Halfway, the shadows ahead have shrunk"}


def print_front(front: ParetoSet) -> None:
    """Prints a set as a table."""
    verdict = "complete" if front.complete else "not proved complete"
    print(f"\nplan_pareto: {len(front.paths)} paths in {1e3 * messages.seconds(front.planning_time):.0f} ms, {verdict}")
    print("  length (m)        risk")
    for i, path in enumerate(front.paths):
        print(f"  {path.length:10.2f}  {path.risk:10.3g}" + ("  <- selected" if i == front.selected else ""))


def capture(client: Client, trail: Array, stamp: float) -> picture.Moment:
    """Returns the node's set and markers for the standing goal, once they are for these detections."""
    others = set(client.node.subscriptions)
    sets, drawings = client.listen("pareto_set", ParetoSet), client.listen("markers", MarkerArray)
    client.publish("goal_pose", messages.pose(*world.GOAL))

    def drawn() -> bool:
        if not sets or not drawings or messages.seconds(sets[-1].obstacles_stamp) != stamp or not sets[-1].paths:
            return False
        # Markers have no stamp, so they are known by their paths.
        shown = [picture.corners_of(m) for m in drawings[-1].markers if m.ns == "paths"]
        wanted = [messages.line(p.path) for p in sets[-1].paths]
        if [len(line) for line in shown] != [len(line) for line in wanted]:
            return False
        return np.allclose(np.vstack(shown), np.vstack(wanted)) and np.allclose(wanted[0][0], trail[-1])

    client.wait(drawn, "the standing goal's set and markers")
    for subscription in set(client.node.subscriptions) - others:
        client.node.destroy_subscription(subscription)
    return picture.Moment(trail, sets[-1], drawings[-1])


def main() -> None:
    """Runs the demo."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path(), help="the folder for demo.png")
    parser.add_argument("--seed", type=int, default=1, help="of the world")
    arguments = parser.parse_args()
    scene, moments, times = world.World.seeded(arguments.seed), {}, list[float]()
    with session({}) as client:
        client.publish("map", messages.occupancy(world.hall(), world.RESOLUTION), LATCHED)

        def watch(trail: Array, front: ParetoSet) -> None:
            if not times:
                print_front(front)
                print(f"\nDriving, with new detections and a new plan every {STEP} m ...", flush=True)
            if len(times) in MOMENTS and front.paths:
                moments[MOMENTS[len(times)]] = capture(client, trail, messages.seconds(front.obstacles_stamp))
            times.append(messages.seconds(front.planning_time))

        trip = drive(client, scene, watch=watch)
    print(
        f"{'Arrived' if trip.arrived else 'Gave up'} after {trip.length:.1f} m, with "
        f"{'a' if trip.collided else 'no'} collision. {len(times)} plans, median {1e3 * np.median(times):.0f} ms."
    )
    if moments:
        arguments.out.mkdir(parents=True, exist_ok=True)
        picture.save(arguments.out / "demo.png", scene, moments)
        print(f"Saved {arguments.out / 'demo.png'}")


if __name__ == "__main__":
    main()
